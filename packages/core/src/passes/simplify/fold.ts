// Constant folding and algebra, one operation at a time. Every rule is exact for all values, so
// `x + 0`, `x * 0` and `x - x` are left alone on floats, and floats are never reassociated.

import * as ir from "../../ir/build.ts";
import { fitTo, isFloat, isInteger, meaningOf, type Operation } from "../../ir/evaluate.ts";
import type { Binary, BinaryOp, Compare, Convert, Expr, Select, Unary } from "../../ir/nodes.ts";
import { operandsOf } from "../../ir/walk.ts";

/** The operation that a variable holds, or else the expression itself. */
export type Definitions = (expr: Expr) => Expr;

const COMMUTATIVE: ReadonlySet<string> = new Set(["add", "mul", "min", "max", "and", "or", "xor", "eq", "ne"]);

export function isCommutative(expr: Expr): boolean {
  return "op" in expr && COMMUTATIVE.has(expr.op);
}

/** A simpler expression with the same value, if there is one. The operands of `expr` are stable leaves. */
export function fold(expr: Operation, definitionOf: Definitions): Expr | undefined {
  const operands = operandsOf(expr);
  if (operands.every((operand) => operand.kind === "constant")) {
    const value = meaningOf(expr)(...operands.map((operand) => operand.value));
    // A constant cannot hold the bits of a particular NaN.
    const losesBits = Number.isNaN(value) && (expr.kind === "bitcast" || expr.kind === "joinDouble");
    return losesBits ? undefined : ir.constant(expr.type, value);
  }
  switch (expr.kind) {
    case "unary":
      return foldUnary(expr, definitionOf(expr.operand));
    case "binary":
    case "compare":
      if (expr.left.kind === "constant" && isCommutative(expr)) return { ...expr, left: expr.right, right: expr.left };
      return expr.kind === "binary" ? foldBinary(expr, definitionOf) : foldCompare(expr, definitionOf(expr.left));
    case "select":
      return foldSelect(expr, definitionOf(expr.condition));
    case "convert":
      return foldConvert(expr, definitionOf(expr.operand));
    case "bitcast": {
      const inner = definitionOf(expr.operand);
      if (inner.kind === "bitcast") return ir.bitcast(expr.type, inner.operand);
      return expr.operand.type === expr.type ? expr.operand : undefined;
    }
    case "splitDouble":
    case "joinDouble":
    case "call":
      return undefined;
  }
}

function isSame(a: Expr, b: Expr): boolean {
  if (a.kind === "constant") return ir.isConstant(b, a.value);
  if (a.kind === "coordinate") return b.kind === "coordinate" && a.of === b.of && a.axis === b.axis;
  return a === b;
}

function isRounding({ op }: Unary): boolean {
  return op === "floor" || op === "ceil" || op === "trunc" || op === "roundEven";
}

function foldUnary(expr: Unary, inner: Expr): Expr | undefined {
  const { op, operand } = expr;
  if (inner.kind === "unary" && inner.op === op) {
    if (op === "neg" || op === "not") return inner.operand;
    if (op === "abs") return operand;
  }
  if (op === "abs" && expr.type === "u32") return operand;
  if (op === "not" && inner.kind === "compare") return negate(inner);
  const isWhole =
    (inner.kind === "convert" && !isFloat(inner.operand.type)) || (inner.kind === "unary" && isRounding(inner));
  return isWhole && isRounding(expr) ? operand : undefined;
}

function negate({ op, left, right }: Compare): Expr | undefined {
  if (op === "eq") return ir.ne(left, right);
  if (op === "ne") return ir.eq(left, right);
  if (isFloat(left.type)) return undefined;
  return op === "lt" ? ir.le(right, left) : ir.lt(right, left);
}

function foldBinary(expr: Binary, definitionOf: Definitions): Expr | undefined {
  const { op, type, left, right } = expr;
  if (right.kind === "constant") {
    if (isFloat(type)) return foldFloatBy(expr, right.value);
    return foldIntegerBy(expr, right.value) ?? gatherConstants(expr, definitionOf(left), right.value);
  }
  if (isSame(left, right)) {
    if (op === "min" || op === "max" || op === "and" || op === "or") return left;
    if (op === "xor" || (op === "sub" && isInteger(type))) return ir.constant(type, 0);
  }
  return undefined;
}

