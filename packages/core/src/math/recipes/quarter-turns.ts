// Writes an angle as a whole number of quarter turns and a rest of at most π/4.
//
// A modest angle has the multiple of π/2 taken off in parts whose products are exact (Cody and Waite).
// A larger one is multiplied by 2/π digit by digit, skipping the digits that only add whole turns
// (Payne and Hanek). Both keep the rest accurate however close the angle is to a multiple.

import { HALF_PI, TWO_OVER_PI } from "../coefficients.ts";
import { extend, extendedConstant, orderedSum, times } from "../extended.ts";
import {
  constantsFor,
  exceeds,
  formatOf,
  highWord,
  isFiniteNumber,
  isSingle,
  powerOfTwo,
  smallInteger,
} from "../float-bits.ts";
import { type Num, rarely } from "../num.ts";

/** Only the last two bits of the `i32` `count` matter. */
export type QuarterTurns = readonly [count: Num, rest: Num];

/** For an angle that is not negative. */
export function quarterTurns(angle: Num): QuarterTurns {
  const count = angle.mul(2 / Math.PI).roundEven();
  const rest = constantsFor(angle, HALF_PI).reduce((left, part) => left.sub(count.mul(part)), angle);
  return rarely(exceeds(angle, isSingle(angle) ? 6400 : 1e7), [smallInteger(count), rest], () => reduceLarge(angle));
}

/** For the angle `π · x`, where `x` is not negative. */
export function quarterTurnsOfPiTimes(x: Num): QuarterTurns {
  const withinTurn = x.sub(x.mul(0.5).floor().mul(2));
  const count = withinTurn.mul(2).roundEven();
  return [smallInteger(count), withinTurn.sub(count.mul(0.5)).mul(Math.PI)];
}

/** Five products of such digits fit in an `i32`. */
const DIGIT_BITS = 14;
const BASE = 2 ** DIGIT_BITS;
/** How many digits the angle may have after the point. */
const FRACTION_DIGITS = 3;

function reduceLarge(angle: Num): QuarterTurns {
  const { precision, bias, shift } = formatOf(angle);
  const placeOffset = FRACTION_DIGITS * DIGIT_BITS - (precision - 1);
  const lowestBit = highWord(angle)
    .shr(shift)
    .sub(bias - placeOffset);
  // The division by DIGIT_BITS is a multiplication, which has a vector form.
  const place = lowestBit.mul(Math.ceil(2 ** 16 / DIGIT_BITS)).shr(16);
  const whole = angle.mul(powerOfTwo(angle, place.subFrom(FRACTION_DIGITS).mul(DIGIT_BITS)));
  const digits = digitsOf(whole, Math.ceil((precision - 1) / DIGIT_BITS) + 1);

  // Enough for a full significand after the most cancellation that any float of the format meets.
  const columnCount = isSingle(angle) ? 7 : 11;
  const table = [...Array(FRACTION_DIGITS + 1).fill(0), ...TWO_OVER_PI];
  const window = slide(table, place, Math.floor((bias + placeOffset) / DIGIT_BITS), digits.length + columnCount - 1);
  const columns = Array.from({ length: columnCount }, (_, column) =>
    digits.map((digit, k) => digit.mul(window[k + column]!)).reduce((sum, product) => sum.add(product)),
  );

  // Half a quarter turn goes in before the carries and comes out after, which rounds to the nearest.
  columns[1] = columns[1]!.add(BASE / 2);
  for (let column = columnCount - 1; column > 0; column--) {
    columns[column - 1] = columns[column - 1]!.add(columns[column]!.shr(DIGIT_BITS));
    columns[column] = columns[column]!.and(BASE - 1);
  }
  columns[1] = columns[1].sub(BASE / 2);

  const [first, ...others] = columns.slice(1).map((digit, k) => digit.to(angle).mul(BASE ** -(k + 1)));
  const fraction = others.reduce((total, term) => {
    const { high, low } = orderedSum(total.high, term);
    return { high, low: low.add(total.low) };
  }, extend(first!));
  const rest = times(fraction, extendedConstant(angle, HALF_PI)).high;
  return [columns[0]!, isFiniteNumber(angle).select(rest, NaN)];
}

/** The digits of a whole float as `i32`s, least significant first. */
function digitsOf(whole: Num, count: number): Num[] {
  const heads = Array.from({ length: count }, (_, k) => whole.mul(BASE ** -k).floor());
  return heads.map((head, k) => smallInteger(k + 1 < count ? head.sub(heads[k + 1]!.mul(BASE)) : head));
}

/** `length` entries of `table` from `start`, by one conditional shift for each bit of `start`. */
function slide(table: readonly number[], start: Num, lastStart: number, length: number): Num[] {
  let entries = table.slice(0, lastStart + length).map((entry) => start.like(entry));
  for (let step = 2 ** Math.floor(Math.log2(lastStart)); step >= 1; step /= 2) {
    const [before, isSet] = [entries, start.and(step).ne(0)];
    entries = before
      .slice(0, length + step - 1)
      .map((entry, k) => (k + step < before.length ? isSet.select(before[k + step]!, entry) : entry));
  }
  return entries;
}
