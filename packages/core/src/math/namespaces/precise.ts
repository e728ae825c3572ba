// `amp.precise`: C's mathematical functions and their special cases, accurate on every accelerator.

import { define } from "../define.ts";
import { copySign, hasSignBit, isFiniteNumber, isInfinite, isNotANumber } from "../float-bits.ts";
import type { Num } from "../num.ts";
import { erf, erfc, erfcinv, erfinv, phi, probit } from "../recipes/error-function.ts";
import { exp2, exp10 } from "../recipes/exponential.ts";
import { lgamma, tgamma } from "../recipes/gamma.ts";
import { rcbrt } from "../recipes/logarithm.ts";
import { fmod, hostRemainder, remainder } from "../recipes/remainder.ts";
import * as float from "../recipes/representation.ts";
import { cospi, sinpi, tanpi } from "../recipes/trigonometry.ts";
import { javaScriptFunctions } from "./javascript.ts";

const { round: _round, sign: _sign, ...asInJavaScript } = javaScriptFunctions;
const trunc = define((x: Num) => x.trunc(), { host: Math.trunc });
const ldexp = define(float.ldexp, { parameters: ["float", "i32"] });

export const preciseFunctions = {
  ...asInJavaScript,
  /** The least whole number that is not below `x`. */
  ceil: define((x: Num) => x.unary("ceil"), { host: Math.ceil }),
  /** The size of `x` with the sign of `sign`. */
  copysign: define(copySign),
  /** cos(πx), exact at every multiple of 1/2. */
  cospi: define(cospi),
  /** The error function. */
  erf: define(erf),
  /** 1 - erf(x), accurate for large `x`. */
  erfc: define(erfc),
  /** The inverse of `erfc`. */
  erfcinv: define(erfcinv),
  /** The inverse of `erf`. */
  erfinv: define(erfinv),
  /** 10ˣ. */
  exp10: define(exp10),
  /** 2ˣ. */
  exp2: define(exp2, { host: (x) => 2 ** x }),
  /** The absolute value. */
  fabs: define((x: Num) => x.abs(), { host: Math.abs }),
  /** `x - y` if that is positive, else zero. */
  fdim: define(float.positiveDifference, { host: (x, y) => (x <= y ? 0 : x - y) }),
  /** The greatest whole number that is not above `x`. */
  floor: define((x: Num) => x.floor(), { host: Math.floor }),
  /** `x * y + z`, rounded once. */
  fma: define(float.fma, { dependsOnFormat: true }),
  /** The greater of two numbers. Unlike `Math.max`, it ignores a NaN. */
  fmax: define((x: Num, y: Num) => float.unlessNaN(x, y, x.max(y))),
  /** The lesser of two numbers. Unlike `Math.min`, it ignores a NaN. */
  fmin: define((x: Num, y: Num) => float.unlessNaN(x, y, x.min(y))),
  /** `x % y`. */
  fmod: define(fmod, { host: (x, y) => x % y }),
  /** `[fraction, exponent]`, where `x` is `fraction * 2 ** exponent` and the fraction's size is in [1/2, 1). */
  frexp: [define(float.frexpFraction), define(float.frexpExponent, { result: "i32" })] as const,
  /** The binary exponent as an `i32`: the least for zero and NaN, and the greatest for Infinity. */
  ilogb: define(float.ilogb, { result: "i32" }),
  /** Whether `x` is neither infinite nor NaN. */
  isfinite: define(isFiniteNumber, { result: "bool", host: Number.isFinite }),
  /** Whether `x` is infinite. */
  isinf: define(isInfinite, { result: "bool", host: (x) => Math.abs(x) === Infinity }),
  /** Whether `x` is NaN. */
  isnan: define(isNotANumber, { result: "bool", host: Number.isNaN }),
  /** Whether `x` is finite and neither zero nor subnormal, in its own format. */
  isnormal: define(float.isNormal, { result: "bool", dependsOnFormat: true }),
  /** `x * 2 ** n`, for a whole `n`. */
  ldexp,
  /** log |Γ(x)|. */
  lgamma: define(lgamma),
  /** The binary exponent as a float. */
  logb: define(float.logb),
  /** `[fraction, whole]`, each with the sign of `x`. */
  modf: [define(float.fraction), trunc] as const,
  /** The nearest whole number, and the even one at a tie. */
  nearbyint: define((x: Num) => x.roundEven()),
  /** The neighbour of `x` in its own format, in the direction of `toward`. */
  nextafter: define(float.nextafter, { dependsOnFormat: true }),
  /** The standard normal distribution function. */
  phi: define(phi),
  /** The inverse of `phi`. */
  probit: define(probit),
  /** 1 / ∛x. */
  rcbrt: define(rcbrt, { host: (x) => 1 / Math.cbrt(x) }),
  /** `x` less the nearest multiple of `y`. */
  remainder: define(remainder, { host: hostRemainder }),
  /** The nearest whole number. Unlike `Math.round`, it takes a tie away from zero. */
  round: define(float.roundHalfAway, { host: (x) => (x < 0 ? -Math.round(-x) : Math.round(x)) }),
  /** 1 / √x. */
  rsqrt: define((x: Num) => x.sqrt().divInto(1), { host: (x) => 1 / Math.sqrt(x) }),
  /** The same as `ldexp`. */
  scalbn: ldexp,
  /** Whether the sign bit is set, as it is in -0. */
  signbit: define(hasSignBit, { result: "bool" }),
  /** `[sin(x), cos(x)]`. */
  sincos: [javaScriptFunctions.sin, javaScriptFunctions.cos] as const,
  /** sin(πx), exact at every multiple of 1/2. */
  sinpi: define(sinpi),
  /** The square root. */
  sqrt: define((x: Num) => x.sqrt(), { host: Math.sqrt }),
  /** tan(πx). */
  tanpi: define(tanpi),
  /** The gamma function: `tgamma(n + 1)` is n factorial. */
  tgamma: define(tgamma),
  /** `x` without its fraction. */
  trunc,
};
