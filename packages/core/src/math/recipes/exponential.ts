// Exponentials, without a branch: write x = n log(2) + r with a whole n and a small r, take a
// polynomial for exp(r), and add n to its exponent.

import { EXP, LN2, LN10, SINH } from "../coefficients.ts";
import { type Extended, extend, extendedConstant, orderedSum, times } from "../extended.ts";
import {
  constantsFor,
  copySign,
  exceeds,
  formatOf,
  highWord,
  isSingle,
  passNaN,
  polynomial,
  powerOfTwo,
  scale,
  smallInteger,
} from "../float-bits.ts";
import type { Num } from "../num.ts";

/** Whether `x` is NaN or so large that `exp(x)` is far out of range. */
function saturates(x: Num): Num {
  return exceeds(x, 1.33 * formatOf(x).bias);
}

/** Zero, Infinity or NaN, for an `x` that is far out of range. */
function saturated(x: Num): Num {
  const isNegative = isSingle(x) ? highWord(x).le(highWord(x.like(-Infinity))) : x.lt(0);
  return isNegative.select(0, x.mul(2 ** formatOf(x).bias));
}

/** `x = n log(2) + exact - excess`, where no rounding touches `exact`. */
function reduce(x: Num): { n: Num; exact: Num; excess: Num } {
  const [head, tail] = constantsFor(x, LN2);
  const n = x.mul(Math.LOG2E).roundEven();
  return { n: smallInteger(n), exact: x.sub(n.mul(head!)), excess: n.mul(tail!) };
}

/** `exp(r) - 1 - r`. */
function curve(r: Num): Num {
  return r.mul(r).mul(polynomial(r, EXP));
}

/** `exp(x) · 2^shift`, which does not overflow before the shift. */
function shiftedExp(x: Num, shift: number): Num {
  const isOut = saturates(x);
  // Lanes that are out of range work on zero, because a stray subnormal would slow the others down.
  const { n, exact, excess } = reduce(isOut.select(0, x));
  const r = exact.sub(excess);
  return isOut.select(saturated(x), scale(curve(r).add(r).add(1), shift === 0 ? n : n.add(shift)));
}

export function exp(x: Num): Num {
  return shiftedExp(x, 0);
}

export function exp2(x: Num): Num {
  const isOut = saturates(x);
  const inside = isOut.select(0, x);
  const n = inside.roundEven();
  const r = inside.sub(n).mul(Math.LN2);
  return isOut.select(saturated(x), scale(curve(r).add(r).add(1), smallInteger(n)));
}

/**
 * `exp(x)`, close enough to be exact when the result is a float. `rough` is an estimate of `x` that
 * decides whether the result is out of range, where `x` itself may have overflowed. `factor` is
 * applied before the result can overflow or underflow.
 */
export function expExtended(x: Extended, rough: Num = x.high, factor?: Num): Num {
  const isOut = saturates(rough);
  const { n, exact, excess } = reduce(isOut.select(0, x.high));
  const correction = x.low.sub(excess);
  const { high, low } = orderedSum(exact.like(1), exact);
  const near = curve(exact.add(correction)).add(correction.add(low)).add(high);
  return isOut.select(saturated(rough), scale(factor ? near.mul(factor) : near, n));
}

export function exp10(x: Num): Num {
  return expExtended(times(extend(x), extendedConstant(x, LN10)), x.mul(Math.LN10));
}

export function expm1(x: Num): Num {
  const isOut = saturates(x);
  // Below -40 the result is -1 in either format.
  const { n, exact, excess } = reduce(isOut.select(0, x.lt(-40).select(-40, x)));
  const r = exact.sub(excess);
  const unscaled = powerOfTwo(x, n.min(60).neg()).subFrom(1).add(r).add(curve(r));
  return copySign(isOut.select(saturated(x).sub(1), scale(unscaled, n)), x);
}

export function sinh(x: Num): Num {
  const half = shiftedExp(x.abs(), -1);
  const square = x.mul(x);
  const small = x.add(x.mul(square).mul(polynomial(square, SINH)));
  return exceeds(x, 1).select(copySign(half.sub(half.divInto(0.25)), x), small);
}

export function cosh(x: Num): Num {
  const half = shiftedExp(x.abs(), -1);
  return half.add(half.divInto(0.25));
}

export function tanh(x: Num): Num {
  const grown = expm1(x.abs().mul(2));
  return passNaN(x, copySign(exceeds(x, 20).select(1, grown.div(grown.add(2))), x));
}
