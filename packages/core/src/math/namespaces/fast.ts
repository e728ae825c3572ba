// `amp.fast`: the GPU's own instructions, with whatever accuracy WGSL promises for them. Elsewhere the
// precise recipes are already about as short as any, so only `pow` and `log10` differ.

import { define } from "../define.ts";
import type { Num } from "../num.ts";
import { log2, roughPow } from "../recipes/logarithm.ts";
import { preciseFunctions as precise } from "./precise.ts";

function builtin<Definition>(definition: Definition, shaderBuiltin: string): Definition {
  return { ...definition, shaderBuiltin };
}

const sin = builtin(precise.sin, "sin");
const cos = builtin(precise.cos, "cos");

// The built-in `tanh` is left out: it may be computed from exponentials, which give NaN for a large argument.
const SHARED = [
  ...(["ceil", "fabs", "floor", "fmax", "fmin", "fmod", "frexp", "isfinite", "isinf", "isnan"] as const),
  ...(["ldexp", "modf", "round", "signbit", "sqrt", "tanh", "trunc"] as const),
];
const shared = Object.fromEntries(SHARED.map((name) => [name, precise[name]]));

export const fastFunctions = {
  ...(shared as Pick<typeof precise, (typeof SHARED)[number]>),
  /** The inverse cosine, for `x` in [-1, 1]. */
  acos: builtin(precise.acos, "acos"),
  /** The inverse sine, for `x` in [-1, 1]. */
  asin: builtin(precise.asin, "asin"),
  /** The inverse tangent. */
  atan: builtin(precise.atan, "atan"),
  /** The angle of the point `(x, y)`, where neither is zero. */
  atan2: builtin(precise.atan2, "atan2"),
  /** The cosine, best for `x` in [-π, π]. */
  cos,
  /** The hyperbolic cosine. */
  cosh: builtin(precise.cosh, "cosh"),
  /** eˣ. */
  exp: builtin(precise.exp, "exp"),
  /** 2ˣ. */
  exp2: builtin(precise.exp2, "exp2"),
  /** The natural logarithm of a positive `x`. */
  log: builtin(precise.log, "log"),
  /** The logarithm to base 10, which may miss a whole number at a power of ten. */
  log10: define((x: Num) => log2(x).mul(Math.LN2 / Math.LN10), { host: Math.log10 }),
  /** The logarithm to base 2 of a positive `x`. */
  log2: builtin(precise.log2, "log2"),
  /** xʸ for a positive `x`. */
  pow: define(roughPow, { host: Math.pow, shaderBuiltin: "pow" }),
  /** 1 / √x for a positive `x`. */
  rsqrt: builtin(precise.rsqrt, "inverseSqrt"),
  /** The sine, best for `x` in [-π, π]. */
  sin,
  /** `[sin(x), cos(x)]`. */
  sincos: [sin, cos] as const,
  /** The hyperbolic sine. */
  sinh: builtin(precise.sinh, "sinh"),
  /** The tangent, best for `x` in [-π, π]. */
  tan: builtin(precise.tan, "tan"),
};
