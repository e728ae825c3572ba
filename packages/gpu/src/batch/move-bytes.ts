// Copies and clears of any runs of bytes in buffers. WebGPU's own commands take only whole words, one
// run at a time, between two different buffers. Everything else goes to a shader with a thread for each
// destination word of each run, which changes a word that it shares with a neighbour atomically.

import type { ByteRuns } from "@ampflow/core/internal";
import type { CommandList } from "./command-list.ts";

/** Past this, one dispatch costs less than a command for each run. */
export const MAX_COMMANDS = 16;

const GROUP_SIZE = 128;
const ARGUMENT_BYTES = 48;

const BYTE_MOVER = `
struct Move {
  sourceOffset: u32, sourceStride: u32, offset: u32, stride: u32, length: u32,
  wordsPerRun: u32, firstThread: u32, threads: u32, clears: u32,
}

@group(0) @binding(0) var<uniform> job: Move;
@group(0) @binding(1) var<storage, read> source: array<u32>;
@group(0) @binding(2) var<storage, read_write> destination: array<atomic<u32>>;

@compute @workgroup_size(${GROUP_SIZE})
fn main(@builtin(global_invocation_id) id: vec3u) {
  if id.x >= job.threads { return; }
  let thread = job.firstThread + id.x;
  let run = thread / job.wordsPerRun;
  let start = job.offset + run * job.stride;
  let end = start + job.length;
  let word = start / 4 + thread % job.wordsPerRun;
  if word > (end - 1) / 4 { return; }

  let first = max(start, word * 4);
  let count = min(end - first, 4 - first % 4);
  let shift = first % 4 * 8;
  let mask = (0xffffffffu >> (32 - count * 8)) << shift;
  var bits = 0u;
  if job.clears == 0 {
    let at = job.sourceOffset + run * job.sourceStride + (first - start);
    bits = source[at / 4] >> (at % 4 * 8);
    if at % 4 + count > 4 { bits |= source[at / 4 + 1] << (32 - at % 4 * 8); }
  }
  if count == 4 {
    atomicStore(&destination[word], bits);
  } else {
    atomicAnd(&destination[word], ~mask);
    atomicOr(&destination[word], (bits << shift) & mask);
  }
}`;

export function isWordAligned({ offset, length, count, stride }: ByteRuns): boolean {
  return offset % 4 === 0 && length % 4 === 0 && (count === 1 || stride % 4 === 0);
}

/** The same bytes as one run, if they touch. */
export function joined(runs: ByteRuns): ByteRuns {
  const length = runs.length * runs.count;
  return runs.count > 1 && runs.stride === runs.length
    ? { offset: runs.offset, length, count: 1, stride: length }
    : runs;
}

/** Runs like `runs`, laid end to end from `offset`. */
export function packedLike({ length, count }: ByteRuns, offset = 0): ByteRuns {
  return { offset, length, count, stride: length };
}

export function copyRuns(
  list: CommandList,
  source: GPUBuffer,
  from: ByteRuns,
  destination: GPUBuffer,
  to: ByteRuns,
): void {
  if (from.length * from.count === 0) return;
  if (source === destination) {
    list.withScratch(from.length * from.count, (scratch) => {
      copyRuns(list, source, from, scratch, packedLike(from));
      copyRuns(list, scratch, packedLike(from), destination, to);
    });
  } else if (joined(from) !== from && joined(to) !== to) {
    copyRuns(list, source, joined(from), destination, joined(to));
  } else if (from.count <= MAX_COMMANDS && isWordAligned(from) && isWordAligned(to)) {
    for (let run = 0; run < from.count; run++) {
      const [start, target] = [from.offset + run * from.stride, to.offset + run * to.stride];
      list.encoder.copyBufferToBuffer(source, start, destination, target, from.length);
    }
  } else {
    dispatchMover(list, source, from, destination, to);
  }
}

export function clearRuns(list: CommandList, buffer: GPUBuffer, given: ByteRuns): void {
  const runs = joined(given);
  if (runs.length * runs.count === 0) return;
  if (runs.count > MAX_COMMANDS || !isWordAligned(runs)) {
    list.withScratch(4, (unread) => dispatchMover(list, unread, undefined, buffer, runs));
    return;
  }
  for (let run = 0; run < runs.count; run++)
    list.encoder.clearBuffer(buffer, runs.offset + run * runs.stride, runs.length);
}

function dispatchMover(
  list: CommandList,
  source: GPUBuffer,
  from: ByteRuns | undefined,
  destination: GPUBuffer,
  to: ByteRuns,
): void {
  const { workspace } = list;
  workspace.byteMover ??= workspace.pipelines.create("move bytes", BYTE_MOVER, ARGUMENT_BYTES, [
    { kind: "buffer", slot: 0, isWritten: false },
    { kind: "buffer", slot: 1, isWritten: true },
  ]);
  const worstSkew = to.count === 1 || to.stride % 4 === 0 ? to.offset % 4 : 3;
  const wordsPerRun = Math.ceil((worstSkew + to.length) / 4);
  const job = [from?.offset ?? 0, from?.stride ?? 0, to.offset, to.stride, to.length, wordsPerRun];
  const total = wordsPerRun * to.count;
  const perDispatch = workspace.maxGroups * GROUP_SIZE;

  for (let first = 0; first < total; first += perDispatch) {
    const threads = Math.min(perDispatch, total - first);
    const slot = workspace.arguments.reserve(ARGUMENT_BYTES);
    slot.page.words.set([...job, first, threads, from ? 0 : 1], slot.start);
    list.dispatch(
      workspace.byteMover,
      [{ buffer: source }, { buffer: destination }],
      slot,
      Math.ceil(threads / GROUP_SIZE),
    );
  }
}
