// The error function, the normal distribution and their inverses. `coefficients.ts` gives each form.

import { ERF, ERFC, ERFINV, ERFINV_TAIL } from "../coefficients.ts";
import { extend, scaled, times } from "../extended.ts";
import { copySign, exceeds, hasSignBit, isZero, polynomial } from "../float-bits.ts";
import { type Num, rarely } from "../num.ts";
import { expExtended } from "./exponential.ts";
import { log } from "./logarithm.ts";

/** `erf(x)` for `|x|` up to 1. */
function nearZero(x: Num): Num {
  const excess = polynomial(x.mul(x), ERF);
  // For a tiny `x`, `x · excess` would be subnormal, which a GPU may take for zero.
  return exceeds(x, 2 ** -100).select(x.add(x.mul(excess)), x.mul(2 / Math.sqrt(Math.PI)));
}

/** `erfc(|x| √k)` from 1/2 up, for `k` of 1 or 1/2. The exponent comes from `x` itself, so rounding √k does no harm. */
function tail(x: Num, k: number): Num {
  const size = x.abs().mul(Math.sqrt(k));
  const q = size.sub(3).div(size.add(3));
  const factor = polynomial(q, ERFC).add(1).div(size.mul(2).add(1));
  return expExtended(scaled(times(extend(x), extend(x)), -k), x.mul(x).mul(-k), factor);
}

/** `erfc(x √k)`. */
function complement(x: Num, k: number): Num {
  const [argument, far] = [x.mul(Math.sqrt(k)), tail(x, k)];
  return exceeds(argument, 0.5).select(hasSignBit(x).select(far.subFrom(2), far), nearZero(argument).subFrom(1));
}

export function erf(x: Num): Num {
  return copySign(exceeds(x, 1).select(tail(x, 1).subFrom(1), nearZero(x)), x);
}

export function erfc(x: Num): Num {
  return complement(x, 1);
}

export function phi(x: Num): Num {
  return complement(x.neg(), 0.5).mul(0.5);
}

/** `erfinv(y)`, given `1 - y²` too, which the caller knows more exactly. */
function inverse(y: Num, gap: Num): Num {
  const w = log(gap).neg();
  const central = polynomial(w.sub(3.125), ERFINV).add(w.mul(0.25)).add(0.875).mul(y);
  const [x] = rarely(exceeds(w, 6.25), [central], () => {
    const root = w.sqrt();
    const size = root.add(root.mul(polynomial(root.sqrt().divInto(1).sub(0.40625), ERFINV_TAIL)));
    return [copySign(isZero(gap).select(Infinity, size), y)];
  });
  return x;
}

export function erfinv(y: Num): Num {
  return inverse(y, y.subFrom(1).mul(y.add(1)));
}

export function erfcinv(c: Num): Num {
  return inverse(c.subFrom(1), c.mul(c.subFrom(2)));
}

export function probit(p: Num): Num {
  return inverse(p.mul(2).sub(1), p.mul(4).mul(p.subFrom(1))).mul(Math.SQRT2);
}
