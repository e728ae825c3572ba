// Exact remainders. `a - trunc(a / b) · b` is wrong once the product rounds, so this is long division
// whose quotient digits have half of the format's bits, and whose products are therefore exact.

import {
  copySign,
  decompose,
  exceeds,
  flipSign,
  formatOf,
  highWord,
  isFiniteNumber,
  isNotANumber,
  isOrdinary,
  isZero,
  leadingHalf,
  powerOfTwo,
  scale,
} from "../float-bits.ts";
import { type Num, rarely, repeat } from "../num.ts";

function digitBits(x: Num): number {
  return Math.floor(formatOf(x).precision / 2) - 1;
}

/** `a % b` for `a` from `b / 2` up to one digit times `b`. Rounding the quotient forgives an inexact division. */
function divideOnce(a: Num, b: Num): Num {
  const quotient = a.div(b).roundEven();
  const head = leadingHalf(b);
  const rest = a.sub(quotient.mul(head)).sub(quotient.mul(b.sub(head)));
  return rest.lt(0).select(rest.add(b), rest);
}

/** Works on significands, so that nothing overflows or underflows on the way. */
function divideInFull(a: Num, b: Num): Num {
  const [dividend, divisor] = [decompose(a), decompose(b)];
  const divides = isOrdinary(a).and(isOrdinary(b)).and(exceeds(b, a).not());
  const [rest] = repeat(
    [dividend.significand, divides.select(dividend.exponent.sub(divisor.exponent), 0)],
    ([rest, bitsLeft]) => {
      const bits = bitsLeft.min(digitBits(a));
      return [divideOnce(rest.mul(powerOfTwo(a, bits)), divisor.significand), bitsLeft.sub(bits)];
    },
    ([, bitsLeft]) => bitsLeft.eq(0),
  );
  const isUndefined = isFiniteNumber(a).not().or(isZero(b)).or(isNotANumber(b));
  return isUndefined.select(NaN, divides.select(scale(rest, divisor.exponent), a));
}

/** JavaScript's `%`. */
export function fmod(x: Num, y: Num): Num {
  const [a, b] = [x.abs(), y.abs()];
  const isExtreme = exceeds(b, 2 ** 60).or(exceeds(b, 2 ** -60).not());
  const isLong = exceeds(a, b.mul(2 ** (digitBits(a) + 1)));
  const [rest] = rarely(isExtreme.or(isLong), [a.lt(b).select(a, divideOnce(a, b))], () => [divideInFull(a, b)]);
  return copySign(rest, x);
}

/** IEEE 754's remainder, whose quotient is rounded to the nearest, and to even at a tie. */
export function remainder(x: Num, y: Num): Num {
  const b = y.abs();
  const rest = fmod(x.abs(), b.mul(2));
  const once = rest.sub(b);
  const nearest = rest
    .mul(2)
    .gt(b)
    .select(once.mul(2).ge(b).select(once.sub(b), once), rest);
  return flipSign(nearest, highWord(x));
}

export function hostRemainder(x: number, y: number): number {
  const b = Math.abs(y);
  let rest = Math.abs(x) % (2 * b);
  if (2 * rest > b) rest -= 2 * (rest - b) >= b ? 2 * b : b;
  return x < 0 || Object.is(x, -0) ? -rest : rest;
}

/** JavaScript's `x | 0`. */
export function wrapToInt32(x: Num): Num {
  const [wrapped] = rarely(exceeds(x, 2 ** 31 - 128), [x.to("i32")], () => {
    const whole = x.trunc();
    const rest = whole.sub(
      whole
        .mul(2 ** -32)
        .roundEven()
        .mul(2 ** 32),
    );
    return [isFiniteNumber(x).select(rest.lt(2 ** 31).select(rest.to("i32"), -(2 ** 31)), 0)];
  });
  return wrapped;
}
