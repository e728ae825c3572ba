// Copies of typed arrays for work that is recorded later. If a command was still filling the original, the copy is
// filled too. If that command fails, the copy must remember it: by then nothing else tells its zeros from data.

import type { AmpError, TypedArray } from "@ampflow/core";
import { copyOf } from "@ampflow/core/internal";

const failures = new WeakMap<TypedArray, AmpError>();

/** The elements as a command recorded now would see them. Call `assertFilled` before using the copy. */
export function keep(data: TypedArray): TypedArray {
  const kept = copyOf(data, { noteMissing: (_, error) => failures.set(kept, error) });
  const earlier = failures.get(data);
  if (earlier) failures.set(kept, earlier);
  return kept;
}

/** Throws the error of a command that should have filled a kept copy. */
export function assertFilled(data: TypedArray): void {
  const error = failures.get(data);
  if (error) throw error;
}

/** Whether `assertFilled` would throw. */
export function isSpoilt(data: TypedArray): boolean {
  return failures.has(data);
}
