// `+ - * / % **` and negation. Literals are folded in double precision, integers stay integers,
// and anything beside a float is a float.

import * as ir from "../../ir/build.ts";
import type { Expr, MathFunction } from "../../ir/nodes.ts";
import { hostOperators } from "../../language/host-operators.ts";
import { floatRemainder, mathLibrary, power } from "../../math/library.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { type Integer, literal, type Num } from "../values/value.ts";
import { callMath, float, toFloat } from "./conversions.ts";
import { remainder } from "./division.ts";
import { asInteger, asIntegers, bitsType, combined, integer, shadowOf, signedBits, unwrapped } from "./integers.ts";
import { fits, I32, isTiny, isWide, magnitude, negated, product, range, sum } from "./range.ts";
import { usualCase } from "./small-factors.ts";
import { withLowBits } from "./whole-floats.ts";

export type ArithmeticOperator = "+" | "-" | "*" | "/" | "%" | "**";

const operations = { "+": ir.add, "-": ir.sub, "*": ir.mul };

const LARGEST_UNROLLED_POWER = 8;

export function arithmetic(lowering: Lowering, operator: ArithmeticOperator, a: Num, b: Num): Num {
  if (a.kind === "literal" && b.kind === "literal") return literal(hostOperators[operator](a.value, b.value));
  if (operator === "**") return raise(lowering, a, b);
  if (operator === "/") {
    const quotient = float(lowering, ir.div(toFloat(lowering, a), toFloat(lowering, b)));
    return a.kind === "float" || b.kind === "float" || isHuge(b) ? quotient : { ...quotient, ratio: [a, b] };
  }
  const needsFloats = operator === "%" && isHuge(b) && !keepsLowBits(b);
  const integers = needsFloats ? undefined : asIntegers(lowering, a, b);
  if (operator === "%") {
    return integers ? remainder(lowering, ...integers) : (callMath(lowering, floatRemainder, [a, b]) as Num);
  }
  if (integers) return integerArithmetic(lowering, operator, ...integers);
  const result = float(lowering, operations[operator](toFloat(lowering, a), toFloat(lowering, b)));
  return withLowBits(lowering, result, [a, b], operations[operator]);
}

/** A literal beyond 32 bits, which integer division cannot take as its divisor. */
function isHuge(operand: Num): boolean {
  return operand.kind === "literal" && isWide(range(operand.value, operand.value));
}

function keepsLowBits(divisor: Num): boolean {
  return divisor.kind === "literal" && divisor.value === 2 ** 32;
}

function integerArithmetic(lowering: Lowering, operator: "+" | "-" | "*", a: Integer, b: Integer): Integer {
  const bounds = operator === "*" ? productRange(a, b) : sum(a.range, operator === "+" ? b.range : negated(b.range));
  const signedness = combined(a, b);
  const type = bitsType(bounds, signedness) === "u32" && signedness !== "signed" ? "u32" : "i32";
  const apply = operations[operator];
  const bits = apply(ir.convert(type, a.bits), ir.convert(type, b.bits));
  const result = integer(lowering, bits, bounds, signedness, () => apply(shadowOf(lowering, a), shadowOf(lowering, b)));
  // Nothing cancels in a product, nor beside a tiny term, so those shadows need no correction.
  const isShadowPrecise = operator === "*" ? !a.shadow && !b.shadow : a.isShadowPrecise && isTiny(b.range);
  const isUnlikeAnIndex = (operator === "*" && isSquare(a, b)) || [a, b].every(fillsAWord);
  const comparesUnwrapped = a.comparesUnwrapped || b.comparesUnwrapped || isUnlikeAnIndex;
  const usually = result.shadow && usualCase(lowering, operator, a, b);
  return { ...result, isShadowPrecise, usually, comparesUnwrapped, nonFinite: nonFiniteOf(lowering, operator, a, b) };
}

function nonFiniteOf(lowering: Lowering, operator: "+" | "-" | "*", a: Integer, b: Integer): Expr | undefined {
  if (!a.nonFinite && !b.nonFinite) return undefined;
  const zero = ir.constant(lowering.float, 0);
  const [x, y] = [a.nonFinite ?? zero, b.nonFinite ?? zero];
  if (operator !== "*") return b.nonFinite ? lowering.let(operations[operator](x, y)) : x;
  return lowering.select(ir.eq(ir.add(x, y), 0), zero, ir.mul(unwrapped(lowering, a), unwrapped(lowering, b)));
}

function productRange(a: Integer, b: Integer) {
  const bounds = product(a.range, b.range);
  return isSquare(a, b) ? range(0, bounds.high) : bounds;
}

function isSquare(a: Integer, b: Integer): boolean {
  return a.bits === b.bits && a.shadow === b.shadow;
}

function fillsAWord(value: Integer): boolean {
  return !value.shadow && magnitude(value.range) >= I32.high;
}

export function negate(lowering: Lowering, x: Num): Num {
  if (x.kind === "literal") return literal(-x.value);
  const whole = asInteger(lowering, x);
  if (whole) {
    const shadow = () => ir.sub(0, shadowOf(lowering, whole));
    const signedness = whole.signedness === "signed" ? "signed" : "mixed";
    const result = integer(lowering, ir.unary("neg", signedBits(whole)), negated(whole.range), signedness, shadow);
    return { ...result, nonFinite: whole.nonFinite && lowering.let(ir.sub(0, whole.nonFinite)) };
  }
  const result = float(lowering, ir.unary("neg", toFloat(lowering, x)));
  if (x.kind === "float" && x.ratio) return { ...result, ratio: [negate(lowering, x.ratio[0]), x.ratio[1]] };
  return withLowBits(lowering, result, [x], (bits) => ir.unary("neg", bits));
}

function raise(lowering: Lowering, base: Num, exponent: Num): Num {
  if (exponent.kind === "literal") {
    const { value } = exponent;
    if (value === 0) return literal(1);
    if (value === 0.5) return squareRootAsPower(lowering, base);
    if (Number.isInteger(value) && Math.abs(value) <= LARGEST_UNROLLED_POWER) {
      const factor = value > 0 ? base : float(lowering, ir.div(1, toFloat(lowering, base)));
      return repeatedProduct(lowering, factor, Math.abs(value));
    }
  }
  const shift = base.kind === "literal" && base.value === 2 ? asInteger(lowering, exponent) : undefined;
  if (shift && fits(shift.range, range(0, 30))) {
    return integer(lowering, ir.shl(1, shift.bits), range(1, 2 ** shift.range.high));
  }
  if (shift && fits(shift.range, I32)) {
    return callMath(lowering, mathLibrary.precise.get("ldexp") as MathFunction, [literal(1), shift]) as Num;
  }
  return callMath(lowering, power, [base, exponent]) as Num;
}

function repeatedProduct(lowering: Lowering, base: Num, times: number): Num {
  if (times === 1) return base;
  const half = repeatedProduct(lowering, base, times >> 1);
  const square = arithmetic(lowering, "*", half, half);
  return times % 2 === 0 ? square : arithmetic(lowering, "*", square, base);
}

// Unlike a square root, the power is positive for -0 and for -Infinity.
function squareRootAsPower(lowering: Lowering, base: Num): Num {
  const x = toFloat(lowering, base);
  return float(lowering, ir.unary("abs", ir.select(ir.eq(x, -Infinity), x, ir.unary("sqrt", x))));
}
