// Every inexact function with its documented bound, the arguments to try it on, and its true value.

import type { Decimal } from "decimal.js";
import { Exact, erf, erfc, erfcinv, lgamma, PI, sinpi, withinTurn } from "./exact.ts";

export type Float = "f32" | "f64";
/** Draws an argument, given uniform numbers in [0, 1). */
export type Range = (random: () => number, float: Float) => number;

export interface Sweep {
  /** As a kernel spells it. */
  readonly name: string;
  /** The most error allowed, in units in the last place. */
  readonly bound: number;
  /** Samples take turns among these. Each has a range for each parameter. */
  readonly ranges: readonly (readonly Range[])[];
  readonly exact?: (...args: Decimal[]) => Decimal;
  /** For a result below this size, the error is counted in the last place of this size. */
  readonly floor?: (x: number) => number;
}

export const between =
  (low: number, high: number): Range =>
  (random) =>
    low + random() * (high - low);

/** Evenly over the exponents, from the subnormals up to `2 ** top`. */
const upTo =
  (top?: number): Range =>
  (random, float) => {
    const [least, greatest] = float === "f32" ? [-149, 128] : [-1074, 1024];
    return 2 ** Math.floor(between(least, top ?? greatest)(random, float)) * (1 + random());
  };

const signed =
  (range: Range): Range =>
  (random, float) =>
    (random() < 0.5 ? -1 : 1) * range(random, float);

/** At every scale of distance from `centre`. */
const near =
  (centre: number, side?: 1 | -1): Range =>
  (random, float) =>
    centre + (side ?? Math.sign(random() - 0.5)) * 2 ** -(random() * (float === "f32" ? 24 : 53));

/** A range that grows with the exponents of the format. */
const scaled =
  (low: number, high: number): Range =>
  (random, float) =>
    between(low, high)(random, float) * (float === "f32" ? 1 : 7.6);

const whole =
  (low: number, high: number): Range =>
  (random, float) =>
    Math.round(between(low, high)(random, float));

export const positive = upTo();
export const anyFloat = signed(positive);
const small = signed(upTo(0));
const unit = between(-1, 1);
const nearQuarterTurn: Range = (random) => Math.round(2 ** (random() * 26)) * (Math.PI / 2);

function sweep(name: string, bound: number, exact: Sweep["exact"], ...ranges: (Range | Range[])[]): Sweep {
  return { name, bound, exact, ranges: ranges.map((range) => [range].flat()) };
}

/** Keeps the digits of a tiny argument, which `f(x)` loses and for which it is `x`. */
const linear = (f: (x: Decimal) => Decimal) => (x: Decimal) => (x.abs().lt(1e-25) ? x : f(x));
const odd = (f: (x: Decimal) => Decimal) => linear((x) => f(x.abs()).mul(x.s));
const cospi = (x: Decimal) => sinpi(x.add(0.5));
const turn = (x: Decimal) => withinTurn(x.toNumber());
const sinh = (x: Decimal) => x.exp().sub(x.neg().exp()).div(2);
const cosh = (x: Decimal) => x.exp().add(x.neg().exp()).div(2);
const gamma = (x: Decimal) =>
  lgamma(x)
    .exp()
    .mul(x.isNegative() ? sinpi(x).s : 1);
const ROOT_2 = Exact.sqrt(2);

// The library's own inverse tangent is slow near 1, so the angle is halved first.
const atan = (x: Decimal, halvings = 4): Decimal =>
  halvings === 0 ? x.atan() : atan(x.div(x.mul(x).add(1).sqrt().add(1)), halvings - 1).mul(2);
const atan2 = (y: Decimal, x: Decimal) => atan(y.div(x)).add(x.isNegative() ? PI.mul(y.s) : 0);
const otherLeg = (x: Decimal) => Exact.sub(1, x.mul(x)).sqrt();

const angles = [between(-7, 7), between(-7000, 7000), anyFloat, nearQuarterTurn];
const logarithms = [positive, between(0, 4), near(1)];
const halfTurns = [between(-4, 4), between(-1e5, 1e5), near(1), near(0.5), small];
const pairs = [
  [anyFloat, anyFloat],
  [unit, unit],
];

