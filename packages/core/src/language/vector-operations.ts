// What each vector method means, written once over any kind of scalar. The host runs the table on
// numbers and the compiler runs it on expressions, so the two cannot disagree.

import {
  f32,
  f64,
  i32,
  norm,
  type ScalarType,
  u32,
  unorm,
  type VectorType,
  vectorType,
} from "../elements/element-type.ts";

export type ScalarOperator = "+" | "-" | "*" | "/" | "%" | "&" | "|" | "^" | "<<" | ">>" | ">>>" | "===" | "!==";
export type ScalarMath = "abs" | "sign" | "floor" | "ceil" | "round" | "trunc" | "sqrt" | "min" | "max";

/** JavaScript's operators and `Math` on scalars of type `S`. Results may be used more than once. */
export interface Scalars<S> {
  constant(value: number): S;
  unary(operator: "-" | "~", operand: S): S;
  binary(operator: ScalarOperator | "&&" | "||", left: S, right: S): S;
  math(name: ScalarMath, ...args: S[]): S;
}

type Lanes<S> = readonly S[];

export interface VectorOperation {
  /** How many arguments follow the receiver. Each is a vector of its length, or a number that is repeated. */
  readonly arity: number;
  /** The component types that have this method, where not all do. */
  readonly components?: readonly string[];
  /** Whether integer vectors are first converted to floats. */
  readonly needsFloats?: boolean;
  /** Whether its argument is a count, whose type has no say in the result's. */
  readonly takesCount?: boolean;
  /** The one length that has this method, where not all do. */
  readonly length?: number;
  /**
   * A `vector` has the component type that {@link componentFor} gives, and each lane is cast to it.
   * A `number` is cast to it too, unless it is `norm` or `unorm`. An `assignment` is stored in the receiver.
   */
  readonly result: "vector" | "number" | "boolean" | "assignment";
  /** `operands` starts with the receiver. A number or a boolean is returned as one lane. */
  apply<S>(scalars: Scalars<S>, operands: readonly Lanes<S>[], component: ScalarType): Lanes<S>;
}

type Apply = VectorOperation["apply"];

const INTEGERS = ["i32", "u32"];

function zip<S>(s: Scalars<S>, operator: ScalarOperator, a: Lanes<S>, b: Lanes<S>): S[] {
  return a.map((lane, k) => s.binary(operator, lane, b[k]!));
}

function fold<S>(s: Scalars<S>, operator: "+" | "&&" | "||", lanes: Lanes<S>): S {
  return lanes.reduce((total, lane) => s.binary(operator, total, lane));
}

function dot<S>(s: Scalars<S>, a: Lanes<S>, b: Lanes<S>): S {
  return fold(s, "+", zip(s, "*", a, b));
}

function length<S>(s: Scalars<S>, a: Lanes<S>): S {
  return s.math("sqrt", dot(s, a, a));
}

function vector(arity: number, apply: Apply, components?: readonly string[]): VectorOperation {
  return { arity, result: "vector", apply, components };
}

function number(arity: number, apply: Apply): VectorOperation {
  return { arity, result: "number", apply };
}

function inFloats(operation: VectorOperation): VectorOperation {
  return { ...operation, needsFloats: true };
}

function infix(operator: ScalarOperator, components?: readonly string[]): VectorOperation {
  return vector(1, (s, [a, b]) => zip(s, operator, a!, b!), components);
}

function shift(operatorFor: (component: ScalarType) => ScalarOperator): VectorOperation {
  const apply: Apply = (s, [a, count], component) => zip(s, operatorFor(component), a!, count!);
  return { ...vector(1, apply, INTEGERS), takesCount: true };
}

function math(name: ScalarMath, arity: number): VectorOperation {
  return vector(arity, (s, all) => all[0]!.map((_, k) => s.math(name, ...all.map((lanes) => lanes[k]!))));
}

function byOne(operator: "+" | "-"): VectorOperation {
  return { arity: 0, result: "assignment", apply: (s, [a]) => a!.map((x) => s.binary(operator, x, s.constant(1))) };
}

const operators: Record<string, VectorOperation> = {
  add: infix("+"),
  sub: infix("-"),
  mul: infix("*"),
  div: infix("/"),
  mod: infix("%"),
  and: infix("&", INTEGERS),
  or: infix("|", INTEGERS),
  xor: infix("^", INTEGERS),
  shl: shift(() => "<<"),
  shr: shift((component) => (component === u32 ? ">>>" : ">>")),
};

const assignments = Object.entries(operators).map(([name, operation]): [string, VectorOperation] => [
  `${name}Assign`,
  { ...operation, result: "assignment" },
]);

