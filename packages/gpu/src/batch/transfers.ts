// The steps that only move bytes.

import {
  alignUp,
  type ByteRuns,
  type CopyStep,
  contiguousRun,
  forEachRun,
  texelBytes,
  totalBytes,
} from "@ampflow/core/internal";
import { type GpuMemory, requireUsage } from "../memory/gpu-memory.ts";
import { textureSize } from "../textures/formats.ts";
import { wholeLevels, withBytes } from "../textures/texture-bytes.ts";
import type { CommandList } from "./command-list.ts";
import { clearRuns, copyRuns, isWordAligned, joined, MAX_COMMANDS, packedLike } from "./move-bytes.ts";

/** Bytes on their way to the host. `deliver` is given the contents of `buffer` once the batch has run. */
export interface Readback {
  readonly buffer: GPUBuffer;
  readonly byteLength: number;
  deliver(contents: ArrayBuffer): void;
}

/**
 * Writes through the queue, which puts the bytes after every submitted batch and before the next.
 * Returns false, having done nothing, if the runs are too many or too ragged for that.
 */
export function writeDirectly(
  queue: GPUQueue,
  memory: GpuMemory,
  given: readonly ByteRuns[],
  bytes: Uint8Array,
): boolean {
  requireUsage(memory, "COPY_DST");
  const runs = given.map(joined);
  if (memory.kind === "buffer") {
    // The padding after the last byte of an array is nobody's.
    const reachesPadding = ({ offset, length, count }: ByteRuns) =>
      count === 1 && offset % 4 === 0 && offset + length === memory.byteLength;
    if (!runs.every((run) => run.count <= MAX_COMMANDS && (isWordAligned(run) || reachesPadding(run)))) return false;
    forEachRun(runs, (offset, at, length) =>
      writePadded(queue, memory.handle, offset, bytes.subarray(at, at + length)),
    );
    return true;
  }
  const levels = runs.map((run) => wholeLevels(memory, run));
  if (!levels.every((list) => list !== undefined)) return false;
  let at = 0;
  for (const { level, extent, byteLength } of levels.flat()) {
    const size = textureSize(extent);
    const layout = { bytesPerRow: size[0] * texelBytes(memory.layout.format), rowsPerImage: size[1] };
    queue.writeTexture(
      { texture: memory.handle, mipLevel: level },
      unshared(bytes.subarray(at, at + byteLength)),
      layout,
      size,
    );
    at += byteLength;
  }
  return true;
}

export function encodeUpload(list: CommandList, memory: GpuMemory, runs: readonly ByteRuns[], bytes: Uint8Array): void {
  const staging = list.stagingBuffer(bytes.byteLength);
  writePadded(list.workspace.device.queue, staging, 0, bytes);
  withBytes(list, memory, runs, "overwrite", (buffer) => {
    for (const [run, packed] of withPacked(runs)) copyRuns(list, staging, packed, buffer, run);
  });
}

export function encodeDownload(
  list: CommandList,
  memory: GpuMemory,
  given: readonly ByteRuns[],
  bytes: Uint8Array,
): Readback {
  const runs = given.map(joined);
  const total = totalBytes(runs);
  // One run comes with the whole words around it; any other set is gathered first.
  const only = runs.length === 1 && runs[0]!.count === 1 ? runs[0] : undefined;
  const skew = only ? only.offset % 4 : 0;
  const byteLength = alignUp(skew + total, 4);
  const readback = list.workspace.readback.take(byteLength);
  withBytes(list, memory, runs, "read", (buffer) => {
    if (only) {
      list.encoder.copyBufferToBuffer(buffer, only.offset - skew, readback, 0, byteLength);
      return;
    }
    list.withScratch(total, (gathered) => {
      for (const [run, packed] of withPacked(runs)) copyRuns(list, buffer, run, gathered, packed);
      list.encoder.copyBufferToBuffer(gathered, 0, readback, 0, byteLength);
    });
  });
  return { buffer: readback, byteLength, deliver: (contents) => bytes.set(new Uint8Array(contents, skew, total)) };
}

export function encodeClear(list: CommandList, memory: GpuMemory, runs: readonly ByteRuns[]): void {
  withBytes(list, memory, runs, "overwrite", (buffer) => {
    for (const run of runs) {
      const isWhole = run.count === 1 && run.length === memory.byteLength;
      clearRuns(list, buffer, isWhole ? contiguousRun(0, alignUp(run.length, 4)) : run);
    }
  });
}

export function encodeCopy(
  list: CommandList,
  source: GpuMemory,
  destination: GpuMemory,
  pairs: CopyStep["runs"],
): void {
  const [read, written] = [pairs.map(({ from }) => from), pairs.map(({ to }) => to)];
  withBytes(list, source, read, "read", (sourceBytes) => {
    withBytes(list, destination, written, "overwrite", (destinationBytes) => {
      for (const { from, to } of pairs) copyRuns(list, sourceBytes, from, destinationBytes, to);
    });
  });
}

/** Each set of runs, with where it lies when all are packed. */
function withPacked(runs: readonly ByteRuns[]): [ByteRuns, ByteRuns][] {
  let end = 0;
  return runs.map((run) => {
    const packed = packedLike(run, end);
    end += run.length * run.count;
    return [run, packed];
  });
}

/** Fills out the last word with zeros. */
function writePadded(queue: GPUQueue, buffer: GPUBuffer, offset: number, bytes: Uint8Array): void {
  const whole = bytes.byteLength - (bytes.byteLength % 4);
  if (whole > 0) queue.writeBuffer(buffer, offset, unshared(bytes.subarray(0, whole)));
  if (whole === bytes.byteLength) return;
  const lastWord = new Uint8Array(4);
  lastWord.set(bytes.subarray(whole));
  queue.writeBuffer(buffer, offset + whole, lastWord);
}

/** Not every implementation of WebGPU takes shared or resizable memory. */
function unshared(bytes: Uint8Array): Uint8Array<ArrayBuffer> {
  const isPlain = bytes.buffer instanceof ArrayBuffer && !(bytes.buffer as { resizable?: boolean }).resizable;
  return isPlain ? (bytes as Uint8Array<ArrayBuffer>) : new Uint8Array(bytes);
}
