// Moves elements by indices from the user, each of which is checked on the accelerator.

import { i32, kernelFunction } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, type Elements, lengthOf, numberTypeOf, typeOf, withValues } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { pick, withoutGaps } from "./store.ts";
import { align } from "./zip.ts";

export function gather<V>(recording: Recording, input: Elements<V>, indices: Elements<number>): Elements<V> {
  const source = withoutGaps(recording, input);
  return pick(source, withValues(indices, checked(recording, indices, lengthOf(source))));
}

/** Of several elements sent to one place the last wins, as in a loop. Only positions are scattered; values follow. */
export function scatter<V>(recording: Recording, input: Elements<V>, targets: Elements<number>, size: number) {
  const [values, indices] = align(recording, [input, targets] as const);
  const targetOf = checked(recording, indices, lengthOf({ shape: [size], at: indices.at }));
  const winners = recording.allocate(i32, [size]);
  recording.launch(
    "claim",
    [sizeOf(indices.shape)],
    { targetOf, winners, length: lengthOf(indices) },
    ([i], { targetOf, winners, length }, amp) => {
      if (i < length()) amp.atomicMax(winners, targetOf(i), i + 1);
    },
  );
  const type = typeOf(values);
  const captures = { valueAt: values.at, winners, zero: recording.zero<V>(type) };
  const at = kernelFunction(captures, ({ valueAt, winners, zero }) => (i: number) => {
    const winner = winners.get(i);
    return winner > 0 ? valueAt(winner - 1) : zero();
  });
  return { shape: [size], at, type } satisfies Elements<V>;
}

/** The indices as integers. A bad one fails the terminal, and meanwhile stands for 0. */
function checked(recording: Recording, indices: Elements<number>, length: () => number): At<number> {
  numberTypeOf(indices, recording.step);
  const outside = recording.check((index, size) => `the index ${index} is out of range for ${size} elements.`);
  const fractional = recording.check((position) => `the index at position ${position} is not a 32-bit whole number.`);
  const captures = { at: indices.at, length, outside, fractional };
  return kernelFunction(captures, ({ at, length, outside, fractional }) => (i: number) => {
    const index = at(i);
    const whole = index | 0;
    if (whole === index && whole >= 0 && whole < length()) return whole;
    if (whole === index) outside(whole, length());
    else fractional(i, 0);
    return 0;
  });
}
