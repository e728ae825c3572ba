// Functions in 60-digit decimal arithmetic, by their textbook series. They are the source of the math
// library's coefficients and the oracle for its double-precision results.

import { Decimal } from "decimal.js";

export const Exact = Decimal.clone({ precision: 60 });
export const PI = Exact.acos(-1);
const ROOT_PI = PI.sqrt();

/** The value of a double itself, where `new Decimal(x)` takes its shortest spelling. */
export function exactly(x: number): Decimal {
  if (x === 0 || !Number.isFinite(x)) return new Exact(x);
  const exponent = Math.max(Math.floor(Math.log2(Math.abs(x))) - 53, -1074);
  return new Exact(BigInt(x / 2 ** exponent).toString()).mul(Exact.pow(2, exponent));
}

export function erf(x: Decimal): Decimal {
  if (x.abs().gt(5)) return erfc(x.abs()).neg().add(1).mul(x.s);
  const square = x.mul(x);
  let sum = x;
  for (let n = 1, term = x; term.abs().gt(sum.abs().mul(1e-55)); n++) {
    term = term.mul(square).div(n + 0.5);
    sum = sum.add(term);
  }
  return sum.mul(square.neg().exp()).mul(2).div(ROOT_PI);
}

export function erfc(x: Decimal): Decimal {
  if (x.lte(5)) return erf(x).neg().add(1);
  let fraction = x;
  for (let n = 80; n > 0; n--) fraction = x.add(Exact.div(n / 2, fraction));
  return x.mul(x).neg().exp().div(fraction).div(ROOT_PI);
}

/** Newton's method on the logarithm of erfc, which is concave. */
export function erfcinv(c: Decimal): Decimal {
  if (c.gt(1)) return erfcinv(Exact.sub(2, c)).neg();
  let x = c.ln().neg().sqrt();
  for (let round = 0; round < 30; round++) {
    const value = erfc(x);
    const step = value.div(c).ln().mul(value).mul(x.mul(x).exp()).mul(ROOT_PI).div(2);
    x = x.add(step);
    if (step.abs().lte(x.mul(1e-20))) break;
  }
  return x;
}

const BERNOULLI = [1, 6, -1, 30, 1, 42, -1, 30, 5, 66, -691, 2730, 7, 6, -3617, 510, 43867, 798, -174611, 330];

/** log |Γ(x)|: Stirling's series, after stepping up past 60 or reflecting. */
export function lgamma(x: Decimal): Decimal {
  if (x.isNegative())
    return PI.div(sinpi(x).abs())
      .ln()
      .sub(lgamma(Exact.sub(1, x)));
  let [z, product] = [x, new Exact(1)];
  for (; z.lt(60); z = z.add(1)) product = product.mul(z);
  let sum = z.sub(0.5).mul(z.ln()).sub(z).add(PI.mul(2).ln().div(2));
  for (let n = 2; n <= BERNOULLI.length; n += 2) {
    sum = sum.add(Exact.div(BERNOULLI[n - 2]!, z.pow(n - 1).mul(BERNOULLI[n - 1]! * n * (n - 1))));
  }
  return sum.sub(product.ln());
}

export function sinpi(x: Decimal): Decimal {
  return x.mod(2).mul(PI).sin();
}

const Wide = Decimal.clone({ precision: 400 });
const TURN = Wide.acos(-1).mul(2);

/** The double `x` less whole turns, with enough digits for the largest. */
export function withinTurn(x: number): Decimal {
  const whole = Math.trunc(x);
  return new Exact(new Wide(BigInt(whole).toString()).mod(TURN)).add(exactly(x - whole));
}
