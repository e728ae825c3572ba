// Each IR operator in WGSL, with the meaning that `ir/evaluate.ts` gives it.

import {
  type Binary,
  type BinaryOp,
  type Compare,
  type CompareOp,
  type Operation,
  opaque,
  type Unary,
  type UnaryOp,
} from "@ampflow/core/internal";
import { type Code, call, infix, literal, prefix, reinterpret } from "./code.ts";
import type { ShaderWriter } from "./shader-writer.ts";
import { isSupportFunction } from "./support-functions.ts";

/** Prints `expr` over its printed operands, of which at least one is not constant. */
export function printOperation(writer: ShaderWriter, expr: Operation, operands: readonly Code[]): Code {
  const [a, b, c] = operands as [Code, Code, Code];
  switch (expr.kind) {
    case "unary":
      return printUnary(expr, a);
    case "binary":
      return printBinary(writer, expr, a, b);
    case "compare":
      return printCompare(writer, expr, a, b);
    case "select":
      return call("select", c, b, a);
    case "convert":
      return call(expr.type, a);
    case "bitcast":
      return reinterpret(a, expr.operand.type, expr.type);
    case "call": {
      const name = expr.callee === opaque ? "opaque" : expr.callee.shaderBuiltin!;
      const args = name === "exact_quotient" ? unfoldable(writer, "div", a, b) : operands;
      return call(isSupportFunction(name) ? writer.support(name) : name, ...args);
    }
    case "splitDouble":
    case "joinDouble":
      throw new TypeError("Doubles are refused before a shader is written.");
  }
}

const UNARY_BUILTINS: Readonly<Record<Exclude<UnaryOp, "neg" | "not">, string>> = {
  abs: "abs",
  floor: "floor",
  ceil: "ceil",
  trunc: "trunc",
  roundEven: "round",
  sqrt: "sqrt",
  clz: "countLeadingZeros",
  popcount: "countOneBits",
};

function printUnary({ op, type }: Unary, x: Code): Code {
  if (op === "neg") return type === "u32" ? infix(literal(type, 0), "-", x) : prefix("-", x);
  if (op === "not") return prefix(type === "bool" ? "!" : "~", x);
  return call(UNARY_BUILTINS[op], x);
}

const SYMBOLS: Readonly<Record<Exclude<BinaryOp, "min" | "max"> | CompareOp, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  rem: "%",
  and: "&",
  or: "|",
  xor: "^",
  shl: "<<",
  shr: ">>",
  eq: "==",
  ne: "!=",
  lt: "<",
  le: "<=",
};

function printBinary(writer: ShaderWriter, { op, type }: Binary, a: Code, b: Code): Code {
  if (op === "min" || op === "max") return type === "f32" ? printFloatExtremum(writer, op, a, b) : call(op, a, b);
  if (type === "f32") return printFloatArithmetic(writer, op, a, b);
  if (op === "xor" && type === "bool") return infix(a, "!=", b);
  if (op === "shl" || op === "shr") {
    const count = b.constant === undefined ? reinterpret(b, type, "u32") : literal("u32", b.constant & 31);
    return infix(a, SYMBOLS[op], count);
  }
  if (op === "div" || op === "rem") {
    if (b.constant === 0) return literal(type, 0);
    if (op === "rem" && type === "i32") return call(writer.support("remainder_i32"), a, b);
    if (op === "div" && b.constant === undefined)
      return call(writer.support(type === "u32" ? "divide_u32" : "divide_i32"), a, b);
  }
  return infix(a, SYMBOLS[op], b);
}

/** Shader compilers divide by a constant with its rounded reciprocal. */
function printFloatArithmetic(writer: ShaderWriter, op: keyof typeof SYMBOLS, a: Code, b: Code): Code {
  const [left, right] = unfoldable(writer, op, a, b);
  const isRoughDivisor =
    op === "div" && right.constant !== undefined && !Number.isInteger(Math.log2(Math.abs(right.constant)));
  return infix(left, SYMBOLS[op], isRoughDivisor ? hidden(writer, right) : right);
}

/** Shader compilers take `x * 0`, `0 / x` and `x - x` for 0 whatever `x` is, even through a function's parameters. */
function unfoldable(writer: ShaderWriter, op: keyof typeof SYMBOLS, a: Code, b: Code): [Code, Code] {
  const cancels = (op === "sub" || op === "div") && a.text === b.text;
  return [
    Object.is(a.constant, 0) ? hidden(writer, a) : a,
    Object.is(b.constant, 0) || cancels ? hidden(writer, b) : b,
  ];
}

function hidden(writer: ShaderWriter, code: Code): Code {
  return call(writer.support("opaque"), code);
}

function printFloatExtremum(writer: ShaderWriter, op: "min" | "max", a: Code, b: Code): Code {
  const [x, bound] = a.constant === undefined ? [a, b] : [b, a];
  const losesTies = op === "min" ? 0 : -0;
  const isPlain =
    bound.constant !== undefined && !Number.isNaN(bound.constant) && !Object.is(bound.constant, losesTies);
  if (isPlain) return call(writer.support(op === "min" ? "at_most" : "at_least"), x, bound);
  return call(writer.support(`${op}_f32`), a, b);
}

function printCompare(writer: ShaderWriter, { op, left }: Compare, a: Code, b: Code): Code {
  if (left.type === "bool" && (op === "lt" || op === "le")) return infix(call("u32", a), SYMBOLS[op], call("u32", b));
  if (left.type !== "f32") return infix(a, SYMBOLS[op], b);
  if (op === "lt" || op === "le") return call(writer.support(op === "lt" ? "less" : "less_or_equal"), a, b);

  const asksForNaN = a.text === b.text;
  const test = asksForNaN ? call(writer.support("is_nan"), a) : call(writer.support("equal"), a, b);
  return (op === "ne") === asksForNaN ? test : prefix("!", test);
}
