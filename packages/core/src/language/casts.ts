import type { ScalarName } from "../elements/element-type.ts";
import { roundEven } from "../ir/evaluate.ts";

/** What storing a number in each scalar type makes of it. As in a `Uint8ClampedArray`, NaN clamps to 0. */
export const castTo: Readonly<Record<ScalarName, (x: number) => number>> = {
  f32: Math.fround,
  f64: Number,
  i32: (x) => x | 0,
  u32: (x) => x >>> 0,
  norm: (x) => Math.fround(clampNumber(x, -1, 1)),
  unorm: (x) => Math.fround(clampNumber(x, 0, 1)),
  u8: (x) => x & 0xff,
  u8Clamped: (x) => roundEven(clampNumber(x, 0, 255)),
  i8: (x) => (x << 24) >> 24,
  u16: (x) => x & 0xffff,
  i16: (x) => (x << 16) >> 16,
};

function clampNumber(x: number, low: number, high: number): number {
  return Number.isNaN(x) ? 0 : Math.min(Math.max(x, low), high);
}
