// Vectors: their constructors, swizzles and methods. The methods come from the table that the host uses too.

import { f32, i32, type ScalarType, u32, type VectorType } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import {
  componentFor,
  refusalOf,
  type Scalars,
  swizzleLanes,
  type VectorOperation,
  vectorOperations,
} from "../../language/vector-operations.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { negate } from "../numbers/arithmetic.ts";
import { complement } from "../numbers/bitwise.ts";
import { present, toNumber, toTruth } from "../numbers/conversions.ts";
import { asInteger } from "../numbers/integers.ts";
import { operate } from "../numbers/operators.ts";
import { cast } from "../numbers/storage.ts";
import { areWhole } from "../numbers/whole-floats.ts";
import { unknownMember } from "../syntax/diagnostic.ts";
import { makeCompound } from "../values/cell.ts";
import { type Compound, indexed } from "../values/compound.ts";
import {
  boolean,
  describe,
  isNumber,
  literal,
  type Num,
  nameOf,
  type Reference,
  UNDEFINED,
  type Value,
} from "../values/value.ts";
import { fixedMember, method } from "./builtin.ts";
import { mathOperators } from "./math.ts";

function isVector(value: Value): value is Compound & { component: ScalarType } {
  return value.kind === "compound" && value.form === "vector";
}

function makeVector(lowering: Lowering, component: ScalarType, lanes: readonly Value[]): Compound {
  const converted = lanes.map((lane) => cast(lowering, toNumber(lowering, lane), component));
  return makeCompound(lowering, "vector", indexed(converted), component);
}

export function constructVector(lowering: Lowering, name: string, type: VectorType, args: readonly Value[]): Value {
  const lanes = args
    .map((arg) => present(lowering, arg))
    .flatMap((arg) => (isVector(arg) ? arg.items(lowering) : [arg]));
  if (lanes.length > 1 && lanes.length !== type.length) {
    lowering.fail(
      `\`amp.${name}\` takes one number, or numbers and vectors with ${type.length} components in all, got ${lanes.length}.`,
    );
  }
  return makeVector(
    lowering,
    type.component,
    lanes.length > 1 ? lanes : Array(type.length).fill(lanes[0] ?? literal(0)),
  );
}

/** The lanes of an operand: a vector's own, or a number repeated. */
export function lanesOf(lowering: Lowering, given: Value, size: number, caller: string): Value[] {
  const operand = present(lowering, given);
  if (isNumber(operand) || operand.kind === "boolean") return Array(size).fill(operand);
  if (isVector(operand) && operand.size === size) return operand.items(lowering);
  return lowering.fail(`\`${caller}\` takes a number or a vector of ${size} components, got ${describe(operand)}.`);
}

export function assertDistinct(lowering: Lowering, name: string, lanes: readonly number[]): void {
  if (new Set(lanes).size < lanes.length)
    lowering.fail(`\`.${name}\` names a component twice, so it cannot be assigned.`);
}

export function vectorMember(lowering: Lowering, vector: Compound, name: string): Reference {
  const operation = vectorOperations.get(name);
  if (operation) {
    const apply = (args: readonly Value[]) => applyOperation(lowering, name, operation, vector, args);
    return fixedMember(lowering, name, method(name, operation.arity, apply));
  }
  const lanes = vector.fields.has(name) ? [Number(name)] : swizzleLanes(name, vector.size);
  if (!lanes) {
    const components = [..."xyzw".slice(0, vector.size)];
    const isSwizzle = /^[xyzwrgba]+$/.test(name);
    return lowering.fail(unknownMember(vector.describe(), name, isSwizzle ? components : vectorOperations.keys()));
  }
  return {
    part: lanes.length === 1 ? undefined : (key) => swizzlePart(lowering, vector, name, lanes, key),
    read() {
      const values = lanes.map((lane) => vector.get(lowering, String(lane))!);
      if (values.length === 1) return values[0]!;
      const { component, isWidened } = vector;
      return Object.assign(makeCompound(lowering, "vector", indexed(values), component), { isWidened });
    },
    write(value) {
      assertDistinct(lowering, name, lanes);
      store(lowering, vector, lanes, lanes.length === 1 ? [value] : lanesOf(lowering, value, lanes.length, `.${name}`));
    },
  };
}

