// A store that the user did not ask for, and which therefore must not wrap an integer unnoticed.
//
// A kernel cannot go through the fields of an object. So each object is stored twice, the second time with floats for
// its integers, which keep their magnitude, and the two are compared word by word.

import { type ElementType, f32, i32, struct, u32 } from "@ampflow/core";
import { leavesOf, sizeOf } from "@ampflow/core/internal";
import { type Elements, typeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { map } from "./element-wise.ts";
import { refusingOverflow } from "./overflow.ts";
import { store } from "./store.ts";

/** The same elements, read from memory. A computed integer that its type cannot hold fails the terminal. */
export function storeChecked(recording: Recording, elements: Elements): Elements {
  const type = typeOf(elements);
  if (type.kind === "scalar") return store(recording, refusingOverflow(recording, elements as Elements<number>));
  const floated = withFloats(type);
  if (elements.type || floated.name === type.name) return store(recording, elements);

  const twice = map(elements, (value) => ({ wrapped: value, whole: value }));
  const stored = store(recording, { ...twice, type: struct({ wrapped: type, whole: floated }) });
  const floatLeaves = leavesOf(floated);
  for (const [at, leaf] of leavesOf(type).entries()) {
    if (leaf.type === floatLeaves[at]!.type) continue;
    const report = recording.check(
      (position) =>
        `a field of the object at position ${position} does not fit in ${leaf.type.name}. Make it a float with amp.f32() or amp.f64().`,
    );
    const captures = {
      integers: stored.view.reinterpretAs(leaf.type),
      floats: stored.view.reinterpretAs(f32),
      words: type.byteLength / 4,
      word: leaf.byteOffset / 4,
      report,
    };
    recording.launch(
      "check",
      [sizeOf(stored.shape)],
      captures,
      ([i], { integers, floats, words, word, report }, amp) => {
        const at = 2 * i * words + word;
        if (Math.abs(floats.get(at + words) - amp.f32(integers.get(at))) > 2 ** 31) report(i, 0);
      },
    );
  }
  return { ...map(stored, ({ wrapped }) => wrapped), type };
}

/** The same layout. The components of a vector are 32 bits even in a kernel, so a store takes nothing from them. */
function withFloats(type: ElementType): ElementType {
  if (type.kind !== "struct") return type === i32 || type === u32 ? f32 : type;
  return struct(Object.fromEntries(Object.entries(type.fields).map(([name, field]) => [name, withFloats(field)])));
}
