// A stable radix sort, least significant digit first. In each pass a thread counts the digits of its chunk, a scan
// of all the counts in digit-major order says where each chunk's share of each digit goes, and the thread moves its
// elements there in order. Threads share no counter, so there are no atomics.

import { type Amp, i32 } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type Elements, lengthOf, limitedTo, typeOf } from "../recording/elements.ts";
import type { Recording, Temporary } from "../recording/recording.ts";
import { addition, prefixScan } from "./prefix-scan.ts";

export interface RadixKey<V> {
  /** A kernel function whose bits, read as unsigned, are in the wanted order. */
  readonly of: (item: V) => number;
  /** How many of the low bits count. */
  readonly bits: number;
}

// The length of a local array has to be written in the kernel.
const countersByRadixBits = {
  4: (amp: Amp) => amp.localArray(amp.i32, 16),
  8: (amp: Amp) => amp.localArray(amp.i32, 256),
};

/** Sorts elements that have no gaps. */
export function radixSort<V>(recording: Recording, input: Elements<V>, key: RadixKey<V>): Elements<V> {
  const spares: Temporary<V>[] = [];
  let sorted = input;
  for (let shift = 0, pass = 0; shift < key.bits; shift += recording.tuning.radixBits, pass++) {
    spares[pass % 2] ??= recording.temporary<V>(typeOf(input), [sizeOf(input.shape)]);
    sortByDigit(recording, sorted, spares[pass % 2]!, key, shift);
    sorted = limitedTo(spares[pass % 2]!, input.count);
  }
  return sorted;
}

function sortByDigit<V>(recording: Recording, from: Elements<V>, to: Temporary<V>, key: RadixKey<V>, shift: number) {
  const size = sizeOf(from.shape);
  const chunkLength = recording.tuning.chunkLength(size);
  const chunks = Math.ceil(size / chunkLength);
  const newCounters = countersByRadixBits[recording.tuning.radixBits];
  const shared = { at: from.at, length: lengthOf(from), keyOf: key.of, newCounters, shift, chunks, chunkLength };

  const counts = recording.temporary<number>(i32, [chunks << recording.tuning.radixBits]);
  recording.launch(
    "count digits",
    [chunks],
    { ...shared, put: counts.put },
    ([chunk], { at, length, keyOf, newCounters, shift, chunks, chunkLength, put }, amp) => {
      const seen = newCounters(amp);
      const start = chunk * chunkLength;
      const end = start + Math.min(chunkLength, length() - start);
      for (let i = start; i < end; i++) seen[(keyOf(at(i)) >> shift) & (seen.length - 1)]!++;
      for (let digit = 0; digit < seen.length; digit++) put(digit * chunks + chunk, seen[digit]!);
    },
  );

  const starts = prefixScan(recording, counts, addition, { type: i32, finish: (total, own) => total - own });
  recording.launch(
    "move",
    [chunks],
    { ...shared, startOf: starts.at, put: to.put },
    ([chunk], { at, length, keyOf, newCounters, shift, chunks, chunkLength, startOf, put }, amp) => {
      const next = newCounters(amp);
      for (let digit = 0; digit < next.length; digit++) next[digit] = startOf(digit * chunks + chunk);
      const start = chunk * chunkLength;
      const end = start + Math.min(chunkLength, length() - start);
      for (let i = start; i < end; i++) {
        const item = at(i);
        put(next[(keyOf(item) >> shift) & (next.length - 1)]!++, item);
      }
    },
  );
}