/** A swizzle is a new vector, so a change to a part of one would be lost. */
function swizzlePart(lowering: Lowering, vector: Compound, name: string, lanes: readonly number[], key: Value) {
  const member = nameOf(key) ?? "";
  const refuse = (fix: string) => lowering.fail(`\`.${name}\` is a copy, so this change would be lost. ${fix}`);
  if (vectorOperations.get(member)?.result === "assignment") refuse(`Assign to it: \`v.${name} = v.${name}.mul(2)\`.`);
  if (!swizzleLanes(member, lanes.length)) return undefined;
  return {
    read: () => vectorMember(lowering, vectorMember(lowering, vector, name).read() as Compound, member).read(),
    write: () => refuse("Assign to the vector's own components."),
  };
}

function store(lowering: Lowering, vector: Compound, lanes: readonly number[], values: readonly Value[]): void {
  if (vector.isWidened && !areWhole(lowering, ...values.map((value) => toNumber(lowering, value)))) {
    refuseWidened(lowering, "a float assigned to a component");
  }
  for (const [k, lane] of lanes.entries()) {
    vector.set(lowering, String(lane), cast(lowering, toNumber(lowering, values[k]!), vector.component!));
  }
}

export function applyOperation(
  lowering: Lowering,
  name: string,
  operation: VectorOperation,
  self: Compound,
  args: readonly Value[],
): Value {
  const operands = [self, ...args].map((operand) => present(lowering, operand));
  const lanes = operands.map((operand) => lanesOf(lowering, operand, self.size, name));
  const ofVectors = operands.filter(isVector).map((vector) => vector.component);
  const component = componentFor(operation, ofVectors, () =>
    operands.some((operand) => isNumber(operand) && !asInteger(lowering, operand)),
  );
  const refusal = refusalOf(name, operation, component, self.size);
  if (refusal) lowering.fail(refusal);
  const isWidened = !operation.needsFloats && mayAllBeIntegers(lowering, operands);
  if (isWidened && name === "div") refuseWidened(lowering, "a quotient");
  const result = operation.apply(scalarsOf(lowering), lanes, component);
  switch (operation.result) {
    case "vector":
      return Object.assign(makeVector(lowering, component, result), { isWidened });
    case "number":
      return cast(lowering, toNumber(lowering, result[0]!), component.storage === "f32" ? f32 : component);
    case "boolean":
      return result[0]!;
    case "assignment":
      store(lowering, self, [...result.keys()], result);
      return UNDEFINED;
  }
}

/** Whether operands that combine in floats here, because one was widened, may combine in integers in JavaScript. */
function mayAllBeIntegers(lowering: Lowering, operands: readonly Value[]): boolean {
  const vectors = operands.filter(isVector);
  return (
    vectors.some(({ isWidened }) => isWidened) &&
    vectors.every(({ isWidened, component }) => isWidened || component === i32 || component === u32) &&
    operands.filter(isNumber).every((number) => asInteger(lowering, number))
  );
}

function refuseWidened(lowering: Lowering, what: string): never {
  return lowering.fail(
    `This vector holds integers or floats, depending on how the kernel runs, and integers would truncate ${what}. ` +
      "Convert the integer vector where it is assigned, as with amp.vec3(v).",
  );
}

function scalarsOf(lowering: Lowering): Scalars<Value> {
  return {
    constant: literal,
    unary: (operator, x) => (operator === "-" ? negate : complement)(lowering, toNumber(lowering, x)),
    binary(operator, a, b) {
      if (operator !== "&&" && operator !== "||") return operate(lowering, operator, a, b);
      return boolean(lowering.let((operator === "&&" ? ir.and : ir.or)(toTruth(lowering, a), toTruth(lowering, b))));
    },
    math(name, ...args) {
      const apply: (lowering: Lowering, ...args: Num[]) => Num = mathOperators[name][1];
      return apply(lowering, ...args.map((arg) => toNumber(lowering, arg)));
    },
  };
}
