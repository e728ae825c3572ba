// Signed integers of 96 bits in kernels: enough to add 2^31 products of 32-bit integers exactly.

import { kernelFunction } from "@ampflow/core";
import type { Operation } from "./fold.ts";

export interface Wide {
  readonly low: number;
  readonly middle: number;
  readonly high: number;
}

export function widen(x: number): Wide {
  const sign = x < 0 ? -1 : 0;
  return { low: x >>> 0, middle: sign >>> 0, high: sign };
}

/**
 * For a result of the user's arithmetic, which may have left 32 bits. A kernel gives such a number's low bits when it
 * is used as an integer and its magnitude when it is used as a float. Together they are exact to about 2^53.
 */
export const widenComputed = kernelFunction({}, (_, amp) => (x: number): Wide => {
  const low = x >>> 0;
  const upper = Math.floor((amp.f32(x) - amp.f32(low)) * 2 ** -32 + 0.5);
  return { low, middle: upper >>> 0, high: Math.floor(upper * 2 ** -32) | 0 };
});

export const wideAddition: Operation<Wide> = {
  isCommutative: true,
  combine: (a, b) => {
    const low = (a.low + b.low) >>> 0;
    const partial = (a.middle + b.middle) >>> 0;
    const middle = (partial + (low < a.low ? 1 : 0)) >>> 0;
    return { low, middle, high: a.high + b.high + (partial < a.middle || middle < partial ? 1 : 0) };
  },
};

/** Long multiplication of the unsigned bits in 16-bit digits, then a correction for each negative factor. */
export function wideProduct(x: number, y: number): Wide {
  const [xLow, xHigh, yLow, yHigh] = [x & 0xffff, x >>> 16, y & 0xffff, y >>> 16];
  const first = (Math.imul(xHigh, yLow) + (Math.imul(xLow, yLow) >>> 16)) >>> 0;
  const second = (Math.imul(xLow, yHigh) + (first & 0xffff)) >>> 0;
  const unsigned = (Math.imul(xHigh, yHigh) + (first >>> 16) + (second >>> 16)) | 0;
  const middle = (unsigned - (x < 0 ? y | 0 : 0) - (y < 0 ? x | 0 : 0)) >>> 0;
  const isNegative = (x < 0 && y > 0) || (x > 0 && y < 0);
  return { low: Math.imul(x, y) >>> 0, middle, high: isNegative ? -1 : 0 };
}

/** In a kernel: a float close to it. The digits of the magnitude are added, so that none cancels another. */
export const wideToFloat = kernelFunction({}, (_, amp) => ({ low, middle, high }: Wide): number => {
  const flip = high >> 31;
  const upper = amp.f32(high ^ flip) * 2 ** 32 + amp.f32((middle ^ flip) >>> 0);
  const magnitude = upper * 2 ** 32 + amp.f32((low ^ flip) >>> 0) - flip;
  return flip ? -magnitude : magnitude;
});

/** On the host: the nearest number. */
export function wideToNumber({ low, middle, high }: Wide): number {
  return Number((BigInt(high) << 64n) + (BigInt(middle) << 32n) + BigInt(low));
}
