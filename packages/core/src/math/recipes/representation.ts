// Functions that follow from how floats are represented: rounding, exponents, neighbours and scaling.

import { exactSum, orderedSum } from "../extended.ts";
import {
  copySign,
  decompose,
  exceeds,
  flipSign,
  formatOf,
  hasSignBit,
  highWord,
  isBelowNormal,
  isFiniteNumber,
  isInfinite,
  isNotANumber,
  isOrdinary,
  isSingle,
  isZero,
  joinWords,
  leadingHalf,
  lowWord,
  passNaN,
  powerOfTwo,
  scale,
} from "../float-bits.ts";
import type { Num } from "../num.ts";

/** `Math.round`. Adding 1/2 first would round the float just below 1/2 up. */
export function roundHalfUp(x: Num): Num {
  const below = x.floor();
  return copySign(x.sub(below).ge(0.5).select(below.add(1), below), x);
}

export function roundHalfAway(x: Num): Num {
  return copySign(roundHalfUp(x.abs()), x);
}

export function sign(x: Num): Num {
  return isZero(x)
    .or(isNotANumber(x))
    .select(x, copySign(x.like(1), x));
}

export function fraction(x: Num): Num {
  return copySign(isInfinite(x).select(0, x.sub(x.trunc())), x);
}

export function positiveDifference(x: Num, y: Num): Num {
  return passNaN(x, passNaN(y, x.le(y).select(0, x.sub(y))));
}

/** `result`, or the other argument where one is NaN. */
export function unlessNaN(x: Num, y: Num, result: Num): Num {
  return isNotANumber(x).select(y, isNotANumber(y).select(x, result));
}

export function isNormal(x: Num): Num {
  return isFiniteNumber(x).and(isBelowNormal(x).not());
}

export function frexpFraction(x: Num): Num {
  return isOrdinary(x).select(copySign(decompose(x).significand.mul(0.5), x), x);
}

export function frexpExponent(x: Num): Num {
  return isOrdinary(x).select(decompose(x).exponent.add(1), 0);
}

export function logb(x: Num): Num {
  return isOrdinary(x).select(decompose(x).exponent.to(x), isZero(x).select(-Infinity, x.abs()));
}

export function ilogb(x: Num): Num {
  const { exponent } = decompose(x);
  return isOrdinary(x).select(exponent, isInfinite(x).select(exponent.like(2 ** 31 - 1), -(2 ** 31)));
}

export function ldexp(x: Num, n: Num): Num {
  const { significand, exponent } = decompose(x);
  const reach = 2 * (formatOf(x).bias - 1);
  const total = within(within(n, 2 * reach).add(exponent), reach);
  return isOrdinary(x).select(copySign(scale(significand, total), x), x);
}

function within(n: Num, limit: number): Num {
  return n.max(-limit).min(limit);
}

/** The neighbour of an `x` other than zero, further from zero or nearer to it. */
function neighbour(x: Num, isFurther: Num): Num {
  const before = lowWord(x);
  const step = isFurther.select(before.like(1), -1);
  const low = before.add(step);
  if (isSingle(x)) return low.bitsAs("f32");
  return joinWords(low, highWord(x).add(isFurther.select(low, before).eq(0).select(step, 0)));
}

export function nextafter(x: Num, toward: Num): Num {
  const { bias, precision } = formatOf(x);
  const hasSameSign = hasSignBit(x).xor(hasSignBit(toward)).not();
  const isFurther = hasSameSign.and(exceeds(toward, x));
  const isThere = hasSameSign.or(isZero(x)).and(exceeds(toward, x).or(exceeds(x, toward)).not());
  const next = isZero(x).select(copySign(x.like(2 ** (2 - bias - precision)), toward), neighbour(x, isFurther));
  return passNaN(x, passNaN(toward, isThere.select(toward, next)));
}

export function hypot(x: Num, y: Num): Num {
  const larger = exceeds(x, y).select(x, y);
  const unit = isSingle(x) ? 1 : 8;
  const [isHuge, isModest] = [exceeds(larger, 2 ** (50 * unit)), exceeds(larger, 2 ** (-50 * unit))];
  const rescaling = (direction: number) =>
    isHuge.select(2 ** (-70 * unit * direction), isModest.select(x.like(1), 2 ** (100 * unit * direction)));
  const factor = rescaling(1);
  const [a, b] = [x.mul(factor), y.mul(factor)];
  return isInfinite(x)
    .or(isInfinite(y))
    .select(Infinity, a.mul(a).add(b.mul(b)).sqrt().mul(rescaling(-1)));
}

/** `x` as a head rounded to half of the precision, and a rest that is no wider. */
function halves(x: Num): [Num, Num] {
  const head = leadingHalf(x.add(x.sub(leadingHalf(x))));
  return [head, x.sub(head)];
}

/** `a · b + c` rounded once, in range: the exact product, then a sum rounded to odd (Boldo and Melquiond). */
function fusedInRange(a: Num, b: Num, c: Num): Num {
  const [[aHead, aRest], [bHead, bRest]] = [halves(a), halves(b)];
  const product = orderedSum(aHead.mul(bHead), aHead.mul(bRest).add(aRest.mul(bHead)));
  const sum = exactSum(c, product.high);
  const { high, low } = exactSum(sum.low, product.low.add(aRest.mul(bRest)));
  const isOddOrExact = lowWord(high).and(1).eq(1).or(isZero(low));
  return sum.high.add(isOddOrExact.select(high, neighbour(high, highWord(high).xor(highWord(low)).ge(0))));
}

export function fma(x: Num, y: Num, z: Num): Num {
  const [a, b, c] = [decompose(x), decompose(y), decompose(z)];
  const exponent = a.exponent.add(b.exponent);
  // Further apart than this, the smaller of the product and `z` can only break a tie.
  const reach = 2 * formatOf(x).precision + 4;
  const gap = c.exponent.sub(exponent);
  const addend = isZero(z).select(0, copySign(c.significand, z).mul(powerOfTwo(x, within(gap, reach))));
  const left = flipSign(a.significand, highWord(x).xor(highWord(y)));
  const fused = ldexp(fusedInRange(left, b.significand, addend), exponent);
  const isAddendAlone = isFiniteNumber(z)
    .not()
    .or(gap.gt(reach).and(isZero(z).not()));
  return isOrdinary(x).and(isOrdinary(y)).select(isAddendAlone.select(z, fused), x.mul(y).add(z));
}
