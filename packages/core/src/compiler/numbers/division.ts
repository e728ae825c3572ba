// Exact division of integers. Operands of one signedness use the machine's operation; a mixture is
// divided as magnitudes and given its sign afterwards.

import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import type { Integer } from "../values/value.ts";
import {
  combined,
  integer,
  isNegative,
  reportWrap,
  signedBits,
  unsignedBits,
  unwrapped,
  wrappedToSigned,
} from "./integers.ts";
import { fits, I32, includes, isWide, magnitude, type Range, range, U32 } from "./range.ts";

type Rounding = "trunc" | "floor" | "ceil";

export function roundedQuotient(lowering: Lowering, dividend: Integer, divisor: Integer, rounding: Rounding): Integer {
  const [a, b] = operands(lowering, dividend, divisor);
  const bounds = quotientRange(a.range, b.range);
  const power = powerOfTwo(b);
  if (power !== undefined && !isWide(a.range) && (rounding === "floor" || (rounding === "trunc" && a.range.low >= 0))) {
    return integer(lowering, ir.shr(a.bits, power), bounds, a.signedness);
  }

  const isNegativeResult = lowering.let(ir.xor(isNegative(lowering, a), isNegative(lowering, b)));
  const type = machineType(a, b);
  const [x, y] = type ? [ir.convert(type, a.bits), ir.convert(type, b.bits)] : magnitudes(lowering, a, b);
  let quotient = lowering.let(ir.div(x, y));
  const staysTruncated = rounding === "trunc" || (rounding === "floor" && bounds.low >= 0);
  if (!staysTruncated) {
    const roundsAway = rounding === "floor" ? isNegativeResult : ir.not(isNegativeResult);
    const isInexact = ir.and(ir.ne(ir.mul(quotient, y), x), ir.ne(y, 0));
    const step = ir.convert(quotient.type as "i32" | "u32", ir.and(roundsAway, isInexact));
    quotient = lowering.let(type && rounding === "floor" ? ir.sub(quotient, step) : ir.add(quotient, step));
  }
  // The one quotient of `i32`s that overflows is -2^31 / -1.
  const shadow = () => {
    const overflows = ir.and(ir.eq(x, I32.low), ir.eq(y, -1));
    return ir.select(overflows, -I32.low, ir.convert(lowering.float, quotient));
  };
  const result = type
    ? { ...integer(lowering, quotient, bounds, combined(a, b), shadow), isShadowPrecise: true }
    : withSign(lowering, quotient, isNegativeResult, bounds);
  return withSpecialCases(lowering, result, b, () => ir.div(unwrapped(lowering, a), unwrapped(lowering, b)));
}

/** JavaScript's `%`, whose sign is the dividend's. */
export function remainder(lowering: Lowering, dividend: Integer, divisor: Integer): Integer {
  const power = powerOfTwo(divisor);
  if (power !== undefined && dividend.range.low >= 0) {
    const mask = 2 ** power - 1;
    return integer(lowering, ir.and(signedBits(dividend), mask), range(0, mask), dividend.signedness);
  }
  const [a, b] = operands(lowering, dividend, divisor);
  const most = Math.max(0, Math.min(magnitude(b.range) - 1, U32.high));
  const bounds = range(Math.min(0, Math.max(a.range.low, -most)), Math.max(0, Math.min(a.range.high, most)));
  const type = machineType(a, b);
  let result: Integer;
  if (type) {
    result = integer(lowering, ir.rem(ir.convert(type, a.bits), ir.convert(type, b.bits)), bounds, combined(a, b));
  } else {
    const [x, y] = magnitudes(lowering, a, b);
    result = withSign(lowering, lowering.let(power === 32 ? x : ir.rem(x, y)), isNegative(lowering, a), bounds);
  }
  return withSpecialCases(lowering, result, b, () => ir.constant(lowering.float, NaN));
}

function powerOfTwo({ range: { low, high } }: Integer): number | undefined {
  const power = Math.round(Math.log2(low));
  return low === high && low > 0 && 2 ** power === low && power <= 32 ? power : undefined;
}

/** Division uses its operands as integers, so one that overflowed wraps here. */
function operands(lowering: Lowering, a: Integer, b: Integer): [Integer, Integer] {
  if (machineType(a, b)) return [a, b];
  const narrow = (value: Integer) => {
    if (value.signedness === "signed") return wrappedToSigned(lowering, value);
    if (!isWide(value.range) || powerOfTwo(value) === 32) return value;
    reportWrap(lowering, value, "i32");
    return value.range.low >= 0 ? integer(lowering, value.bits, U32, "unsigned") : value;
  };
  return [narrow(a), narrow(b)];
}

function machineType(a: Integer, b: Integer): "i32" | "u32" | undefined {
  if (fits(a.range, I32) && fits(b.range, I32)) return "i32";
  return fits(a.range, U32) && fits(b.range, U32) ? "u32" : undefined;
}

function magnitudes(lowering: Lowering, a: Integer, b: Integer): [Expr, Expr] {
  const absolute = (value: Integer) =>
    lowering.select(isNegative(lowering, value), ir.sub(0, unsignedBits(value)), unsignedBits(value));
  return [absolute(a), absolute(b)];
}

function withSign(lowering: Lowering, size: Expr, negative: Expr, bounds: Range): Integer {
  const shadow = () => {
    const float = lowering.let(ir.convert(lowering.float, size));
    return lowering.select(negative, ir.unary("neg", float), float);
  };
  return integer(lowering, lowering.select(negative, ir.sub(0, size), size), bounds, "mixed", shadow);
}

function quotientRange(a: Range, b: Range): Range {
  if (b.low > 0) return range(Math.min(0, Math.floor(a.low / b.low)), Math.max(0, Math.ceil(a.high / b.low)));
  return b.low === 0 ? range(Math.min(0, a.low), Math.max(0, a.high)) : range(-magnitude(a), magnitude(a));
}

/** Dividing by zero gives 0 as an integer, and what JavaScript gives as a float. */
function withSpecialCases(lowering: Lowering, result: Integer, divisor: Integer, byZero: () => Expr): Integer {
  if (!includes(divisor.range, 0)) return result;
  return { ...result, nonFinite: lowering.select(ir.eq(divisor.bits, 0), byZero(), ir.constant(lowering.float, 0)) };
}