// biome-ignore format: a table
export const sweeps: readonly Sweep[] = [
  sweep("Math.exp", 1.5, (x) => x.exp(), scaled(-104, 94), unit, small),
  sweep("Math.expm1", 2, linear((x) => x.exp().sub(1)), scaled(-30, 94), unit, small),
  sweep("Math.log", 1.5, (x) => x.ln(), ...logarithms),
  sweep("Math.log2", 2.5, (x) => x.ln().div(Exact.ln(2)), ...logarithms),
  sweep("Math.log10", 1, (x) => x.log(), ...logarithms),
  sweep("Math.log1p", 2, linear((x) => x.add(1).ln()), positive, unit, small, near(-1, 1)),
  sweep("Math.pow", 1.5, (x, y) => x.pow(y), [positive, unit], [between(0.7, 1.42), scaled(-250, 250)], [between(-10, 10), whole(-30, 30)], [near(1), between(-1e3, 1e3)]),
  sweep("Math.cbrt", 1, (x) => x.cbrt(), anyFloat, between(-10, 10)),
  sweep("Math.hypot", 1.5, (x, y) => Exact.hypot(x, y), ...pairs),
  sweep("Math.sin", 2.5, (x) => turn(x).sin(), ...angles),
  sweep("Math.cos", 2.5, (x) => turn(x).cos(), ...angles),
  sweep("Math.tan", 4.5, (x) => turn(x).sin().div(turn(x).cos()), ...angles),
  sweep("Math.asin", 3, (x) => atan2(x, otherLeg(x)), unit, small, near(1, -1)),
  sweep("Math.acos", 3, (x) => atan2(otherLeg(x), x), unit, near(-1, 1), near(1, -1)),
  sweep("Math.atan", 2, (x) => atan(x), anyFloat, between(-4, 4)),
  sweep("Math.atan2", 2, atan2, ...pairs),
  sweep("Math.sinh", 2.5, linear(sinh), scaled(-94, 94), between(-3, 3), small),
  sweep("Math.cosh", 2, cosh, scaled(-94, 94), between(-3, 3), small),
  sweep("Math.tanh", 3, linear((x) => sinh(x).div(cosh(x))), between(-100, 100), between(-3, 3), small),
  sweep("Math.asinh", 2.5, odd((x) => x.add(x.mul(x).add(1).sqrt()).ln()), anyFloat, between(-3, 3)),
  sweep("Math.acosh", 3, (x) => x.add(x.mul(x).sub(1).sqrt()).ln(), positive, between(1, 4), near(1, 1)),
  sweep("Math.atanh", 2.5, linear((x) => x.add(1).div(Exact.sub(1, x)).ln().div(2)), unit, small, near(1, -1)),
  sweep("amp.precise.exp2", 1.5, (x) => Exact.pow(2, x), scaled(-150, 135), unit),
  sweep("amp.precise.exp10", 1, (x) => Exact.pow(10, x), scaled(-46, 41), unit),
  sweep("amp.precise.rsqrt", 2, (x) => Exact.div(1, x.sqrt()), positive),
  sweep("amp.precise.rcbrt", 1, (x) => Exact.div(1, x.cbrt()), anyFloat, between(-10, 10)),
  sweep("amp.precise.sinpi", 2.5, sinpi, ...halfTurns),
  sweep("amp.precise.cospi", 2.5, cospi, ...halfTurns),
  sweep("amp.precise.tanpi", 4.5, (x) => sinpi(x).div(cospi(x)), ...halfTurns),
  sweep("amp.precise.erf", 2, erf, between(-6, 6), unit, small),
  sweep("amp.precise.erfc", 4.5, erfc, between(-3, 11), between(0, 28), unit),
  sweep("amp.precise.phi", 5, (x) => erfc(x.neg().div(ROOT_2)).div(2), between(-15, 5), between(-39, 0), unit),
  sweep("amp.precise.erfinv", 3.5, (y) => (y.abs().lt(1e-15) ? y.mul(PI.sqrt()).div(2) : erfcinv(Exact.sub(1, y))), unit, small, near(1, -1)),
  sweep("amp.precise.erfcinv", 4, erfcinv, between(0, 2), upTo(0), near(0, 1)),
  sweep("amp.precise.probit", 5, (p) => erfcinv(p.mul(2)).mul(ROOT_2).neg(), between(0, 1), upTo(-1), near(1, -1)),
  sweep("amp.precise.tgamma", 7, gamma, between(-8, 8), between(-45, 36), between(-190, 172), small),
  { ...sweep("amp.precise.lgamma", 7, lgamma, between(0, 10), positive, near(1), near(2), between(-50, 0), small), floor: (x) => (x < 0 ? 4 : 0) },
];

const halfTurn = between(-Math.PI, Math.PI);
const absolute = () => 1;

/** `bound` is what WGSL allows over these ranges, and the least precise accelerator may use all of it. */
// biome-ignore format: a table
export const fastSweeps: readonly Sweep[] = [
  sweep("amp.fast.exp", 23, undefined, between(-10, 10)),
  sweep("amp.fast.exp2", 23, undefined, between(-10, 10)),
  { ...sweep("amp.fast.log", 4, undefined, between(0.001, 1000), between(0.5, 2)), floor: absolute },
  { ...sweep("amp.fast.log2", 4, undefined, between(0.001, 1000), between(0.5, 2)), floor: absolute },
  sweep("amp.fast.log10", 4, undefined, between(0.001, 1000), between(0.5, 2)),
  sweep("amp.fast.pow", 80, undefined, [between(0.1, 10), between(-3, 3)]),
  sweep("amp.fast.rsqrt", 2, undefined, between(0.001, 1000)),
  { ...sweep("amp.fast.sin", 4096, undefined, halfTurn), floor: absolute },
  { ...sweep("amp.fast.cos", 4096, undefined, halfTurn), floor: absolute },
  { ...sweep("amp.fast.tan", 20000, undefined, unit), floor: absolute },
  { ...sweep("amp.fast.asin", 4096, undefined, unit), floor: absolute },
  { ...sweep("amp.fast.acos", 4096, undefined, unit), floor: absolute },
  sweep("amp.fast.atan", 4096, undefined, between(-10, 10)),
  sweep("amp.fast.atan2", 4096, undefined, [unit, unit]),
  { ...sweep("amp.fast.sinh", 24, undefined, between(-10, 10)), floor: absolute },
  sweep("amp.fast.cosh", 24, undefined, between(-10, 10)),
];
