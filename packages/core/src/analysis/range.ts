/** The whole numbers from `low` to `high`, both included. */
export interface Range {
  readonly low: number;
  readonly high: number;
}

export function rangeThrough(...values: number[]): Range {
  return { low: Math.min(...values), high: Math.max(...values) };
}

/** The indices of an axis. */
export function rangeBelow(length: number): Range {
  return { low: 0, high: length - 1 };
}

export function hull(a: Range, b: Range): Range {
  return { low: Math.min(a.low, b.low), high: Math.max(a.high, b.high) };
}

export function overlap(a: Range, b: Range): Range {
  return { low: Math.max(a.low, b.low), high: Math.min(a.high, b.high) };
}

export function isEmpty({ low, high }: Range): boolean {
  return low > high;
}

export function includes(outer: Range, inner: Range): boolean {
  return outer.low <= inner.low && inner.high <= outer.high;
}

/** The range of `a + factor * b`. */
export function plusMultiple(a: Range, factor: number, b: Range): Range {
  return factor >= 0
    ? { low: a.low + factor * b.low, high: a.high + factor * b.high }
    : { low: a.low + factor * b.high, high: a.high + factor * b.low };
}