const others: Record<string, VectorOperation> = {
  increment: byOne("+"),
  decrement: byOne("-"),
  not: vector(0, (s, [a]) => a!.map((x) => s.unary("~", x)), INTEGERS),
  neg: vector(0, (s, [a]) => a!.map((x) => s.unary("-", x)), ["f32", "f64", "i32", "norm"]),
  equals: { arity: 1, result: "boolean", apply: (s, [a, b]) => [fold(s, "&&", zip(s, "===", a!, b!))] },
  notEquals: { arity: 1, result: "boolean", apply: (s, [a, b]) => [fold(s, "||", zip(s, "!==", a!, b!))] },
  abs: math("abs", 0),
  sign: math("sign", 0),
  floor: math("floor", 0),
  ceil: math("ceil", 0),
  round: math("round", 0),
  trunc: math("trunc", 0),
  sqrt: inFloats(math("sqrt", 0)),
  min: math("min", 1),
  max: math("max", 1),
  clamp: vector(2, (s, [a, low, high]) => a!.map((x, k) => s.math("min", s.math("max", x, low![k]!), high![k]!))),
  mix: inFloats(vector(2, (s, [a, b, amount]) => zip(s, "+", a!, zip(s, "*", zip(s, "-", b!, a!), amount!)))),
  sum: number(0, (s, [a]) => [fold(s, "+", a!)]),
  dot: number(1, (s, [a, b]) => [dot(s, a!, b!)]),
  length: inFloats(number(0, (s, [a]) => [length(s, a!)])),
  lengthSquared: inFloats(number(0, (s, [a]) => [dot(s, a!, a!)])),
  distance: inFloats(number(1, (s, [a, b]) => [length(s, zip(s, "-", a!, b!))])),
  normalize: inFloats(
    vector(0, (s, [a]) => {
      const divisor = length(s, a!);
      return a!.map((x) => s.binary("/", x, divisor));
    }),
  ),
  reflect: inFloats(
    vector(1, (s, [a, normal]) => {
      const depth = s.binary("*", s.constant(2), dot(s, a!, normal!));
      return a!.map((x, k) => s.binary("-", x, s.binary("*", depth, normal![k]!)));
    }),
  ),
  cross: {
    ...vector(1, (s, [a, b]) => {
      const term = (i: number, j: number) => s.binary("*", a![i % 3]!, b![j % 3]!);
      return [0, 1, 2].map((k) => s.binary("-", term(k + 1, k + 2), term(k + 2, k + 1)));
    }),
    length: 3,
  },
};

/** Every vector method, by name. */
export const vectorOperations: ReadonlyMap<string, VectorOperation> = new Map([
  ...Object.entries(operators),
  ...assignments,
  ...Object.entries(others),
]);

const prefixes = { vec: f32, dvec: f64, ivec: i32, uvec: u32, normVec: norm, unormVec: unorm };

/** The type that each of `amp.vec2` to `amp.unormVec4` makes. */
export const vectorConstructors: ReadonlyMap<string, VectorType> = new Map(
  Object.entries(prefixes).flatMap(([prefix, component]) =>
    ([2, 3, 4] as const).map((size) => [`${prefix}${size}`, vectorType(component, size)] as const),
  ),
);

/** The component type of a loaded vector: 8- and 16-bit storage widens to `i32`. */
export function loadedComponent(stored: ScalarType): ScalarType {
  return stored.byteLength < 4 ? i32 : stored;
}

/** The component type in which two vectors are combined, whichever comes first. */
export function commonComponent(a: ScalarType, b: ScalarType): ScalarType {
  if (a === b) return a;
  if (a === f64 || b === f64) return f64;
  return INTEGERS.includes(a.name) && INTEGERS.includes(b.name) ? i32 : f32;
}

/** The component type in which a method works. As with numbers, an integer vector beside a float becomes a float vector. */
export function componentFor(
  operation: VectorOperation,
  ofVectors: readonly ScalarType[],
  hasFloatOperand: () => boolean,
): ScalarType {
  const common = operation.takesCount ? ofVectors[0]! : ofVectors.reduce(commonComponent);
  if (!INTEGERS.includes(common.name) || operation.components === INTEGERS) return common;
  return operation.needsFloats || hasFloatOperand() ? f32 : common;
}

/** Why vectors of this component type and size lack the method, if they do. */
export function refusalOf(
  name: string,
  operation: VectorOperation,
  component: ScalarType,
  size: number,
): string | undefined {
  const got = `got vec${size}(${component.name})`;
  if ((operation.length ?? size) !== size)
    return `\`${name}\` is for vectors of ${operation.length} components, ${got}.`;
  if (!operation.components || operation.components.includes(component.name)) return undefined;
  const converter = operation.components === INTEGERS || component === u32 ? "ivec" : "vec";
  return `\`${name}\` is for vectors of ${operation.components.join(", ")}, ${got}. Convert it first: amp.${converter}${size}(v).`;
}

/** The components that `name` selects from a vector of `size`, or `undefined` if it is not such a swizzle. */
export function swizzleLanes(name: string, size: number): number[] | undefined {
  if (name.length < 1 || name.length > 4) return undefined;
  const letters = ("xyzw".includes(name[0]!) ? "xyzw" : "rgba").slice(0, size);
  const lanes = [...name].map((letter) => letters.indexOf(letter));
  return lanes.includes(-1) ? undefined : lanes;
}
