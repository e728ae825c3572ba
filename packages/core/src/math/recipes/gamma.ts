// The gamma function and its logarithm.
//
// A small argument steps to near 2 by Γ(x + 1) = x Γ(x), a large one takes Stirling's series,
// and a negative one is reflected by Γ(x) Γ(-x) = -π / (x sin πx). Each step is a factor of the result,
// so both functions start from the form exp(exponent) · top / bottom.

import { LGAMMA, STIRLING, STIRLING_OFFSET } from "../coefficients.ts";
import { type Extended, extend, extendedConstant, orderedSum, plus, scaled, times } from "../extended.ts";
import { copySign, exceeds, formatOf, hasSignBit, isInfinite, isZero, passNaN, polynomial } from "../float-bits.ts";
import type { Num } from "../num.ts";
import { expExtended } from "./exponential.ts";
import { log, logExtended } from "./logarithm.ts";
import { sinpi } from "./trigonometry.ts";

const LAST_STEP = 7;

interface Factors {
  readonly exponent: Extended;
  readonly top: Num;
  readonly bottom: Num;
}

/** `lgamma(x)` for a large `x`. Near overflow only `high` means anything. */
function stirling(x: Num): Extended {
  const logLessOne = plus(logExtended(x), extend(x.like(-1)));
  const inverse = x.divInto(1);
  const series = extend(polynomial(inverse.mul(inverse), STIRLING).mul(inverse));
  const main = times(orderedSum(x, x.like(-0.5)), logLessOne);
  const { high, low } = plus(main, plus(extendedConstant(x, STIRLING_OFFSET), series));
  return { high: exceeds(x, 2 ** (formatOf(x).bias - 15)).select(x.mul(logLessOne.high), high), low };
}

function positiveFactors(x: Num): Factors {
  // Around the minimum at 1.46, a step would subtract two logarithms that are much larger than the result.
  const nearest = x.gt(1.25).and(x.lt(2)).select(2, x.roundEven());
  const t = x.sub(nearest);
  let product = x.like(1);
  for (let k = 2; k < LAST_STEP; k++) product = nearest.gt(k).select(product.mul(t.add(k)), product);
  const [isLarge, far] = [nearest.gt(LAST_STEP), stirling(x)];
  return {
    exponent: { high: isLarge.select(far.high, t.mul(polynomial(t, LGAMMA))), low: isLarge.select(far.low, 0) },
    top: isLarge.select(1, product),
    bottom: nearest.eq(0).select(x.add(x.mul(x)), nearest.eq(1).select(x, 1)),
  };
}

/** `bottom` is zero at the poles. */
function factors(x: Num): Factors {
  const { exponent, top, bottom } = positiveFactors(x.abs());
  const isNegative = hasSignBit(x);
  const bottomOverSize = exceeds(x, 0.5).select(bottom.div(x.abs()), x.subFrom(1));
  // Where sin πx is πx, the π cancels. That keeps the digits of a subnormal argument.
  const isTiny = exceeds(x, 2 ** -30).not();
  return {
    exponent: scaled(exponent, isNegative.select(x.like(-1), 1)),
    top: isNegative.select(bottomOverSize.mul(isTiny.select(x.like(1), Math.PI)), top),
    bottom: isNegative.select(isTiny.select(x, sinpi(x)).mul(top), bottom),
  };
}

export function lgamma(x: Num): Num {
  const { exponent, top, bottom } = factors(x);
  const sum = log(top).sub(log(bottom.abs())).add(exponent.high);
  return passNaN(x, isZero(bottom).or(isInfinite(x)).select(Infinity, sum));
}

export function tgamma(x: Num): Num {
  const { exponent, top, bottom } = factors(x);
  const value = copySign(expExtended(exponent, exponent.high, top.div(bottom)), bottom);
  const atPole = isZero(x).select(copySign(x.like(Infinity), x), NaN);
  const atInfinity = hasSignBit(x).select(NaN, x);
  return passNaN(x, isInfinite(x).select(atInfinity, isZero(bottom).select(atPole, value)));
}
