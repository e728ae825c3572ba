// From any value to the number, the truth or the index that JavaScript would make of it.

import * as ir from "../../ir/build.ts";
import type { Expr, MathFunction } from "../../ir/nodes.ts";
import { toInt32 } from "../../math/library.ts";
import type { Lowering } from "../lowering/lowering.ts";
import {
  booleanFlagOf,
  describe,
  type Float,
  type Integer,
  isNumber,
  literal,
  type Num,
  type Value,
} from "../values/value.ts";
import { type Rounding, roundedQuotient } from "./division.ts";
import { anyInteger, asInteger, asIntegers, integer, reportWrap, signedBits, unwrapped } from "./integers.ts";
import { fits, I32, range, U32 } from "./range.ts";
import { lowBitsBelow } from "./whole-floats.ts";

/** A value that may be `undefined` or `null`, taken as the value it otherwise is. With checks, absence is a fault. */
export function present(lowering: Lowering, value: Value): Value {
  if (value.kind !== "choice" || value.whenFalse.kind !== "absent") return value;
  const absence = value.whenFalse.isNull ? "null or undefined" : value.whenFalse.value;
  lowering.faultIf(ir.not(value.condition), [`This value is ${absence}, and is used as if it were not.`]);
  return present(lowering, value.whenTrue);
}

export function isBooleanIn(value: Value): Expr {
  return booleanFlagOf(value) ?? ir.bool(value.kind === "boolean");
}

export function isNullIn(lowering: Lowering, value: Value): Expr {
  return holds(
    lowering,
    value,
    (one) => (one.kind === "absent" && one.isNull) || ir.bool(one.kind === "absent" && one.value === null),
  );
}

/** Whether a value is a number as it stands, without being converted to one. */
export function isNumberIn(lowering: Lowering, value: Value): Expr {
  return holds(lowering, value, (one) => (isNumber(one) ? lowering.not(isBooleanIn(one)) : ir.bool(false)));
}

/** Tests whichever value the run chooses. */
export function holds(lowering: Lowering, value: Value, test: (chosen: Value) => Expr): Expr {
  if (value.kind !== "choice") return test(value);
  return lowering.select(
    value.condition,
    holds(lowering, value.whenTrue, test),
    holds(lowering, value.whenFalse, test),
  );
}

export function toNumber(lowering: Lowering, given: Value): Num {
  const value = present(lowering, given);
  if ("isBoolean" in value && value.isBoolean) return { ...value, isBoolean: undefined };
  if (isNumber(value)) return value;
  if (value.kind === "boolean") {
    const { expr } = value;
    return expr.kind === "constant" ? literal(expr.value) : integer(lowering, ir.convert("i32", expr), range(0, 1));
  }
  return lowering.fail(`Expected a number, got ${describe(value)}.${adviceOn(value)}`);
}

function adviceOn(value: Value): string {
  if (value.kind === "view") return ` Index it in every dimension: ${value.name}${"[i]".repeat(value.extents.length)}.`;
  if (value.kind === "closure") return " Call it.";
  if (value.kind === "absent") return value.cause ? "" : " Check for a missing argument, assignment or `return`.";
  if (value.kind !== "compound") return "";
  if (value.form === "vector") return " Vectors have methods in place of operators: v.add(w), v.mul(2).";
  if (value.form === "object") return " Pick one of its fields.";
  return " Take its items apart: a kernel's index is a list, as in ([i], captures) => ...";
}

export function float(lowering: Lowering, expr: Expr): Float {
  if (expr.type === "f64") lowering.useDoubles();
  return { kind: "float", expr: lowering.let(ir.convert(lowering.float, expr)) };
}

export function toFloat(lowering: Lowering, number: Num): Expr {
  switch (number.kind) {
    case "literal":
      return ir.constant(lowering.float, number.value);
    case "captured":
      if (number.isDouble) lowering.useDoubles();
      return number.asFloat(lowering.float);
    case "integer":
      return unwrapped(lowering, number);
    case "float":
      return number.expr;
  }
}

