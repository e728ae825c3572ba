// Two regions of one size correspond byte for byte, in order. Views are row-major with positive strides,
// so this is also how the elements of two views correspond, and how a region is packed for a transfer.

import type { ByteRuns, CopyStep } from "../backend/backend.ts";
import { append, byteCount, interval, type Region } from "./region.ts";

/** Where the bytes of a region lie once packed. */
export function packed(region: Region): Region {
  return interval(0, byteCount(region));
}

/** Visits the longest stretches that are unbroken in both regions. */
export function forEachStretch(
  from: Region,
  to: Region,
  visit: (fromOffset: number, toOffset: number, length: number) => void,
): void {
  for (let i = 0, j = 0, usedFrom = 0, usedTo = 0; i < from.length; ) {
    const fromOffset = from[i]! + usedFrom;
    const toOffset = to[j]! + usedTo;
    const length = Math.min(from[i + 1]! - fromOffset, to[j + 1]! - toOffset);
    visit(fromOffset, toOffset, length);
    usedFrom = fromOffset + length === from[i + 1] ? 0 : usedFrom + length;
    usedTo = toOffset + length === to[j + 1] ? 0 : usedTo + length;
    if (usedFrom === 0) i += 2;
    if (usedTo === 0) j += 2;
  }
}

/** The bytes of `to` that correspond to `part`, which lies inside `from`. */
export function counterpart(part: Region, from: Region, to: Region): Region {
  if (part === from) return to;
  const bounds: number[] = [];
  let at = 0;
  forEachStretch(from, to, (fromOffset, toOffset, length) => {
    const limit = fromOffset + length;
    while (at < part.length && part[at]! < limit) {
      const distance = toOffset - fromOffset;
      append(bounds, Math.max(part[at]!, fromOffset) + distance, Math.min(part[at + 1]!, limit) + distance);
      if (part[at + 1]! > limit) break;
      at += 2;
    }
  });
  return bounds;
}

type GrowingRuns = { -readonly [Key in keyof ByteRuns]: ByteRuns[Key] };

/** A region as a back end takes it: evenly spaced intervals of one length become one entry. */
export function runsOf(region: Region): ByteRuns[] {
  const list: GrowingRuns[] = [];
  for (let at = 0; at < region.length; at += 2) {
    const offset = region[at]!;
    const length = region[at + 1]! - offset;
    const last = list.at(-1);
    if (last && continues(last, offset, length)) extend(last, offset);
    else list.push(singleRun(offset, length));
  }
  return list;
}

/** A copy from one region to another, as a back end takes it. */
export function pairedRuns(from: Region, to: Region): CopyStep["runs"] {
  const list: { from: GrowingRuns; to: GrowingRuns }[] = [];
  forEachStretch(from, to, (fromOffset, toOffset, length) => {
    const last = list.at(-1);
    if (last && continues(last.from, fromOffset, length) && continues(last.to, toOffset, length)) {
      extend(last.from, fromOffset);
      extend(last.to, toOffset);
    } else {
      list.push({ from: singleRun(fromOffset, length), to: singleRun(toOffset, length) });
    }
  });
  return list;
}

function singleRun(offset: number, length: number): GrowingRuns {
  return { offset, length, count: 1, stride: length };
}

function continues(runs: ByteRuns, offset: number, length: number): boolean {
  return runs.length === length && (runs.count === 1 || offset === runs.offset + runs.count * runs.stride);
}

function extend(runs: GrowingRuns, offset: number): void {
  if (runs.count++ === 1) runs.stride = offset - runs.offset;
}
