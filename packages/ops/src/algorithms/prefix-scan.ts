// An inclusive scan in three parts: fold each chunk, scan those totals, then scan each chunk from its carry.

import { type ElementType, kernelFunction } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, type Elements, filledWith, lengthOf, typeOf } from "../recording/elements.ts";
import type { Recording, Temporary } from "../recording/recording.ts";
import { fold, type Operation, totalTypeOf } from "./fold.ts";

/** Addition of floats, or of counts that cannot overflow. */
export const addition: Operation<number> = { combine: (a, b) => a + b, isCommutative: true };

/** What a scan stores for each element, when that is not the running total itself. */
export interface Output<V, U> {
  readonly type: ElementType;
  /** A kernel function of the total up to and including `item`, which stands at `position`. */
  readonly finish: (total: V, item: V, position: number) => U;
}

/** For each whole chunk, the total of all the elements up to its end. */
export function runningTotals<V>(
  recording: Recording,
  at: At<V>,
  { chunks, length }: { readonly chunks: number; readonly length: number },
  operation: Operation<V>,
): At<V> {
  const totals = fold(recording, at, { outer: chunks, length, inner: 1 }, operation);
  return chunks > 1 ? prefixScan<V, V>(recording, totals, operation).at : totals.at;
}

/** Scans elements that have no gaps. */
export function prefixScan<V, U>(
  recording: Recording,
  elements: Elements<V>,
  operation: Operation<V>,
  output?: Output<V, U>,
): Temporary<U> {
  const size = sizeOf(elements.shape);
  const chunkLength = Math.min(4 * recording.tuning.run, recording.tuning.chunkLength(size));
  const chunks = Math.ceil(size / chunkLength);
  const padded = elements.has ? filledWith(elements, recording.zero<V>(typeOf(elements))) : elements.at;
  const carryOf = runningTotals(recording, padded, { chunks: Math.max(chunks - 1, 0), length: chunkLength }, operation);

  const out = recording.temporary<U>(output?.type ?? totalTypeOf(elements.at, operation), [size]);
  const finish = output?.finish ?? ((total: V) => total as unknown as U);
  const emit = kernelFunction({ put: out.put, finish }, ({ put, finish }) => (i: number, total: V, item: V) => {
    put(i, finish(total, item, i));
  });
  recording.launch(
    "scan",
    [chunks],
    { at: elements.at, length: lengthOf(elements), combine: operation.combine, carryOf, emit, chunkLength },
    ([chunk], { at, length, combine, carryOf, emit, chunkLength }) => {
      const start = chunk * chunkLength;
      const end = start + Math.min(chunkLength, length() - start);
      if (start >= end) return;
      // The carry joins each result and not the local total, where a large float would swallow small addends.
      const carry = carryOf(Math.max(chunk - 1, 0));
      const first = at(start);
      let local = first;
      emit(start, chunk > 0 ? combine(carry, local) : local, first);
      for (let i = start + 1; i < end; i++) {
        const item = at(i);
        local = combine(local, item);
        emit(i, chunk > 0 ? combine(carry, local) : local, item);
      }
    },
  );
  return out;
}
