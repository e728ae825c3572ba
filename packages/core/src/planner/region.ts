// Sets of bytes. A region lists its half-open intervals flat and in order, `[start, end, start, end, ...]`,
// with no two touching, so equal sets have equal lists and a region is as short as it can be.
//
// Regions are immutable. Where a result equals an operand it is usually that operand, so the steady
// state of a loop allocates nothing.

export type Region = readonly number[];

export const EMPTY: Region = [];

export function interval(start: number, end: number): Region {
  return start < end ? [start, end] : EMPTY;
}

export function isEmpty(region: Region): boolean {
  return region.length === 0;
}

export function byteCount(region: Region): number {
  let total = 0;
  for (let at = 0; at < region.length; at += 2) total += region[at + 1]! - region[at]!;
  return total;
}

export function shift(region: Region, distance: number): Region {
  return distance === 0 ? region : region.map((bound) => bound + distance);
}

/** Adds an interval that lies after all those of a region being built. */
export function append(bounds: number[], start: number, end: number): void {
  if (bounds.length > 0 && bounds[bounds.length - 1] === start) bounds[bounds.length - 1] = end;
  else bounds.push(start, end);
}

export function overlaps(a: Region, b: Region): boolean {
  if (a.length > b.length) return overlaps(b, a);
  for (let at = 0, passed = 0; at < a.length; at += 2) {
    passed = boundsUpTo(b, a[at]!, passed);
    if (passed === b.length) return false;
    if (passed % 2 === 1 || b[passed]! < a[at + 1]!) return true;
  }
  return false;
}

export function contains(outer: Region, inner: Region): boolean {
  if (outer === inner || inner.length === 0) return true;
  if (outer.length === 2) return outer[0]! <= inner[0]! && inner[inner.length - 1]! <= outer[1]!;
  for (let at = 0, passed = 0; at < inner.length; at += 2) {
    passed = boundsUpTo(outer, inner[at]!, passed);
    if (passed % 2 === 0 || outer[passed]! < inner[at + 1]!) return false;
  }
  return true;
}

export function union(a: Region, b: Region): Region {
  if (contains(a, b)) return a;
  if (contains(b, a)) return b;
  return a.length < b.length ? edit([...b], a, inEither) : edit([...a], b, inEither);
}

export function intersect(a: Region, b: Region): Region {
  if (!overlaps(a, b)) return EMPTY;
  if (contains(a, b)) return b;
  if (contains(b, a)) return a;
  return sweep(a.slice(...near(a, b)), b.slice(...near(b, a)), inBoth);
}

export function subtract(a: Region, b: Region): Region {
  if (contains(b, a)) return EMPTY;
  if (!overlaps(a, b)) return a;
  return edit([...a], b.slice(...near(b, a)), inFirstOnly);
}

/** A region that changes in place, so that a small change costs little however many pieces it has. */
export class RegionSet {
  #bounds: number[];

  constructor(region: Region) {
    this.#bounds = [...region];
  }

  get isEmpty(): boolean {
    return this.#bounds.length === 0;
  }

  /** The part of `region` that is in the set: `region` itself when all of it is. */
  within(region: Region): Region {
    const part = intersect(this.#bounds, region);
    return part === this.#bounds ? [...part] : part;
  }

  add(region: Region): void {
    if (!contains(this.#bounds, region)) this.#bounds = edit(this.#bounds, region, inEither);
  }

  remove(region: Region): void {
    if (overlaps(this.#bounds, region)) this.#bounds = edit(this.#bounds, region, inFirstOnly);
  }
}

type Membership = (inFirst: boolean, inSecond: boolean) => boolean;

const inEither: Membership = (inFirst, inSecond) => inFirst || inSecond;
const inBoth: Membership = (inFirst, inSecond) => inFirst && inSecond;
const inFirstOnly: Membership = (inFirst, inSecond) => inFirst && !inSecond;

/** `splice` takes its items as arguments, of which there cannot be very many. */
const MAX_SPLICE = 1024;

/** Combines the stretch of `bounds` that is near `other` with it, in place where it can. */
function edit(bounds: number[], other: Region, keeps: Membership): number[] {
  const [first, last] = near(bounds, other);
  const patch = sweep(bounds.slice(first, last), other, keeps);
  if (patch.length > MAX_SPLICE) return bounds.slice(0, first).concat(patch, bounds.slice(last));
  bounds.splice(first, last - first, ...patch);
  return bounds;
}

/** The slice of `region` whose intervals overlap or touch the stretch from the first byte of `other` to its last. */
function near(region: Region, other: Region): [first: number, last: number] {
  const before = boundsUpTo(region, other[0]! - 1, 0);
  const through = boundsUpTo(region, other[other.length - 1]!, before);
  return [before - (before % 2), through + (through % 2)];
}

/** How many bounds are at or before `position`, given that `known` are. The count is odd when the position is inside. */
function boundsUpTo(region: Region, position: number, known: number): number {
  let low = known;
  let reach = 4;
  for (; low + reach < region.length && region[low + reach]! <= position; reach *= 4) low += reach;
  for (let high = Math.min(low + reach, region.length); low < high; ) {
    const middle = (low + high) >>> 1;
    if (region[middle]! <= position) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** Walks the bounds of both regions in order, and keeps those at which the answer of `keeps` changes. */
function sweep(a: Region, b: Region, keeps: Membership): number[] {
  const bounds: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    const isANext = j === b.length || (i < a.length && a[i]! <= b[j]!);
    const position = isANext ? a[i++]! : b[j]!;
    if (j < b.length && b[j] === position) j++;
    if (keeps(i % 2 === 1, j % 2 === 1) !== (bounds.length % 2 === 1)) bounds.push(position);
  }
  return bounds;
}
