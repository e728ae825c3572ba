// Circular functions and their inverses, as polynomials over an eighth of a turn and its symmetries.

import { ATAN, COS, QUARTER_PI, SIN } from "../coefficients.ts";
import {
  constantsFor,
  copySign,
  exceeds,
  flipSign,
  hasSignBit,
  highWord,
  isNotANumber,
  isZero,
  passNaN,
  polynomial,
} from "../float-bits.ts";
import type { Num } from "../num.ts";
import { type QuarterTurns, quarterTurns, quarterTurnsOfPiTimes } from "./quarter-turns.ts";

function sineAndCosine(rest: Num): [Num, Num] {
  const square = rest.mul(rest);
  return [
    rest.add(rest.mul(square).mul(polynomial(square, SIN))),
    square.mul(square.mul(polynomial(square, COS)).sub(0.5)).add(1),
  ];
}

function sineOf([count, rest]: QuarterTurns): Num {
  const [sine, cosine] = sineAndCosine(rest);
  return flipSign(count.and(1).eq(0).select(sine, cosine), count.shl(30));
}

function cosineOf([count, rest]: QuarterTurns): Num {
  return sineOf([count.add(1), rest]);
}

export function sin(x: Num): Num {
  return flipSign(sineOf(quarterTurns(x.abs())), highWord(x));
}

export function cos(x: Num): Num {
  return cosineOf(quarterTurns(x.abs()));
}

export function tan(x: Num): Num {
  const [count, rest] = quarterTurns(x.abs());
  const [sine, cosine] = sineAndCosine(rest);
  const isEven = count.and(1).eq(0);
  return flipSign(isEven.select(sine, cosine.neg()).div(isEven.select(cosine, sine)), highWord(x));
}

function withPositiveZero(x: Num): Num {
  return isZero(x).select(0, x);
}

export function sinpi(x: Num): Num {
  return flipSign(withPositiveZero(sineOf(quarterTurnsOfPiTimes(x.abs()))), highWord(x));
}

export function cospi(x: Num): Num {
  return withPositiveZero(cosineOf(quarterTurnsOfPiTimes(x.abs())));
}

export function tanpi(x: Num): Num {
  const [sine, cosine] = [sinpi(x), cospi(x)];
  return isZero(cosine).select(copySign(x.like(Infinity), sine), sine.div(cosine));
}

/** The angle of the point `(x, |y|)`, where neither is NaN. */
function upperAngle(y: Num, x: Num): Num {
  const isSteep = exceeds(y, x);
  const longer = isSteep.select(y, x);
  // Near either end of the range, a sum would overflow, or a GPU would flush a difference or a reciprocal.
  const factor = exceeds(longer, 2 ** 120).select(0.125, exceeds(longer, 2 ** -100).select(x.like(1), 2 ** 30));
  const [rise, run] = [isSteep.select(x, y).abs().mul(factor), longer.abs().mul(factor)];

  // The angle is a number of eighths of a turn, plus or minus the arctangent of a small `t`.
  const isLevel = rise.eq(run);
  const isUpperHalf = isLevel.or(rise.add(rise).gt(run)).and(isZero(run).not());
  const t = isLevel.select(0, isUpperHalf.select(rise.sub(run), rise).div(isUpperHalf.select(rise.add(run), run)));
  const square = t.mul(t);
  const small = t.add(t.mul(square).mul(polynomial(square, ATAN)));
  const isLeft = hasSignBit(x);
  const inOctant = isUpperHalf.select(t.like(1), 0);
  const inQuadrant = isSteep.select(inOctant.subFrom(2), inOctant);
  const eighths = isLeft.select(inQuadrant.subFrom(4), inQuadrant);
  const [head, tail] = constantsFor(t, QUARTER_PI);
  return eighths.mul(head!).add(isSteep.xor(isLeft).select(small.neg(), small).add(eighths.mul(tail!)));
}

export function atan2(y: Num, x: Num): Num {
  return isNotANumber(x)
    .or(isNotANumber(y))
    .select(NaN, copySign(upperAngle(y, x), y));
}

export function atan(x: Num): Num {
  return passNaN(x, copySign(upperAngle(x, x.like(1)), x));
}

/** `√(1 - x²)`, without cancellation near ±1. */
function otherLeg(x: Num): Num {
  return x.subFrom(1).mul(x.add(1)).sqrt();
}

export function asin(x: Num): Num {
  return exceeds(x, 1).select(NaN, copySign(upperAngle(x, otherLeg(x)), x));
}

export function acos(x: Num): Num {
  return exceeds(x, 1).select(NaN, upperAngle(otherLeg(x), x));
}
