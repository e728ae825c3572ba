// Constructors for IR expressions. A plain number takes the type of the expression beside it.

import { type Storage, storageBytes } from "../elements/element-type.ts";
import { fitTo } from "./evaluate.ts";
import type {
  BinaryOp,
  Bitcast,
  CompareOp,
  Constant,
  Coordinate,
  Expr,
  Guard,
  Load,
  MathFunction,
  NumberType,
  Place,
  Site,
  UnaryOp,
  ValueType,
  View,
} from "./nodes.ts";

/** An expression, or a number that stands for a constant. */
export type Term = Expr | number;

export function constant(type: ValueType, value: number): Constant {
  return { kind: "constant", type, value: fitTo[type](value) };
}

export function int(value: number): Constant {
  return constant("i32", value);
}

export function bool(value: boolean): Constant {
  return constant("bool", Number(value));
}

export function isConstant(expr: Expr, value: number): boolean {
  return expr.kind === "constant" && Object.is(expr.value, value);
}

export function coordinate(of: Coordinate["of"], axis: number): Coordinate {
  return { kind: "coordinate", type: "i32", of, axis };
}

export function typed(type: ValueType, term: Term): Expr {
  return typeof term === "number" ? constant(type, term) : term;
}

function pair(left: Term, right: Term): [Expr, Expr] {
  const type = typeof left !== "number" ? left.type : typeof right !== "number" ? right.type : "i32";
  return [typed(type, left), typed(type, right)];
}

export function unary(op: UnaryOp, operand: Expr): Expr {
  return { kind: "unary", type: operand.type, op, operand };
}

export function binary(op: BinaryOp, a: Term, b: Term): Expr {
  const [left, right] = pair(a, b);
  return { kind: "binary", type: left.type, op, left, right };
}

export function compare(op: CompareOp, a: Term, b: Term): Expr {
  const [left, right] = pair(a, b);
  return { kind: "compare", type: "bool", op, left, right };
}

type Infix = (left: Term, right: Term) => Expr;

export const add: Infix = (a, b) => binary("add", a, b);
export const sub: Infix = (a, b) => binary("sub", a, b);
export const mul: Infix = (a, b) => binary("mul", a, b);
export const div: Infix = (a, b) => binary("div", a, b);
export const rem: Infix = (a, b) => binary("rem", a, b);
export const min: Infix = (a, b) => binary("min", a, b);
export const max: Infix = (a, b) => binary("max", a, b);
export const and: Infix = (a, b) => binary("and", a, b);
export const or: Infix = (a, b) => binary("or", a, b);
export const xor: Infix = (a, b) => binary("xor", a, b);
export const shl: Infix = (a, b) => binary("shl", a, b);
export const shr: Infix = (a, b) => binary("shr", a, b);
export const eq: Infix = (a, b) => compare("eq", a, b);
export const ne: Infix = (a, b) => compare("ne", a, b);
export const lt: Infix = (a, b) => compare("lt", a, b);
export const le: Infix = (a, b) => compare("le", a, b);
export const gt: Infix = (a, b) => compare("lt", b, a);
export const ge: Infix = (a, b) => compare("le", b, a);

export function not(operand: Expr): Expr {
  return unary("not", operand);
}

export function select(condition: Expr, a: Term, b: Term): Expr {
  const [whenTrue, whenFalse] = pair(a, b);
  return { kind: "select", type: whenTrue.type, condition, whenTrue, whenFalse };
}

export function convert(type: NumberType, operand: Expr): Expr {
  return operand.type === type ? operand : { kind: "convert", type, operand };
}

export function bitcast(type: Bitcast["type"], operand: Expr): Expr {
  return operand.type === type ? operand : { kind: "bitcast", type, operand };
}

export function splitDouble(half: "low" | "high", operand: Expr): Expr {
  return { kind: "splitDouble", type: "u32", half, operand };
}

export function joinDouble(low: Expr, high: Expr): Expr {
  return { kind: "joinDouble", type: "f64", low, high };
}

/** The call is in `f64` if an argument is, else in `f32`. */
export function call(callee: MathFunction, ...terms: Term[]): Expr {
  const float = terms.some((term) => typeof term !== "number" && term.type === "f64") ? "f64" : "f32";
  const resolve = (type: MathFunction["result"]) => (type === "float" ? float : type);
  const args = terms.map((term, position) => typed(resolve(callee.parameters[position]!), term));
  return { kind: "call", type: resolve(callee.result), callee, args };
}

/** The type that a scalar has once it is loaded. */
export function loadedType(storage: Storage): NumberType {
  return storageBytes[storage] < 4 ? "i32" : (storage as NumberType);
}

/** A scalar of `view[indices]`, guarded in every dimension. */
export function placeIn(view: View, indices: readonly Expr[], storage: Storage, offset: Term = 0, site?: Site): Place {
  const guards = indices.map((index, axis) => ({ index, extent: view.extents[axis]! }));
  return { view, indices, storage, offset: typed("i32", offset), guards, site };
}

export function load(place: Place): Load {
  return { kind: "load", type: loadedType(place.storage), place };
}

/** Whether all of the guards hold, as a `bool`. */
export function guardsHold(guards: readonly Guard[]): Expr {
  // As unsigned, a negative index is above every extent.
  const checks = guards.map(({ index, extent }) => lt(convert("u32", index), convert("u32", extent)));
  return checks.length === 0 ? bool(true) : checks.reduce(and);
}

/** Where a place is in its memory, in units of its own storage size: an `i32` to be read as unsigned. */
export function addressOf({ view, indices, storage, offset }: Place): Expr {
  const scale = (value: Expr, factor: Expr) =>
    isConstant(factor, 1) || isConstant(value, 0) ? value : mul(value, factor);
  const plus = (a: Expr, b: Expr) => (isConstant(a, 0) ? b : isConstant(b, 0) ? a : add(a, b));
  const inUnits = (bytes: number) => int(bytes / storageBytes[storage]);

  const element = indices.map((index, axis) => scale(index, view.strides[axis]!)).reduce(plus, int(0));
  return [scale(view.origin, inUnits(view.alignment)), scale(element, inUnits(view.elementBytes)), offset].reduce(plus);
}
