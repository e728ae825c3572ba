// Exact division of integers. Operands of one signedness use the machine's operation; a mixture is
// divided as magnitudes and given its sign afterwards. A dividend that may be past 32 bits takes a
// long division, which costs a test in the threads where it is not.

import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import { longQuotient, shortenDividend } from "../../math/library.ts";
import type { Lowering } from "../lowering/lowering.ts";
import type { Integer, Signedness } from "../values/value.ts";
import {
  combined,
  integer,
  isNegative,
  overflowOf,
  reportWrap,
  shadowOf,
  signedBits,
  unsignedBits,
  unwrapped,
  withPreciseShadow,
  wrappedToSigned,
} from "./integers.ts";
import { fits, I32, includes, isWide, magnitude, type Range, range, U32 } from "./range.ts";

export type Rounding = "trunc" | "floor" | "ceil" | "round";

export function roundedQuotient(lowering: Lowering, a: Integer, divisor: Integer, rounding: Rounding): Integer {
  const b = within32Bits(lowering, divisor);
  reportInexact(lowering, a);
  const bounds = quotientRange(a.range, b.range);
  const bitsFor = (x: Integer) =>
    ir.convert("i32", rounding === "round" ? nearestBits(lowering, x, b) : quotientBits(lowering, x, b, rounding));
  const bits = a.usually
    ? lowering.select(a.usually.when, bitsFor(integer(lowering, a.bits, a.usually.range)), bitsFor(a))
    : bitsFor(a);
  const shadow = () => {
    const ratio = ir.div(shadowOf(lowering, a), shadowOf(lowering, b));
    return lowering.select(ir.eq(b.bits, 0), ir.constant(lowering.float, 0), ratio);
  };
  const result = withPreciseShadow(lowering, integer(lowering, bits, bounds, signednessOf(a, b), shadow));
  return withSpecialCases(lowering, result, b, () => ir.div(unwrapped(lowering, a), unwrapped(lowering, b)));
}

/** The floor, plus one where what is left is at least half of the divisor. */
function nearestBits(lowering: Lowering, a: Integer, b: Integer): Expr {
  const floor = lowering.let(ir.convert("u32", quotientBits(lowering, a, b, "floor")));
  const rest = lowering.let(ir.sub(unsignedBits(a), ir.mul(floor, unsignedBits(b))));
  const left = negatedIf(lowering, isNegative(lowering, b), rest);
  const roundsUp = ir.and(ir.ge(left, ir.sub(sizeOf(lowering, b), left)), ir.ne(b.bits, 0));
  return ir.add(floor, ir.convert("u32", roundsUp));
}

function shiftedDown(lowering: Lowering, a: Integer, power: number): Expr {
  if (power === 0) return a.bits;
  if (!isWide(a.range)) return ir.shr(a.bits, power);
  const high = ir.convert("i32", overflowOf(lowering, a, "u32"));
  return ir.or(ir.shl(high, 32 - power), ir.convert("i32", ir.shr(unsignedBits(a), power)));
}

function quotientBits(lowering: Lowering, a: Integer, b: Integer, rounding: Exclude<Rounding, "round">): Expr {
  const power = powerOfTwo(b);
  const roundsDown = rounding === "floor" || (rounding === "trunc" && a.range.low >= 0);
  if (power !== undefined && roundsDown) return shiftedDown(lowering, a, power);

  const isNegativeResult = lowering.let(ir.xor(isNegative(lowering, a), isNegative(lowering, b)));
  const type = machineType(a, b);
  const operand = (value: Integer) => (type ? ir.convert(type, value.bits) : sizeOf(lowering, value));
  const [x, y] = [operand(a), operand(b)];
  let quotient = lowering.let(
    isLong(a) ? ir.call(longQuotient, x, ir.unary("abs", shadowOf(lowering, a)), y) : ir.div(x, y),
  );
  const staysTruncated = rounding === "trunc" || (rounding === "floor" && a.range.low >= 0 && b.range.low >= 0);
  if (!staysTruncated) {
    const roundsAway = rounding === "floor" ? isNegativeResult : ir.not(isNegativeResult);
    const isInexact = ir.and(ir.ne(ir.mul(quotient, y), x), ir.ne(y, 0));
    const step = ir.convert(type ?? "u32", ir.and(roundsAway, isInexact));
    quotient = lowering.let(type && rounding === "floor" ? ir.sub(quotient, step) : ir.add(quotient, step));
  }
  return type ? quotient : negatedIf(lowering, isNegativeResult, quotient);
}

