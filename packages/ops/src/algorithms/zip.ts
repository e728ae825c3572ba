import { i32, kernelFunction } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, type Elements, lengthOf, limitedTo, withValues } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { withoutGaps } from "./store.ts";

/** Tuples of the elements at each position. */
export function zip(recording: Recording, inputs: readonly Elements[]): Elements<unknown[]> {
  const aligned = align(recording, inputs);
  const tupleAt = aligned.reduce<At<unknown[]>>(
    (earlier, { at }) =>
      kernelFunction({ earlier, at }, ({ earlier, at }) => (i: number) => [...earlier(i), at(i)]),
    () => [],
  );
  return withValues(aligned[0]!, tupleAt);
}

/** Gives several inputs the same positions. The lengths of filtered ones are compared on the accelerator. */
export function align<Inputs extends readonly Elements[]>(recording: Recording, inputs: Inputs): Inputs {
  if (inputs.every(({ has }) => !has)) return inputs;
  const closed = inputs.map((input) => withoutGaps(recording, input));
  const shape = [Math.min(...closed.map((input) => sizeOf(input.shape)))];
  const count = closed.map(lengthOf).reduce((left, right) => commonLength(recording, left, right));
  return closed.map(({ at, type }) => limitedTo({ shape, at, type }, count)) as readonly Elements[] as Inputs;
}

function commonLength(recording: Recording, left: () => number, right: () => number): () => number {
  const shorter = recording.allocate(i32, [1]);
  const report = recording.check(
    (a, b) => `the inputs must be equally long, but after filtering have ${a} and ${b} elements.`,
  );
  recording.launch("compare lengths", [1], { left, right, shorter, report }, (_, { left, right, shorter, report }) => {
    if (left() !== right()) report(left(), right());
    shorter[0] = Math.min(left(), right());
  });
  return kernelFunction({ shorter }, ({ shorter }) => () => {
    return shorter.get(0);
  });
}
