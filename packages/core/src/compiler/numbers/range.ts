// Bounds on the true value of an integer, before any wrapping. They decide which operations need care.

export interface Range {
  readonly low: number;
  readonly high: number;
}

export const I32: Range = { low: -(2 ** 31), high: 2 ** 31 - 1 };
export const U32: Range = { low: 0, high: 2 ** 32 - 1 };

/**
 * Extents and captured integers up to this size share one kernel, in which sums of a few of them
 * are known not to overflow. A larger one gets a kernel of its own.
 */
export const MODEST = 2 ** 28;

export function range(low: number, high: number): Range {
  return { low, high };
}

export function fits(inner: Range, outer: Range): boolean {
  return inner.low >= outer.low && inner.high <= outer.high;
}

/** Whether 32 bits cannot hold every value of the range. */
export function isWide(bounds: Range): boolean {
  return !fits(bounds, I32) && !fits(bounds, U32);
}

export function includes(bounds: Range, value: number): boolean {
  return bounds.low <= value && value <= bounds.high;
}

export function union(a: Range, b: Range): Range {
  return range(Math.min(a.low, b.low), Math.max(a.high, b.high));
}

export function magnitude(bounds: Range): number {
  return Math.max(-bounds.low, bounds.high);
}

/** Whether adding it leaves a shadow as good as it was: even millions of such terms do not throw one off. */
export function isTiny(bounds: Range): boolean {
  return magnitude(bounds) <= 256;
}

export function sum(a: Range, b: Range): Range {
  return range(a.low + b.low, a.high + b.high);
}

export function negated(bounds: Range): Range {
  return range(-bounds.high, -bounds.low);
}

export function product(a: Range, b: Range): Range {
  // Zero times an unbounded end is zero.
  const corners = [a.low * b.low, a.low * b.high, a.high * b.low, a.high * b.high].map((corner) => corner || 0);
  return range(Math.min(...corners), Math.max(...corners));
}

/** Moves each end that grew to the next bound that matters, so that a loop's ranges settle in a few passes. */
export function widened(before: Range, after: Range): Range {
  const low = after.low < before.low ? [0, I32.low, -Infinity].find((bound) => bound <= after.low)! : after.low;
  const high =
    after.high > before.high ? [I32.high, U32.high, Infinity].find((bound) => bound >= after.high)! : after.high;
  return range(low, high);
}
