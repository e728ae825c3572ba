// A stable radix sort, least significant digit first. In each pass a thread counts the digits of its chunk, a scan
// of all the counts in digit-major order says where each chunk's share of each digit goes, and the thread moves its
// elements there in order. Threads share no counter, so there are no atomics.

import { i32, kernelFunction } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type Elements, lengthOf, limitedTo, typeOf } from "../recording/elements.ts";
import type { Recording, Temporary } from "../recording/recording.ts";
import { chunksOf } from "./chunks.ts";
import { addition, prefixScan } from "./prefix-scan.ts";
import { store } from "./store.ts";

export interface RadixKey<V> {
  /** A kernel function whose bits, read as unsigned, are in the wanted order. */
  readonly of: (item: V) => number;
  /** How many of the low bits count. */
  readonly bits: number;
}

const MOST_TO_RANK = 256;

/** Sorts elements that have no gaps. */
export function radixSort<V>(recording: Recording, input: Elements<V>, key: RadixKey<V>): Elements<V> {
  if (sizeOf(input.shape) <= MOST_TO_RANK) return sortByRank(recording, input, key);
  const spares: Temporary<V>[] = [];
  let sorted = input;
  for (let shift = 0, pass = 0; shift < key.bits; shift += recording.tuning.radixBits, pass++) {
    spares[pass % 2] ??= recording.temporary<V>(typeOf(input), [sizeOf(input.shape)]);
    sortByDigit(recording, sorted, spares[pass % 2]!, key, shift);
    sorted = limitedTo(spares[pass % 2]!, input.count);
  }
  return sorted;
}

/** A few elements are not worth several passes: each thread counts the elements that belong before its own. */
function sortByRank<V>(recording: Recording, input: Elements<V>, key: RadixKey<V>): Elements<V> {
  const size = sizeOf(input.shape);
  const out = recording.temporary<V>(typeOf(input), [size]);
  recording.launch(
    "rank",
    [size],
    { at: store(recording, input).at, length: lengthOf(input), keyOf: key.of, unused: 32 - key.bits, put: out.put },
    ([i], { at, length, keyOf, unused, put }) => {
      if (i >= length()) return;
      const bitsAt = (position: number) => (keyOf(at(position)) << unused) >>> 0;
      const own = bitsAt(i);
      let rank = 0;
      for (let j = 0; j < length(); j++) rank += bitsAt(j) < own || (bitsAt(j) === own && j < i) ? 1 : 0;
      put(rank, at(i));
    },
  );
  return limitedTo(out, input.count);
}

function sortByDigit<V>(recording: Recording, from: Elements<V>, to: Temporary<V>, key: RadixKey<V>, shift: number) {
  const { count: chunks, rangeOf } = chunksOf(from, recording.tuning.chunkLength(sizeOf(from.shape)));
  const radix = 1 << recording.tuning.radixBits;
  const digitOf = kernelFunction({ keyOf: key.of, shift }, ({ keyOf, shift }) => (item: V, radix: number) => {
    return (keyOf(item) >> shift) & (radix - 1);
  });
  const shared = { at: from.at, rangeOf, digitOf, radix, chunks };

  const counts = recording.temporary<number>(i32, [chunks * radix]);
  recording.launch(
    "count digits",
    [chunks],
    { ...shared, put: counts.put },
    ([chunk], { at, rangeOf, digitOf, radix, chunks, put }, amp) => {
      const seen = amp.localArray(amp.i32, radix);
      const [start, end] = rangeOf(chunk);
      for (let i = start; i < end; i++) seen[digitOf(at(i), seen.length)]!++;
      for (let digit = 0; digit < seen.length; digit++) put(digit * chunks + chunk, seen[digit]!);
    },
  );

  const starts = prefixScan(recording, counts, addition, { type: i32, finish: (total, own) => total - own });
  recording.launch(
    "move",
    [chunks],
    { ...shared, startOf: starts.at, put: to.put },
    ([chunk], { at, rangeOf, digitOf, radix, chunks, startOf, put }, amp) => {
      const next = amp.localArray(amp.i32, radix);
      for (let digit = 0; digit < next.length; digit++) next[digit] = startOf(digit * chunks + chunk);
      const [start, end] = rangeOf(chunk);
      for (let i = start; i < end; i++) {
        const item = at(i);
        put(next[digitOf(item, next.length)]!++, item);
      }
    },
  );
}