function isPowerOfTwo(value: number): boolean {
  return 2 ** Math.round(Math.log2(value)) === value;
}

function foldFloatBy({ op, left }: Binary, value: number): Expr | undefined {
  if ((op === "mul" || op === "div") && value === 1) return left;
  if ((op === "add" && Object.is(value, -0)) || (op === "sub" && Object.is(value, 0))) return left;
  // A GPU may take a subnormal reciprocal for zero.
  const hasExactReciprocal = value >= 2 ** -126 && value <= 2 ** 126 && isPowerOfTwo(value);
  return op === "div" && hasExactReciprocal ? ir.mul(left, 1 / value) : undefined;
}

/** For integers and `bool`s. */
function foldIntegerBy({ op, type, left, right }: Binary, value: number): Expr | undefined {
  const ones = fitTo[type](-1);
  const isShift = type === "u32" && value > 0 && isPowerOfTwo(value);
  switch (op) {
    case "add":
    case "sub":
    case "xor":
      return value === 0 ? left : undefined;
    case "shl":
    case "shr":
      return (value & 31) === 0 ? left : undefined;
    case "mul":
      return value === 1 ? left : value === 0 ? right : undefined;
    case "and":
      return value === ones ? left : value === 0 ? right : undefined;
    case "or":
      return value === 0 ? left : value === ones ? right : undefined;
    case "div":
      return value === 1 ? left : isShift ? ir.shr(left, 31 - Math.clz32(value)) : undefined;
    case "rem":
      return value === 1 ? ir.constant(type, 0) : isShift ? ir.and(left, value - 1) : undefined;
    case "min":
    case "max":
      return undefined;
  }
}

/** Turns `(x op a) op b` into `x op c`. */
function gatherConstants(outer: Binary, inner: Expr, value: number): Expr | undefined {
  if (inner.kind !== "binary" || inner.right.kind !== "constant") return undefined;
  const signOf = (op: BinaryOp) => (op === "add" ? 1 : op === "sub" ? -1 : 0);
  if (signOf(outer.op) && signOf(inner.op)) {
    const sum = (signOf(inner.op) * inner.right.value + signOf(outer.op) * value) | 0;
    return sum < 0 ? ir.sub(inner.left, -sum) : ir.add(inner.left, sum);
  }
  if (outer.op !== inner.op || !isCommutative(outer)) return undefined;
  return ir.binary(outer.op, inner.left, ir.binary(outer.op, inner.right, outer.right));
}

function foldCompare({ op, left, right }: Compare, inner: Expr): Expr | undefined {
  if (!isFloat(left.type) && isSame(left, right)) return ir.bool(op === "eq" || op === "le");
  const truth = inner.kind === "convert" ? inner.operand : left;
  if (truth.type !== "bool" || !ir.isConstant(right, 0)) return undefined;
  return op === "ne" ? truth : op === "eq" ? ir.not(truth) : undefined;
}

function foldSelect({ type, condition, whenTrue, whenFalse }: Select, test: Expr): Expr | undefined {
  if (condition.kind === "constant") return condition.value ? whenTrue : whenFalse;
  if (isSame(whenTrue, whenFalse)) return whenTrue;
  if (test.kind === "unary") return ir.select(test.operand, whenFalse, whenTrue);
  if (type !== "bool") return undefined;
  if (ir.isConstant(whenFalse, 0)) return ir.and(condition, whenTrue);
  return ir.isConstant(whenTrue, 1) ? ir.or(condition, whenFalse) : undefined;
}

function foldConvert({ type, operand }: Convert, inner: Expr): Expr | undefined {
  if (operand.type === type) return operand;
  if (inner.kind !== "convert") return undefined;
  const original = inner.operand.type;
  const keepsBits = isInteger(type) && isInteger(inner.type) && isInteger(original);
  const keepsValue = original === "bool" || (inner.type === "f64" && (isFloat(type) || original === type));
  return keepsBits || keepsValue ? ir.convert(type, inner.operand) : undefined;
}
