// From any value to the number, the truth or the stored scalar that JavaScript would make of it.

import type { ScalarName, ScalarType } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import type { Expr, MathFunction } from "../../ir/nodes.ts";
import { castTo } from "../../language/casts.ts";
import { toInt32 } from "../../math/library.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { describe, type Float, type Integer, isNumber, literal, type Num, type Value } from "../values/value.ts";
import { type Rounding, roundedQuotient } from "./division.ts";
import { anyInteger, asInteger, asIntegers, integer, reportWrap, signedBits, unwrapped } from "./integers.ts";
import { fits, I32, type Range, range, U32 } from "./range.ts";
import { lowBitsBelow } from "./whole-floats.ts";

/** A value that may be `undefined` or `null`, taken as the value it otherwise is. With checks, absence is a fault. */
export function present(lowering: Lowering, value: Value): Value {
  if (value.kind !== "choice" || value.whenFalse.kind !== "absent") return value;
  lowering.faultIf(ir.not(value.condition), [`This value is ${value.whenFalse.value}, and is used as if it were not.`]);
  return present(lowering, value.whenTrue);
}

export function toNumber(lowering: Lowering, given: Value): Num {
  const value = present(lowering, given);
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

/** An `i32` index. A fraction or NaN names no element, so it becomes one that is out of bounds. */
export function toIndex(lowering: Lowering, value: Value): Expr {
  const number = toNumber(lowering, value);
  if (number.kind === "literal") return ir.int((number.value | 0) === number.value ? number.value : -1);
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
    return lowering.let(ir.select(divides, quotient, -1));
  }
  if (number.kind === "float" && number.lowBits) return lowBitsBelow(lowering, number, 2 ** 31, -1);
  const x = toFloat(lowering, number);
  const index = lowering.let(ir.convert("i32", x));
  return lowering.let(ir.select(ir.eq(ir.convert(lowering.float, index), x), index, -1));
}

const narrowRanges: Partial<Record<ScalarName, Range>> = {
  u8: range(0, 255),
  u8Clamped: range(0, 255),
  i8: range(-128, 127),
  u16: range(0, 65535),
  i16: range(-32768, 32767),
};

/** The number that a loaded scalar is. */
export function fromScalar(lowering: Lowering, expr: Expr, type: ScalarType): Num {
  if (expr.type === "f32" || expr.type === "f64") return float(lowering, expr);
  const bounds = narrowRanges[type.name];
  return bounds ? integer(lowering, expr, bounds) : anyInteger(lowering, expr);
}

/** The scalar to store, converted as a typed array converts it. Narrow storage takes the low bits by itself. */
export function toScalar(lowering: Lowering, number: Num, type: ScalarType, wrap: "asked" | "unasked"): Expr {
  if (type.name === "f64") lowering.useDoubles();
  if (number.kind === "literal") return ir.constant(ir.loadedType(type.storage), castTo[type.name](number.value));
  switch (type.name) {
    case "f32":
    case "f64":
      return lowering.let(ir.convert(type.name, toFloat(lowering, number)));
    case "norm":
    case "unorm":
      return lowering.let(ir.convert("f32", clamped(lowering, number, type.name === "norm" ? -1 : 0, 1)));
    case "u8Clamped": {
      const whole = asInteger(lowering, number);
      if (whole && fits(whole.range, I32)) return lowering.let(ir.min(ir.max(whole.bits, 0), 255));
      return lowering.let(ir.convert("i32", ir.unary("roundEven", clamped(lowering, number, 0, 255))));
    }
    default: {
      const whole = truncated(lowering, number);
      const loaded = type.name === "u32" ? "u32" : "i32";
      if (wrap === "unasked" && !isPlain(whole)) reportWrap(lowering, whole, loaded);
      return lowering.let(ir.convert(loaded, whole.bits));
    }
  }
}

// A constant that is too large was written so on purpose.
function isPlain(value: Integer): boolean {
  return value.bits.kind === "constant";
}

function clamped(lowering: Lowering, number: Num, low: number, high: number): Expr {
  const x = toFloat(lowering, number);
  const below = low === 0 ? 0 : ir.select(ir.le(x, low), ir.constant(x.type, low), 0);
  // NaN fails every comparison, and so becomes 0.
  return ir.select(ir.gt(x, low), ir.min(x, high), below);
}

/** `amp.i32(x)` and its family: what storing the number and loading it again would give. */
export function cast(lowering: Lowering, number: Num, type: ScalarType): Num {
  if (type.name === "i32" || type.name === "u32") {
    const isPlainLiteral = number.kind === "literal" && type.name === "i32";
    return isPlainLiteral ? literal(number.value | 0) : wrapTo(lowering, number, type.name);
  }
  const stored = toScalar(lowering, number, type, "asked");
  if (type.name === "f32" && number.kind === "float") return { ...float(lowering, stored), isWhole: number.isWhole };
  const spare = 32 - 8 * type.byteLength;
  if (spare <= 0 || type.name === "u8Clamped") return fromScalar(lowering, stored, type);
  const isSigned = type.name === "i8" || type.name === "i16";
  return fromScalar(lowering, isSigned ? ir.shr(ir.shl(stored, spare), spare) : ir.and(stored, -1 >>> spare), type);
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