/** JavaScript's `%`, whose sign is the dividend's. */
export function remainder(lowering: Lowering, dividend: Integer, divisor: Integer): Integer {
  const power = powerOfTwo(divisor);
  const b = power === 32 ? divisor : within32Bits(lowering, divisor);
  const most = Math.max(0, Math.min(magnitude(b.range) - 1, U32.high));
  const { low, high } = dividend.range;
  const bounds = range(Math.min(0, Math.max(low, -most)), Math.max(0, Math.min(high, most)));
  if (power !== undefined && low >= 0) {
    return integer(lowering, ir.and(signedBits(dividend), most), bounds, dividend.signedness);
  }
  // The remainder by a power of two depends on the low bits and the sign alone.
  const a = isLong(dividend) && power === undefined ? shortened(lowering, dividend, b) : dividend;
  const type = machineType(a, b);
  let result: Integer;
  if (type) {
    result = integer(lowering, ir.rem(ir.convert(type, a.bits), ir.convert(type, b.bits)), bounds, combined(a, b));
  } else {
    const size = sizeOf(lowering, a);
    const rest = lowering.let(power === undefined ? ir.rem(size, sizeOf(lowering, b)) : ir.and(size, most));
    result = withSign(lowering, rest, isNegative(lowering, a), bounds, signednessOf(a, b));
  }
  return withSpecialCases(lowering, result, b, () => ir.constant(lowering.float, NaN));
}

/** Whether a `u32` cannot hold the magnitude. */
function isLong(value: Integer): boolean {
  return magnitude(value.range) > U32.high;
}

/** A number that is not long, and leaves the same remainder as `a`. */
function shortened(lowering: Lowering, a: Integer, b: Integer): Integer {
  reportInexact(lowering, a);
  const short = ir.call(shortenDividend, signedBits(a), shadowOf(lowering, a), sizeOf(lowering, b));
  const bits = lowering.select(a.usually?.when ?? ir.bool(false), signedBits(a), short);
  if (fits(b.range, I32)) {
    // The maximum changes nothing, but tells later stages that the remainder is a safe index.
    const [known, bounds] = a.range.low >= 0 ? [ir.max(bits, 0), range(0, I32.high)] : [bits, I32];
    return integer(lowering, known, bounds, a.signedness);
  }
  if (a.range.low >= 0) return integer(lowering, bits, U32, "unsigned");
  const negative = isNegative(lowering, a);
  const size = negatedIf(lowering, negative, ir.convert("u32", bits));
  return withSign(lowering, size, negative, range(-U32.high, U32.high), "mixed");
}

function reportInexact(lowering: Lowering, dividend: Integer): void {
  if (!lowering.checks || magnitude(dividend.range) <= 2 ** 53) return;
  const shadow = shadowOf(lowering, dividend);
  lowering.faultIf(ir.not(ir.le(ir.unary("abs", shadow), 2 ** 53)), [
    "Integer overflow: about",
    shadow,
    "is past 2^53, where whole numbers are inexact in JavaScript too, so it cannot be divided exactly.",
    "Take the remainder of each factor first, wrap it with Math.imul, or compute in floats with amp.f32(x).",
  ]);
}

function powerOfTwo({ range: { low, high } }: Integer): number | undefined {
  const power = Math.round(Math.log2(low));
  return low === high && low > 0 && 2 ** power === low && power <= 32 ? power : undefined;
}

/** A divisor is used as an integer, so one that overflowed wraps here. */
function within32Bits(lowering: Lowering, divisor: Integer): Integer {
  if (!isLong(divisor)) return divisor;
  if (divisor.signedness === "signed") return wrappedToSigned(lowering, divisor);
  reportWrap(lowering, divisor, "i32");
  return divisor.range.low >= 0 ? integer(lowering, divisor.bits, U32, "unsigned") : divisor;
}

function machineType(a: Integer, b: Integer): "i32" | "u32" | undefined {
  if (fits(a.range, I32) && fits(b.range, I32)) return "i32";
  return fits(a.range, U32) && fits(b.range, U32) ? "u32" : undefined;
}

function signednessOf(a: Integer, b: Integer): Signedness {
  const signedness = combined(a, b);
  return signedness === "unsigned" && Math.min(a.range.low, b.range.low) < 0 ? "mixed" : signedness;
}

/** The low bits of the magnitude. */
function sizeOf(lowering: Lowering, value: Integer): Expr {
  return negatedIf(lowering, isNegative(lowering, value), unsignedBits(value));
}

function negatedIf(lowering: Lowering, condition: Expr, bits: Expr): Expr {
  return lowering.select(condition, ir.sub(0, bits), bits);
}

function withSign(lowering: Lowering, size: Expr, negative: Expr, bounds: Range, signedness: Signedness): Integer {
  const shadow = () => {
    const float = lowering.let(ir.convert(lowering.float, size));
    return lowering.select(negative, ir.unary("neg", float), float);
  };
  return integer(lowering, negatedIf(lowering, negative, size), bounds, signedness, shadow);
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
