import type { ByteRange, TraceBytes } from "../trace/format.ts";
import { sumOf } from "./trace-index.ts";

/** How many bytes two sets of disjoint ranges have in common. */
export function sharedBytes(some: readonly ByteRange[], others: readonly ByteRange[]): number {
  return sumOf(some, ([start, end]) =>
    sumOf(others, ([otherStart, otherEnd]) => Math.max(0, Math.min(end, otherEnd) - Math.max(start, otherStart))),
  );
}

export function overlaps(one: TraceBytes, other: TraceBytes): boolean {
  return sharedBytes(one.ranges, other.ranges) > 0;
}

/** Whether the ranges hold the region's bytes and no others. */
export function isExact({ bytes, ranges }: TraceBytes): boolean {
  return bytes === lengthOf(ranges);
}

/** Whether `outer` certainly includes every byte of `inner`. */
export function covers(outer: TraceBytes, inner: TraceBytes): boolean {
  return isExact(outer) && sharedBytes(outer.ranges, inner.ranges) === lengthOf(inner.ranges);
}

export function union(some: readonly ByteRange[], others: readonly ByteRange[]): ByteRange[] {
  const merged: [number, number][] = [];
  for (const [start, end] of [...some, ...others].sort(([a], [b]) => a - b)) {
    const last = merged.at(-1);
    if (last && start <= last[1]) last[1] = Math.max(last[1], end);
    else merged.push([start, end]);
  }
  return merged;
}

function lengthOf(ranges: readonly ByteRange[]): number {
  return sumOf(ranges, ([start, end]) => end - start);
}
