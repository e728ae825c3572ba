// Closes the gaps that a filter left, keeping the order. The survivors are marked in words of bits, a scan of the
// words' counts says where each word's survivors go, and one thread copies those of each word. So the test runs once
// for each element, and no branch or address has to wait for it. The total stays on the accelerator.

import { i32, kernelFunction } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, type Elements, limitedTo, typeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { addition, prefixScan } from "./prefix-scan.ts";

export function compact<V>(recording: Recording, elements: Elements<V>, has: At<boolean>): Elements<V> {
  const size = sizeOf(elements.shape);
  const words = Math.ceil(size / 32);
  const marks = recording.temporary<number>(i32, [words]);
  recording.launch("mark", [words], { has, put: marks.put, size }, ([word], { has, put, size }) => {
    let bits = 0;
    for (let bit = 0; bit < 32; bit++) {
      const i = (32 * word + bit) | 0;
      bits = (bits << 1) | (i < size && has(i) ? 1 : 0);
    }
    put(word, bits);
  });

  const countOf = kernelFunction({ marksOf: marks.at }, ({ marksOf }, amp) => (word: number) => {
    return amp.countbits(marksOf(word)) | 0;
  });
  const endOf = prefixScan<number, number>(recording, { shape: [words], at: countOf }, addition).at;

  const out = recording.temporary<V>(typeOf(elements), [size]);
  recording.launch(
    "compact",
    [words],
    { at: elements.at, put: out.put, marksOf: marks.at, endOf },
    ([word], { at, put, marksOf, endOf }) => {
      // A word's last element has its lowest bit, which is the cheapest to take out. So this copies backwards.
      const last = endOf(word) - 1;
      let bits = marksOf(word);
      for (let kept = 0; kept < 32; kept++) {
        if (bits === 0) break;
        put(last - kept, at(32 * word + Math.clz32(bits & -bits)));
        bits &= bits - 1;
      }
    },
  );
  return limitedTo(
    out,
    kernelFunction({ endOf, last: Math.max(words - 1, 0) }, ({ endOf, last }) => () => {
      return endOf(last);
    }),
  );
}
