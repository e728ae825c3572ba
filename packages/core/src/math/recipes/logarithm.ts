// Logarithms and powers: write x = (1 + f) · 2ᵉ with 1 + f between √½ and √2. Then
// log(1 + f) = 2 atanh(s), where s = f / (2 + f) is small and the series has only odd powers.

import { LN2, LOG, LOG_EXTENDED, LOG10_E, THIRD } from "../coefficients.ts";
import { type Extended, extend, extendedConstant, orderedSum, plus, scaled, times } from "../extended.ts";
import {
  constantsFor,
  copySign,
  decompose,
  exceeds,
  formatOf,
  hasSignBit,
  highWord,
  isFiniteNumber,
  isOrdinary,
  isSingle,
  isZero,
  leadingHalf,
  polynomial,
  withHighWord,
} from "../float-bits.ts";
import { type Num, rarely } from "../num.ts";
import { exp2, expExtended } from "./exponential.ts";

/** Where the logarithm is not finite, `e` is that logarithm and `f` is zero. */
function reduce(x: Num): { f: Num; e: Num } {
  const { bias, shift } = formatOf(x);
  const aboveLeast = highWord(x).sub(1 << shift);
  const isUnusual = aboveLeast.to("u32").ge(2 * bias * 2 ** shift);
  const [normal, offset] = rarely(isUnusual, [x, x.like(0)], () => {
    const isSubnormal = isOrdinary(x).and(hasSignBit(x).not());
    const { significand, exponent } = decompose(x);
    const limit = isZero(x).select(-Infinity, hasSignBit(x).select(NaN, x));
    return [isSubnormal.select(significand, 1), isSubnormal.select(exponent.to(x), limit)];
  });
  const high = highWord(normal);
  const e = high.sub(highWord(x.like(Math.SQRT1_2))).shr(shift);
  return { f: withHighWord(normal, high.sub(e.shl(shift))).sub(1), e: e.to(x).add(offset) };
}

/** `log(1 + f)`, as `f` less a correction, since 2s = f - sf. */
function logNearOne(f: Num): Num {
  const s = f.div(f.add(2));
  const square = s.mul(s);
  return f.sub(s.mul(f.sub(square.mul(polynomial(square, LOG)))));
}

export function log(x: Num): Num {
  const { f, e } = reduce(x);
  const [head, tail] = constantsFor(x, LN2);
  return logNearOne(f).add(e.mul(tail!)).add(e.mul(head!));
}

export function log2(x: Num): Num {
  const { f, e } = reduce(x);
  return logNearOne(f).mul(Math.LOG2E).add(e);
}

/** Where the logarithm is not finite, `high` is that logarithm. */
export function logExtended(x: Num): Extended {
  const { f, e } = reduce(x);
  const divisor = f.add(2);
  const [quotientHead, divisorHead] = [leadingHalf(f.div(divisor)), leadingHalf(divisor)];
  const remainder = f.sub(quotientHead.mul(divisorHead)).sub(quotientHead.mul(f.sub(divisorHead.sub(2))));
  const s = orderedSum(quotientHead, remainder.div(divisor));

  const square = times(s, s);
  const twoThirds = scaled(extendedConstant(x, THIRD), 2);
  const series = orderedSum(twoThirds.high, square.high.mul(polynomial(square.high, LOG_EXTENDED)).add(twoThirds.low));
  const nearOne = plus(scaled(s, 2), times(times(square, s), series));

  const [head, tail] = constantsFor(x, LN2);
  const { high, low } = plus({ high: e.mul(head!), low: e.mul(tail!) }, nearOne);
  return { high: isFiniteNumber(e).select(high, e), low };
}

/** Extended, so that powers of ten give whole numbers. */
export function log10(x: Num): Num {
  const natural = logExtended(x);
  return isFiniteNumber(natural.high).select(times(natural, extendedConstant(x, LOG10_E)).high, natural.high);
}

export function log1p(x: Num): Num {
  const sum = x.add(1);
  const lost = x.sub(sum.sub(1));
  return sum.eq(1).select(x, log(sum).add(isOrdinary(sum).select(lost.div(sum), 0)));
}

/** `|x|ʸ`, for `y` other than zero. */
function magnitudeToThe(x: Num, y: Extended): Num {
  const logarithm = logExtended(x.abs());
  return expExtended(times(logarithm, y), logarithm.high.mul(y.high));
}

export function pow(x: Num, y: Num): Num {
  const size = magnitudeToThe(x, extend(y));
  const isWhole = y.trunc().eq(y);
  const isOdd = isWhole.and(y.mul(0.5).trunc().mul(2).ne(y));
  const isComplex = hasSignBit(x).and(isOrdinary(x)).and(isWhole.not());
  return isZero(y).select(1, isComplex.select(NaN, isOdd.select(copySign(size, x), size)));
}

/** For a positive `x`. Its error grows with the size of the result's exponent. */
export function roughPow(x: Num, y: Num): Num {
  return isSingle(x) ? exp2(log2(x).mul(y)) : pow(x, y);
}

export function cbrt(x: Num): Num {
  return copySign(magnitudeToThe(x, extendedConstant(x, THIRD)), x);
}

export function rcbrt(x: Num): Num {
  return copySign(magnitudeToThe(x, scaled(extendedConstant(x, THIRD), -1)), x);
}

/** Past this, `√(x² ± 1)` is `x` in either format, and squaring might overflow. */
const LARGE = 2 ** 28;

export function asinh(x: Num): Num {
  const isLarge = exceeds(x, LARGE);
  const [size, square] = [x.abs(), x.mul(x)];
  const logarithm = log1p(isLarge.select(size.sub(1), size.add(square.div(square.add(1).sqrt().add(1)))));
  return copySign(isLarge.select(logarithm.add(Math.LN2), logarithm), x);
}

export function acosh(x: Num): Num {
  const isLarge = exceeds(x, LARGE);
  const above = x.sub(1);
  const logarithm = log1p(isLarge.select(above, above.add(above.mul(above).add(above.mul(2)).sqrt())));
  return x.lt(1).select(NaN, isLarge.select(logarithm.add(Math.LN2), logarithm));
}

export function atanh(x: Num): Num {
  const size = x.abs();
  const inside = log1p(size.mul(2).div(size.subFrom(1))).mul(0.5);
  return exceeds(x, 1).select(NaN, copySign(size.eq(1).select(Infinity, inside), x));
}
