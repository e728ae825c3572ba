// Numbers with about half as many bits again as their format, held as the sum of two floats.
//
// `pow` and its kin need them: an error in `y · log(x)` is magnified by the exponential. Every product
// that must be exact is of two half-width numbers, so fusing it with an addition changes nothing.

import type { PerFormat } from "./coefficients.ts";
import { constantsFor, leadingHalf } from "./float-bits.ts";
import type { Num } from "./num.ts";

export interface Extended {
  readonly high: Num;
  /** What rounding left out of `high`. */
  readonly low: Num;
}

export function extend(x: Num): Extended {
  return { high: x, low: x.like(0) };
}

export function extendedConstant(like: Num, table: PerFormat): Extended {
  const [high, ...rest] = constantsFor(like, table);
  return orderedSum(
    high!,
    rest.reduceRight((sum, part) => sum.add(part)),
  );
}

/** The exact sum, when `large` is zero or has an exponent no less than that of `small` (Dekker). */
export function orderedSum(large: Num, small: Num): Extended {
  const high = large.add(small);
  return { high, low: small.sub(high.sub(large)) };
}

/** The exact sum of any two floats (Knuth). */
export function exactSum(a: Num, b: Num): Extended {
  const high = a.add(b);
  const fromB = high.sub(a);
  return { high, low: a.sub(high.sub(fromB)).add(b.sub(fromB)) };
}

/** `large + small`, under the condition of {@link orderedSum}. */
export function plus(large: Extended, small: Extended): Extended {
  const { high, low } = orderedSum(large.high, small.high);
  return orderedSum(high, low.add(large.low).add(small.low));
}

export function times(a: Extended, b: Extended): Extended {
  const [aHead, bHead] = [leadingHalf(a.high), leadingHalf(b.high)];
  const [aRest, bRest] = [a.high.sub(aHead).add(a.low), b.high.sub(bHead).add(b.low)];
  return orderedSum(aHead.mul(bHead), aHead.mul(bRest).add(aRest.mul(b.high)));
}

/** Multiplies by a power of two, or by its negative. */
export function scaled({ high, low }: Extended, factor: Num | number): Extended {
  return { high: high.mul(factor), low: low.mul(factor) };
}
