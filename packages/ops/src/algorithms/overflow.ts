// The user's arithmetic can give integers past 32 bits. An algorithm that keeps its elements in 32 bits would then
// answer for their low bits alone, so it refuses them instead.

import { i32, kernelFunction, u32 } from "@ampflow/core";
import { type Elements, numberTypeOf } from "../recording/elements.ts";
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
