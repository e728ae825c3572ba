// Closes the gaps that a filter left, keeping the order. Each chunk's survivors are counted, a scan of the counts
// says where each chunk starts, and one thread copies each chunk. The total stays on the accelerator.

import { i32, kernelFunction } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, type Elements, limitedTo, typeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { chunksOf } from "./chunks.ts";
import { addition, runningTotals } from "./prefix-scan.ts";

export function compact<V>(recording: Recording, elements: Elements<V>, has: At<boolean>): Elements<V> {
  const size = sizeOf(elements.shape);
  const chunks = chunksOf(elements, recording.tuning.chunkLength(size));
  const tally = kernelFunction({ has }, ({ has }) => (i: number): number => {
    return has(i) ? 1 : 0;
  });
  const endOf = runningTotals(recording, tally, chunks, addition);

  const out = recording.temporary<V>(typeOf(elements), [size]);
  const total = recording.allocate(i32, [1]);
  recording.launch(
    "compact",
    [chunks.count],
    { at: elements.at, has, put: out.put, endOf, total, size, rangeOf: chunks.rangeOf },
    ([chunk], { at, has, put, endOf, total, size, rangeOf }) => {
      const [start, end] = rangeOf(chunk);
      let next = chunk > 0 ? endOf(chunk - 1) : 0;
      for (let i = start; i < end; i++) if (has(i)) put(next++, at(i));
      if (end === size) total[0] = next;
    },
  );
  return limitedTo(
    out,
    kernelFunction({ total }, ({ total }) => () => {
      return total.get(0);
    }),
  );
}
