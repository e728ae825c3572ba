// The user's arithmetic can give integers past 32 bits. An algorithm that keeps its elements in 32 bits would then
// answer for their low bits alone, and one that keeps them in floats for their high bits. Each refuses them instead.

import { f32, i32, kernelFunction, u32 } from "@ampflow/core";
import { type Elements, numberTypeOf, typeOf, withValues } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";

/** The same numbers. A computed integer that its type cannot hold fails the terminal. */
export function refusingOverflow(recording: Recording, elements: Elements<number>): Elements<number> {
  const type = numberTypeOf(elements, recording.step);
  if (elements.type || (type !== i32 && type !== u32)) return elements;
  const report = recording.check(
    (position) => `the number at position ${position} does not fit in ${type.name}. Use cast(f32) or cast(f64) first.`,
  );
  const wrap: (x: number) => number = type === u32 ? (x) => x >>> 0 : (x) => x | 0;
  const at = kernelFunction({ at: elements.at, wrap, report }, ({ at, wrap, report }, amp) => (i: number) => {
    const x = at(i);
    // As a float it keeps its magnitude, which wrapping changes by a multiple of 2^32.
    if (Math.abs(amp.f32(x) - amp.f32(wrap(x))) > 2 ** 31) report(i, 0);
    return wrap(x);
  });
  return { ...elements, at, type };
}

/**
 * The same elements. A sentinel such as `-Infinity` makes floats of the integers that it is combined with, which its
 * writer never meant, so one that this would round fails the terminal.
 */
export function refusingRounding<V>(recording: Recording, elements: Elements<V>, initial: unknown): Elements<V> {
  if (typeof initial !== "number" || Math.abs(initial) < 2 ** 31) return elements;
  const { at } = elements as Elements<number>;
  const own = typeOf(elements, "kind");
  const either = kernelFunction({ at, initial }, ({ at, initial }) => (i: number) => {
    return i === 0 ? initial : at(i);
  });
  if ((own !== i32 && own !== u32) || typeOf({ at: either }, "kind") !== f32) return elements;

  const report = recording.check(
    (position) =>
      `the initial value ${initial} makes the totals f32, which would round the integer at position ${position}. ` +
      "Pass a 32-bit integer, or use cast(f32) or cast(f64) first.",
  );
  const checked = kernelFunction({ at, report }, ({ at, report }, amp) => (i: number) => {
    const x = at(i);
    if ((amp.f32(x) | 0) !== (x | 0)) report(i, 0);
    return x as V;
  });
  return withValues(elements, checked);
}
