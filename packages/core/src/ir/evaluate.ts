// What each IR operator means, as JavaScript. The interpreter runs these and the simplifier folds
// with them; every other back end must agree with them. A `bool` is 0 or 1.

import type { BinaryOp, CompareOp, Expr, UnaryOp, ValueType } from "./nodes.ts";

type OneArgument = (x: number) => number;
type TwoArguments = (a: number, b: number) => number;

/** Rounds or wraps any number to a value of each type. */
export const fitTo: Readonly<Record<ValueType, OneArgument>> = {
  bool: (x) => x & 1,
  i32: (x) => x | 0,
  u32: (x) => x >>> 0,
  f32: Math.fround,
  f64: (x) => x,
};

export function isFloat(type: ValueType): type is "f32" | "f64" {
  return type === "f32" || type === "f64";
}

export function isInteger(type: ValueType): type is "i32" | "u32" {
  return type === "i32" || type === "u32";
}

export function roundEven(x: number): number {
  const nearest = Math.round(x);
  return nearest - x === 0.5 && nearest % 2 !== 0 ? nearest - 1 : nearest;
}

function popcount(x: number): number {
  let count = 0;
  for (let bits = x | 0; bits !== 0; bits &= bits - 1) count++;
  return count;
}

const unaryOps: Readonly<Record<UnaryOp, OneArgument>> = {
  neg: (x) => -x,
  abs: Math.abs,
  not: (x) => ~x,
  floor: Math.floor,
  ceil: Math.ceil,
  trunc: Math.trunc,
  roundEven,
  sqrt: Math.sqrt,
  clz: Math.clz32,
  popcount,
};

// Fitted to an integer type, division truncates, and both it and the remainder give 0 for a zero divisor.
const binaryOps: Readonly<Record<BinaryOp, TwoArguments>> = {
  add: (a, b) => a + b,
  sub: (a, b) => a - b,
  mul: (a, b) => a * b,
  div: (a, b) => a / b,
  rem: (a, b) => a % b,
  min: Math.min,
  max: Math.max,
  and: (a, b) => a & b,
  or: (a, b) => a | b,
  xor: (a, b) => a ^ b,
  shl: (a, b) => a << b,
  shr: (a, b) => a >> b,
};

const compareOps: Readonly<Record<CompareOp, TwoArguments>> = {
  eq: (a, b) => +(a === b),
  ne: (a, b) => +(a !== b),
  lt: (a, b) => +(a < b),
  le: (a, b) => +(a <= b),
};

export function binaryMeaning(op: BinaryOp, type: ValueType): TwoArguments {
  if (op === "shr" && type === "u32") return (a, b) => a >>> b;
  const apply = op === "mul" && isInteger(type) ? Math.imul : binaryOps[op];
  const fit = fitTo[type];
  return (a, b) => fit(apply(a, b));
}

const bits = new DataView(new ArrayBuffer(8));

function bitcast(x: number, from: ValueType, to: ValueType): number {
  if (from === "f32") bits.setFloat32(0, x);
  else bits.setUint32(0, x);
  return to === "f32" ? bits.getFloat32(0) : fitTo[to](bits.getUint32(0));
}

function splitDouble(x: number, half: "low" | "high"): number {
  bits.setFloat64(0, x);
  return bits.getUint32(half === "high" ? 0 : 4);
}

function joinDouble(low: number, high: number): number {
  bits.setUint32(0, high);
  bits.setUint32(4, low);
  return bits.getFloat64(0);
}

/** An expression whose value follows from its operands alone. */
export type Operation = Exclude<Expr, { kind: "constant" | "param" | "variable" | "coordinate" | "load" }>;

/** The function that `expr` applies to its operands, which come in the order of `operandsOf`. */
export function meaningOf(expr: Operation): (...operands: number[]) => number {
  const fit = fitTo[expr.type];
  switch (expr.kind) {
    case "unary": {
      const apply = unaryOps[expr.op];
      return (x) => fit(apply(x));
    }
    case "binary":
      return binaryMeaning(expr.op, expr.type);
    case "compare":
      return compareOps[expr.op];
    case "select":
      return (condition, whenTrue, whenFalse) => (condition ? whenTrue : whenFalse);
    case "convert":
      return fit;
    case "bitcast":
      return (x) => bitcast(x, expr.operand.type, expr.type);
    case "splitDouble":
      return (x) => splitDouble(x, expr.half);
    case "joinDouble":
      return joinDouble;
    case "call": {
      const { host, hostSingle = host } = expr.callee;
      const apply = expr.args[0]?.type === "f32" ? hostSingle : host;
      return (...args) => fit(Number(apply(...args)));
    }
  }
}
