// The functions of `Math` that are not operators of the IR, with JavaScript's own as their meaning.

import { define } from "../define.ts";
import { cosh, exp, expm1, sinh, tanh } from "../recipes/exponential.ts";
import { acosh, asinh, atanh, cbrt, log, log1p, log2, log10, pow } from "../recipes/logarithm.ts";
import { hypot, roundHalfUp, sign } from "../recipes/representation.ts";
import { acos, asin, atan, atan2, cos, sin, tan } from "../recipes/trigonometry.ts";

export const javaScriptFunctions = {
  /** The inverse cosine. */
  acos: define(acos, { host: Math.acos }),
  /** The inverse hyperbolic cosine. */
  acosh: define(acosh, { host: Math.acosh }),
  /** The inverse sine. */
  asin: define(asin, { host: Math.asin }),
  /** The inverse hyperbolic sine. */
  asinh: define(asinh, { host: Math.asinh }),
  /** The inverse tangent. */
  atan: define(atan, { host: Math.atan }),
  /** The angle of the point `(x, y)`. */
  atan2: define(atan2, { host: Math.atan2 }),
  /** The inverse hyperbolic tangent. */
  atanh: define(atanh, { host: Math.atanh }),
  /** The cube root. */
  cbrt: define(cbrt, { host: Math.cbrt }),
  /** The cosine. */
  cos: define(cos, { host: Math.cos }),
  /** The hyperbolic cosine. */
  cosh: define(cosh, { host: Math.cosh }),
  /** eˣ. */
  exp: define(exp, { host: Math.exp }),
  /** eˣ - 1, accurate near zero. */
  expm1: define(expm1, { host: Math.expm1 }),
  /** √(x² + y²), without overflow on the way. */
  hypot: define(hypot, { host: Math.hypot }),
  /** The natural logarithm. */
  log: define(log, { host: Math.log }),
  /** The logarithm to base 10. */
  log10: define(log10, { host: Math.log10 }),
  /** log(1 + x), accurate near zero. */
  log1p: define(log1p, { host: Math.log1p }),
  /** The logarithm to base 2. */
  log2: define(log2, { host: Math.log2 }),
  /** xʸ, as `Math.pow`. */
  pow: define(pow, { host: Math.pow }),
  /** The nearest whole number, and the one above at a tie. */
  round: define(roundHalfUp, { host: Math.round }),
  /** -1 or 1, or the argument if that is zero or NaN. */
  sign: define(sign, { host: Math.sign }),
  /** The sine. */
  sin: define(sin, { host: Math.sin }),
  /** The hyperbolic sine. */
  sinh: define(sinh, { host: Math.sinh }),
  /** The tangent. */
  tan: define(tan, { host: Math.tan }),
  /** The hyperbolic tangent. */
  tanh: define(tanh, { host: Math.tanh }),
};
