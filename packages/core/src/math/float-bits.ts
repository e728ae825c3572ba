// The fields of a float, in either format.
//
// Shader compilers may assume that NaN never occurs and may flush subnormals, so an `f32` is classified
// by its bits. An `f64` never meets a shader compiler, and is compared as a number.

import * as ir from "../ir/build.ts";
import type { PerFormat } from "./coefficients.ts";
import type { Num, Term } from "./num.ts";

export interface Format {
  readonly name: "f32" | "f64";
  /** Significant bits, the hidden one included. */
  readonly precision: number;
  readonly bias: number;
  /** Where the exponent starts in the high word. */
  readonly shift: number;
}

const SINGLE: Format = { name: "f32", precision: 24, bias: 127, shift: 23 };
const DOUBLE: Format = { name: "f64", precision: 53, bias: 1023, shift: 20 };
const SIGN = 1 << 31;

export function formatOf(x: Num): Format {
  return x.expr.type === "f64" ? DOUBLE : SINGLE;
}

export function isSingle(x: Num): boolean {
  return formatOf(x) === SINGLE;
}

/** The constants of `table` that suit the format of `x`. */
export function constantsFor(x: Num, table: PerFormat): Num[] {
  return table[formatOf(x).name].map((value) => x.like(value));
}

/** Horner's rule. */
export function polynomial(x: Num, table: PerFormat): Num {
  return constantsFor(x, table).reduceRight((sum, coefficient) => sum.mul(x).add(coefficient));
}

/** The 32 bits that hold the sign and the exponent, as an `i32`. */
export function highWord(x: Num): Num {
  return isSingle(x) ? x.bitsAs("i32") : x.compute(ir.splitDouble("high", x.expr)).to("i32");
}

/** The 32 bits that end with the last bit of the significand, as an `i32`. */
export function lowWord(x: Num): Num {
  return isSingle(x) ? x.bitsAs("i32") : x.compute(ir.splitDouble("low", x.expr)).to("i32");
}

export function joinWords(low: Num, high: Num): Num {
  return low.compute(ir.joinDouble(low.to("u32").expr, high.to("u32").expr));
}

export function withHighWord(x: Num, high: Num): Num {
  return isSingle(x) ? high.bitsAs("f32") : joinWords(lowWord(x), high);
}

function withLowWord(x: Num, low: Num): Num {
  return isSingle(x) ? low.bitsAs("f32") : joinWords(low, highWord(x));
}

/** Orders floats by size, with NaN above Infinity in `f32` and unordered in `f64`. */
function magnitude(x: Num): Num {
  return isSingle(x) ? highWord(x).and(~SIGN) : x.abs();
}

/** Whether `|x| > limit`, or `x` is NaN. */
export function exceeds(x: Num, limit: Term): Num {
  const bound = magnitude(x.like(limit));
  return isSingle(x) ? magnitude(x).gt(bound) : magnitude(x).le(bound).not();
}

export function isNotANumber(x: Num): Num {
  return exceeds(x, Infinity);
}

export function isInfinite(x: Num): Num {
  return magnitude(x).eq(magnitude(x.like(Infinity)));
}

export function isFiniteNumber(x: Num): Num {
  return magnitude(x).lt(magnitude(x.like(Infinity)));
}

export function isZero(x: Num): Num {
  return magnitude(x).eq(0);
}

/** Whether `x` is zero or subnormal. */
export function isBelowNormal(x: Num): Num {
  return magnitude(x).lt(magnitude(x.like(2 ** (1 - formatOf(x).bias))));
}

/** Whether `x` is finite and not zero. */
export function isOrdinary(x: Num): Num {
  return isFiniteNumber(x).and(magnitude(x).ne(0));
}

export function hasSignBit(x: Num): Num {
  return highWord(x).lt(0);
}

/** `x`, negated where the top bit of the `i32` `word` is set. */
export function flipSign(x: Num, word: Num): Num {
  return withHighWord(x, highWord(x).xor(word.and(SIGN)));
}

export function copySign(x: Num, sign: Num): Num {
  return flipSign(x.abs(), highWord(sign));
}

/** `result`, or NaN where `x` is. */
export function passNaN(x: Num, result: Num): Num {
  return isNotANumber(x).select(x, result);
}

/** A whole float below 2²² as an `i32`. Adding 1.5 · 2²³ leaves it in the low bits, which is cheaper than converting. */
export function smallInteger(whole: Num): Num {
  return isSingle(whole) ? highWord(whole.add(0xc00000)).sub(0x4b400000) : whole.to("i32");
}

/** 2ⁿ in the format of `like`, for an `i32` `n` that gives a normal number. */
export function powerOfTwo(like: Num, n: Num): Num {
  const { bias, shift } = formatOf(like);
  return withHighWord(like.like(0), n.add(bias).shl(shift));
}

/** `x · 2ⁿ` for `n` up to twice the range of exponents. For `x` near 1 it rounds once, at overflow and underflow too. */
export function scale(x: Num, n: Num): Num {
  const half = n.shr(1);
  return x.mul(powerOfTwo(x, half)).mul(powerOfTwo(x, n.sub(half)));
}

/** `|x| = significand · 2^exponent` with the significand in [1, 2), for an {@link isOrdinary} `x`. */
export function decompose(x: Num): { significand: Num; exponent: Num } {
  const { bias, shift } = formatOf(x);
  const isSubnormal = isBelowNormal(x);
  const [raised, raisedBy] = isSingle(x) ? [magnitude(x).to("f32"), 149] : [x.abs().mul(2 ** 54), 54];
  const normal = isSubnormal.select(raised, x.abs());
  const high = highWord(normal);
  return {
    significand: withHighWord(normal, high.and((1 << shift) - 1).or(bias << shift)),
    exponent: high.shr(shift).sub(isSubnormal.select(high.like(bias + raisedBy), bias)),
  };
}

/** `x` cut to half of its precision, so that the product of two such numbers is exact. */
export function leadingHalf(x: Num): Num {
  return withLowWord(x, lowWord(x).and(-1 << Math.ceil(formatOf(x).precision / 2)));
}