export function toTruth(lowering: Lowering, value: Value): Expr {
  switch (value.kind) {
    case "boolean":
      return value.expr;
    case "literal":
      return ir.bool(Boolean(value.value));
    case "absent":
      return ir.bool(false);
    case "integer":
      return lowering.let(ir.ne(value.shadow ? unwrapped(lowering, value) : value.bits, 0));
    case "captured":
    case "float":
      return lowering.let(ir.gt(ir.unary("abs", toFloat(lowering, value)), 0));
    case "choice":
      return lowering.select(value.condition, toTruth(lowering, value.whenTrue), toTruth(lowering, value.whenFalse));
    default:
      return ir.bool(true);
  }
}

/** A quotient of integers, rounded exactly, or `undefined` for any other number. */
export function exactQuotient(lowering: Lowering, x: Num, rounding: Rounding): Integer | undefined {
  const operands = x.kind === "float" && x.ratio && asIntegers(lowering, ...x.ratio);
  return operands ? roundedQuotient(lowering, ...operands, rounding) : undefined;
}

/** An integer with the low 32 bits that JavaScript's ToInt32 gives. */
export function truncated(lowering: Lowering, number: Num): Integer {
  const whole = asInteger(lowering, number) ?? exactQuotient(lowering, number, "trunc");
  if (whole) return whole;
  if (number.kind === "literal") return asInteger(lowering, literal(number.value | 0))!;
  if (number.kind === "float" && number.lowBits)
    return anyInteger(lowering, lowBitsBelow(lowering, number, 2 ** 63, 0));
  return anyInteger(lowering, ir.call(toInt32, toFloat(lowering, number)));
}

/** `x | 0` or `x >>> 0`: a wrap that the code asked for. */
export function wrapTo(lowering: Lowering, number: Num, type: "i32" | "u32"): Integer {
  const { bits, range: bounds } = truncated(lowering, number);
  const all = type === "i32" ? I32 : U32;
  return integer(lowering, bits, fits(bounds, all) ? bounds : all, type === "i32" ? "signed" : "unsigned");
}

/** An `i32` index. A fraction, NaN, a boolean or `null` names no element, so it becomes `outside`. */
export function toIndex(lowering: Lowering, value: Value, outside = -1): Expr {
  if (value.kind === "boolean") lowering.fail("A boolean is not an index. Make it a number: flag ? 1 : 0.");
  const index = indexOf(lowering, toNumber(lowering, value), outside);
  return lowering.select(isNumberIn(lowering, value), index, ir.int(outside));
}

function indexOf(lowering: Lowering, number: Num, outside: number): Expr {
  if (number.kind === "literal") return ir.int((number.value | 0) === number.value ? number.value : outside);
  const whole = asInteger(lowering, number);
  if (whole) {
    reportWrap(lowering, whole, "i32");
    return lowering.let(signedBits(whole));
  }
  const operands = number.kind === "float" && number.ratio && asIntegers(lowering, ...number.ratio);
  if (operands) {
    const quotient = toIndex(lowering, roundedQuotient(lowering, ...operands, "trunc"));
    const [dividend, divisor] = operands.map(signedBits) as [Expr, Expr];
    const divides = ir.and(ir.eq(ir.mul(quotient, divisor), dividend), ir.ne(divisor, 0));
    return lowering.let(ir.select(divides, quotient, outside));
  }
  if (number.kind === "float" && number.lowBits) return lowBitsBelow(lowering, number, 2 ** 31, outside);
  const x = toFloat(lowering, number);
  const index = lowering.let(ir.convert("i32", x));
  return lowering.let(ir.select(ir.eq(ir.convert(lowering.float, index), x), index, outside));
}

/** Calls a function of the math library, or works it out now if every argument is known. */
export function callMath(lowering: Lowering, callee: MathFunction, args: readonly Num[]): Value {
  // A function with a separate meaning in single precision, such as nextafter, needs the kernel's float type.
  const isKnown = args.every((arg) => arg.kind === "literal");
  if (
    isKnown &&
    !callee.hostSingle &&
    callee.result === "float" &&
    callee.parameters.every((type) => type === "float")
  ) {
    return literal(Number(callee.host(...args.map((arg) => arg.value))));
  }
  const operands = callee.parameters.map((type, position) =>
    type === "float" ? toFloat(lowering, args[position]!) : ir.convert(type, truncated(lowering, args[position]!).bits),
  );
  const result = lowering.let(ir.call(callee, ...operands));
  if (callee.result === "bool") return { kind: "boolean", expr: result };
  return callee.result === "float" ? float(lowering, result) : anyInteger(lowering, result);
}
