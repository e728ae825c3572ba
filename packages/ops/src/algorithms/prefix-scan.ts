// An inclusive scan in three parts: fold each chunk, scan those totals, then scan each chunk from its carry.

import type { ElementType } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, type Elements, filledWith, typeOf } from "../recording/elements.ts";
import type { Recording, Temporary } from "../recording/recording.ts";
import { type Chunks, chunksOf } from "./chunks.ts";
import { fold, type Operation, totalTypeOf } from "./fold.ts";

/** Addition of floats, or of counts that cannot overflow. */
export const addition: Operation<number> = { combine: (a, b) => a + b, isCommutative: true };

/** What a scan stores for each element, when that is not the running total itself. */
export interface Output<V, U> {
  readonly type: ElementType;
  /** A kernel function of the total up to and including `item`, which stands at `position`. */
  readonly finish: (total: V, item: V, position: number) => U;
}

/** For each chunk but the last, the total of all the elements up to its end. */
function runningTotals<V>(recording: Recording, at: At<V>, chunks: Chunks, operation: Operation<V>): At<V> {
  const outer = Math.max(chunks.count - 1, 0);
  const totals = fold(recording, at, { outer, length: chunks.length, inner: 1 }, operation);
  return outer > 1 ? prefixScan<V, V>(recording, totals, operation).at : totals.at;
}

/** Scans elements that have no gaps. */
export function prefixScan<V, U>(
  recording: Recording,
  elements: Elements<V>,
  operation: Operation<V>,
  output?: Output<V, U>,
): Temporary<U> {
  const chunks = chunksOf(elements, recording.tuning.scanRun);
  const padded = elements.has ? filledWith(elements, recording.zero<V>(typeOf(elements))) : elements.at;
  const carryOf = runningTotals(recording, padded, chunks, operation);

  const out = recording.temporary<U>(output?.type ?? totalTypeOf(elements.at, operation), [sizeOf(elements.shape)]);
  const finish = output?.finish ?? ((total: V) => total as unknown as U);
  recording.launch(
    "scan",
    [chunks.count],
    { at: elements.at, rangeOf: chunks.rangeOf, combine: operation.combine, carryOf, finish, put: out.put },
    ([chunk], { at, rangeOf, combine, carryOf, finish, put }) => {
      const [start, end] = rangeOf(chunk);
      if (start >= end) return;
      // The carry joins each result and not the local total, where a large float would swallow small addends.
      const carry = carryOf(Math.max(chunk - 1, 0));
      let local = at(start);
      put(start, finish(chunk > 0 ? combine(carry, local) : local, local, start));
      for (let i = start + 1; i < end; i++) {
        const item = at(i);
        local = combine(local, item);
        put(i, finish(chunk > 0 ? combine(carry, local) : local, item, i));
      }
    },
  );
  return out;
}
