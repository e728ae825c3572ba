import type { ByteRuns } from "./backend.ts";

/** One unbroken run. */
export function contiguousRun(offset: number, length: number): ByteRuns {
  return { offset, length, count: 1, stride: length };
}

export function totalBytes(runs: readonly ByteRuns[]): number {
  return runs.reduce((total, { length, count }) => total + length * count, 0);
}

/** Visits each run with its offset in the memory and its offset once packed. */
export function forEachRun(
  runs: readonly ByteRuns[],
  visit: (offset: number, packedOffset: number, length: number) => void,
): void {
  let packedOffset = 0;
  for (const { offset, length, count, stride } of runs) {
    for (let run = 0; run < count; run++, packedOffset += length) visit(offset + run * stride, packedOffset, length);
  }
}

/** Copies the runs of `memory` into `packed`. */
export function packRuns(memory: Uint8Array, runs: readonly ByteRuns[], packed: Uint8Array): void {
  forEachRun(runs, (offset, at, length) => packed.set(memory.subarray(offset, offset + length), at));
}

/** Copies `packed` into the runs of `memory`. */
export function unpackRuns(memory: Uint8Array, runs: readonly ByteRuns[], packed: Uint8Array): void {
  forEachRun(runs, (offset, at, length) => memory.set(packed.subarray(at, at + length), offset));
}

/** Fills part of `memory` with zeros, eight bytes at a time: V8 fills shared memory element by element. */
export function clearBytes(memory: Uint8Array, start = 0, end = memory.length): void {
  const firstWord = start + (-(memory.byteOffset + start) & 7);
  const words = Math.floor((end - firstWord) / 8);
  if (words < 64) return void memory.fill(0, start, end);
  new Float64Array(memory.buffer, memory.byteOffset + firstWord, words).fill(0);
  memory.fill(0, start, firstWord).fill(0, firstWord + 8 * words, end);
}
