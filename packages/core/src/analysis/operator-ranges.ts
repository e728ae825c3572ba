// The range of each integer operator that is not linear, before its result is wrapped to 32 bits.

import type { Storage } from "../elements/element-type.ts";
import type { BinaryOp } from "../ir/nodes.ts";
import { type Range, rangeThrough } from "./range.ts";

export const ANY: Range = { low: -Infinity, high: Infinity };

export const storageRanges: Readonly<Record<Storage, Range>> = {
  u8: { low: 0, high: 255 },
  i8: { low: -128, high: 127 },
  u16: { low: 0, high: 65535 },
  i16: { low: -32768, high: 32767 },
  u32: { low: 0, high: 2 ** 32 - 1 },
  i32: { low: -(2 ** 31), high: 2 ** 31 - 1 },
  f32: ANY,
  f64: ANY,
};

function atCorners(a: Range, b: Range, apply: (x: number, y: number) => number): Range {
  return rangeThrough(apply(a.low, b.low), apply(a.low, b.high), apply(a.high, b.low), apply(a.high, b.high));
}

export function magnitudeOf({ low, high }: Range): number {
  return Math.max(-low, high);
}

/** Only the low five bits of a count are used. */
function shiftCounts(count: Range): Range {
  return count.low >= 0 && count.high < 32 ? count : { low: 0, high: 31 };
}

export function rangeOfBinary(op: Exclude<BinaryOp, "add" | "sub">, a: Range, b: Range): Range {
  switch (op) {
    case "mul":
      return atCorners(a, b, (x, y) => x * y);
    case "div":
      if (b.low > 0 || b.high < 0) return atCorners(a, b, (x, y) => Math.trunc(x / y));
      return a.low >= 0 && b.low >= 0 ? { low: 0, high: a.high } : rangeThrough(-magnitudeOf(a), magnitudeOf(a));
    case "rem": {
      const limit = Math.max(0, magnitudeOf(b) - 1);
      return { low: Math.max(Math.min(a.low, 0), -limit), high: Math.min(Math.max(a.high, 0), limit) };
    }
    case "min":
      return atCorners(a, b, Math.min);
    case "max":
      return atCorners(a, b, Math.max);
    case "and":
      if (a.low < 0 && b.low < 0) return ANY;
      return { low: 0, high: Math.min(a.low < 0 ? Infinity : a.high, b.low < 0 ? Infinity : b.high) };
    case "or":
    case "xor":
      return a.low < 0 || b.low < 0 ? ANY : { low: 0, high: 2 ** (32 - Math.clz32(a.high | b.high)) - 1 };
    case "shl":
      return atCorners(a, shiftCounts(b), (x, count) => x * 2 ** count);
    case "shr":
      return atCorners(a, shiftCounts(b), (x, count) => Math.floor(x / 2 ** count));
  }
}
