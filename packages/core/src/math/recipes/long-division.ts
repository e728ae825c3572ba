// Division of an integer that may have outgrown 32 bits. It arrives as its low `bits` and a float `near`
// to it, which together give its high word. Below 2^30 the bits are the value, and the rest is skipped.

import { type Num, rarely } from "../num.ts";

const WORD = 2 ** 32;
const DIGIT = 2 ** 16;

/** The sizes that take the long way. Past the second, the high word cannot be told, and the bits stand in. */
const LONG = [2 ** 30, 2 ** 62] as const;

function isLong(near: Num): Num {
  const size = near.abs();
  return size.ge(LONG[0]).and(size.lt(LONG[1]));
}

function highWordOf(low: Num, near: Num): Num {
  return near
    .sub(low.to(near))
    .mul(1 / WORD)
    .roundEven();
}

/** Divides `carry · 2^16 + digit`, where `carry < divisor`. A float estimates the quotient to within 1/32. */
function divideDigit(carry: Num, digit: Num, divisor: Num): { quotient: Num; rest: Num } {
  const estimate = carry.to("f32").mul(DIGIT).add(digit.to("f32")).div(divisor.to("f32"));
  const nearest = estimate.roundEven();
  const quotient = nearest.to("i32").to("u32");
  const rest = carry.shl(16).or(digit).sub(quotient.mul(divisor));
  // A rest of about half the divisor may not fit an `i32`, but then the estimate is sure of its sign.
  const excess = nearest.sub(estimate);
  const isOver = excess.abs().gt(0.25).select(excess.gt(0), rest.to("i32").lt(0));
  return { quotient: quotient.sub(isOver.to("u32")), rest: isOver.select(rest.add(divisor), rest) };
}

/** Divides a value that is not negative. The quotient is its low 32 bits. */
function divide(low: Num, near: Num, divisor: Num): { quotient: Num; rest: Num } {
  const high = highWordOf(low, near).to("i32").to("u32");
  const first = divideDigit(high.sub(high.div(divisor).mul(divisor)), low.shr(16), divisor);
  const second = divideDigit(first.rest, low.and(DIGIT - 1), divisor);
  return { quotient: first.quotient.shl(16).or(second.quotient), rest: second.rest };
}

/** The low bits of the quotient of a value that is not negative, or 0 for a divisor of 0. */
export function longQuotient(bits: Num, near: Num, divisor: Num): Num {
  return rarely(isLong(near).and(divisor.ne(0)), [bits.div(divisor)], () => [divide(bits, near, divisor).quotient])[0];
}

/** The low bits of a number with the value's sign and remainder: the value itself if that is small, else the remainder. */
export function shortenDividend(bits: Num, near: Num, divisor: Num): Num {
  return rarely(isLong(near).and(divisor.ne(0)), [bits], () => {
    const high = highWordOf(bits, near);
    const isNegative = high.eq(0).select(bits.lt(0), high.lt(0));
    const signed = (x: Num) => isNegative.select(x.neg(), x);
    return [signed(divide(signed(bits).to("u32"), signed(near), divisor).rest.to("i32"))];
  })[0];
}

function hostValue(bits: number, near: number): bigint | undefined {
  const isLong = Math.abs(near) >= LONG[0] && Math.abs(near) < LONG[1];
  return isLong ? (BigInt(Math.round((near - bits) / WORD)) << 32n) + BigInt(bits) : undefined;
}

export function hostLongQuotient(bits: number, near: number, divisor: number): number {
  return divisor && Number(BigInt.asUintN(32, (hostValue(bits, near) ?? BigInt(bits)) / BigInt(divisor)));
}

export function hostShortenDividend(bits: number, near: number, divisor: number): number {
  const value = hostValue(bits, near);
  return value === undefined || divisor === 0 ? bits : Number(value % BigInt(divisor)) | 0;
}
