// The form that several values have in common: what variables must look like to hold any of them.

import { f32, f64, i32, type ScalarType } from "../../elements/element-type.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { asInteger, asIntegers } from "../numbers/integers.ts";
import { type Range, range, union, widened } from "../numbers/range.ts";
import type { Field, Form } from "./compound.ts";
import {
  type Absent,
  booleanFlagOf,
  describe,
  type Fixed,
  type Integer,
  type Signedness,
  type Value,
} from "./value.ts";

export interface IntegerShape {
  readonly kind: "integer";
  readonly mayBeBoolean?: boolean;
  readonly range: Range;
  readonly signedness: Signedness;
  readonly mayBeNonFinite: boolean;
}

export interface CompoundShape {
  readonly kind: "compound";
  readonly form: Form;
  readonly component: ScalarType | undefined;
  /** Of a vector of floats: whether it also holds vectors of integers. */
  readonly isWidened: boolean;
  /** If it only ever holds copies of elements: the name of a view that they come from. */
  readonly copyOf: string | undefined;
  readonly fields: ReadonlyMap<string, Shape>;
}

export type Shape =
  | { readonly kind: "boolean" }
  /** With a `ratio`, it is always a quotient of integers, and they are kept so that rounding it can be exact. */
  | {
      readonly kind: "float";
      readonly mayBeBoolean?: boolean;
      readonly ratio?: readonly [IntegerShape, IntegerShape] | undefined;
      readonly isWhole?: boolean | undefined;
    }
  | IntegerShape
  | CompoundShape
  /** One of these, told apart by its position. */
  | { readonly kind: "fixed"; readonly options: readonly Fixed[] }
  /** With `isEither`, it can be both `null` and `undefined`. */
  | {
      readonly kind: "optional";
      readonly absent: Absent;
      readonly isEither: boolean;
      readonly inner: Shape | undefined;
    };

type NumberShape = Extract<Shape, { kind: "integer" | "float" }>;

export function shapeOf(lowering: Lowering, value: Value, depth = 0): Shape {
  lowering.spend(1);
  if (depth > 64) lowering.fail("This object contains itself, so a kernel cannot copy it.");
  const mayBeBoolean = booleanFlagOf(value) !== undefined;
  switch (value.kind) {
    case "boolean":
      return { kind: "boolean" };
    case "float": {
      const operands = value.ratio && asIntegers(lowering, ...value.ratio);
      const ratio = operands && ([integerShape(operands[0]), integerShape(operands[1])] as const);
      return { kind: "float", ratio, isWhole: value.isWhole, mayBeBoolean };
    }
    case "literal":
    case "captured":
    case "integer": {
      const whole = asInteger(lowering, value);
      return whole ? { ...integerShape(whole), mayBeBoolean } : { kind: "float" };
    }
    case "absent":
      return { kind: "optional", absent: value, isEither: value.isNull !== undefined, inner: undefined };
    case "choice":
      return join(lowering, shapeOf(lowering, value.whenTrue, depth), shapeOf(lowering, value.whenFalse, depth));
    case "compound": {
      const shapeOfField = (field: Field) => (field.known ? shapeOf(lowering, field.known, depth + 1) : field.shape!);
      const fields = new Map([...value.fields].map(([key, field]) => [key, shapeOfField(field)]));
      const { form, component, isWidened, copy } = value;
      return { kind: "compound", form, component, isWidened, copyOf: copy?.view, fields };
    }
    default:
      return { kind: "fixed", options: [value] };
  }
}

/** The narrowest shape that holds both. With `widen`, a range that grows leaps to the next bound that matters. */
export function join(lowering: Lowering, a: Shape, b: Shape, widen = false): Shape {
  if (a.kind === "optional" || b.kind === "optional") {
    const optionals = [a, b].filter((shape) => shape.kind === "optional");
    const { absent } = optionals[0]!;
    const isEither = optionals.some((shape) => shape.isEither || shape.absent.value !== absent.value);
    const [x, y] = [a, b].map((shape) => (shape.kind === "optional" ? shape.inner : shape));
    return { kind: "optional", absent, isEither, inner: x && y ? join(lowering, x, y, widen) : (x ?? y) };
  }
  if (a.kind === "fixed" && b.kind === "fixed") {
    return { kind: "fixed", options: [...new Set([...a.options, ...b.options])] };
  }
  if (a.kind === "compound" && b.kind === "compound" && haveSameFields(a, b)) {
    const fields = new Map(
      [...a.fields].map(([key, field]) => [key, join(lowering, field, b.fields.get(key)!, widen)]),
    );
    const form = a.form === b.form ? a.form : "list";
    return { kind: "compound", form, ...joinComponents(lowering, a, b), copyOf: b.copyOf && a.copyOf, fields };
  }
  if (!isScalar(a) || !isScalar(b)) {
    return lowering.fail(
      `This is ${describeShape(a)} or ${describeShape(b)}, depending on how the kernel runs. ` +
        "A variable, a conditional or a function's result must always be the same kind of value.",
    );
  }
  if (a.kind === "boolean" && b.kind === "boolean") return a;
  return { ...joinNumbers(a, b, widen), mayBeBoolean: [a, b].some((one) => one.kind === "boolean" || isMixed(one)) };
}

/** Whether a shape holds both numbers and booleans. */
export function isMixed(shape: Shape): shape is NumberShape & { mayBeBoolean: true } {
  return "mayBeBoolean" in shape && shape.mayBeBoolean === true;
}

function joinNumbers(a: Shape, b: Shape, widen: boolean): NumberShape {
  const [x, y] = [a, b].map(asRatio);
  if (!x || !y) return { kind: "float", isWhole: [a, b].every((shape) => shape.kind !== "float" || shape.isWhole) };
  const dividend = joinIntegers(x[0], y[0], widen);
  const isFloat = a.kind === "float" || b.kind === "float";
  return isFloat ? { kind: "float", ratio: [dividend, joinIntegers(x[1], y[1], widen)] } : dividend;
}

function integerShape({ range, signedness, nonFinite }: Integer): IntegerShape {
  return { kind: "integer", range, signedness, mayBeNonFinite: nonFinite !== undefined };
}

function asRatio(shape: Shape): readonly [IntegerShape, IntegerShape] | undefined {
  if (shape.kind === "float") return shape.ratio;
  return [shape.kind === "integer" ? shape : BIT, { ...BIT, range: range(1, 1) }];
}

function joinIntegers(a: IntegerShape, b: IntegerShape, widen: boolean): IntegerShape {
  const both = union(a.range, b.range);
  return {
    kind: "integer",
    range: widen ? widened(a.range, both) : both,
    signedness: joinSignedness(a, b),
    mayBeNonFinite: a.mayBeNonFinite || b.mayBeNonFinite,
  };
}

/** As with numbers, integers widen to floats. No wider type wraps like `u32` or clamps like `norm`. */
function joinComponents(lowering: Lowering, a: CompoundShape, b: CompoundShape) {
  const isWidened = a.isWidened || b.isWidened;
  if (a.component === b.component) return { component: a.component, isWidened };
  const components = [a.component!, b.component!];
  const float = [f64, f32].find((type) => components.includes(type));
  const other = components.find((type) => type !== float)!;
  if (float && other === f32) return { component: float, isWidened };
  if (float && other === i32) return { component: float, isWidened: true };
  return lowering.fail(
    `This is a vector of ${components.map(({ name }) => name).join(" or of ")}, depending on how the kernel runs, ` +
      `and the two compute differently. Convert them to one type, as with amp.vec${a.fields.size}(v).`,
  );
}

const BIT: IntegerShape = { kind: "integer", range: range(0, 1), signedness: "signed", mayBeNonFinite: false };

// A signed value that is never negative, such as the 0 that a sum starts from, is at home in either type.
function joinSignedness(a: IntegerShape, b: IntegerShape): Signedness {
  if (a.signedness === b.signedness) return a.signedness;
  const isUnsigned = (shape: IntegerShape) =>
    shape.signedness === "unsigned" || (shape.signedness === "signed" && shape.range.low >= 0);
  return isUnsigned(a) && isUnsigned(b) ? "unsigned" : "mixed";
}

function isScalar(shape: Shape): boolean {
  return shape.kind === "boolean" || shape.kind === "integer" || shape.kind === "float";
}

function haveSameFields(a: CompoundShape, b: CompoundShape): boolean {
  const family = (form: Form) => (form === "extent" ? "list" : form);
  const hasSameKeys = a.fields.size === b.fields.size && [...a.fields.keys()].every((key) => b.fields.has(key));
  return family(a.form) === family(b.form) && hasSameKeys;
}

/** The compound that a shape holds, unless it is absent. */
export function compoundShapeIn(shape: Shape): CompoundShape | undefined {
  const inner = shape.kind === "optional" ? shape.inner : shape;
  return inner?.kind === "compound" ? inner : undefined;
}

/** `shape`, with `part` for the field that the keys lead to. */
export function withShapeAt(shape: Shape, [key, ...rest]: readonly string[], part: Shape): Shape {
  if (key === undefined) return part;
  const compound = compoundShapeIn(shape)!;
  const fields = new Map(compound.fields).set(key, withShapeAt(compound.fields.get(key)!, rest, part));
  return shape.kind === "optional" ? { ...shape, inner: { ...compound, fields } } : { ...compound, fields };
}

export function describeShape(shape: Shape): string {
  switch (shape.kind) {
    case "boolean":
      return "a boolean";
    case "integer":
    case "float":
      return "a number";
    case "fixed":
      return shape.options[0] ? describe(shape.options[0]) : "a view or a function";
    case "optional":
      return describe(shape.absent);
    case "compound":
      if (shape.form === "object") return `an object { ${[...shape.fields.keys()].join(", ")} }`;
      return `a ${shape.form === "vector" ? "vector" : "list"} of ${shape.fields.size}`;
  }
}

/** Whether a value is made during one pass, and so means nothing to the next. */
export function isTransient(value: Fixed): boolean {
  if (value.kind === "closure") return value.scope !== undefined;
  return value.kind === "text" || ((value.kind === "view" || value.kind === "builtin") && value.isTransient === true);
}

/** The part of a shape that holds from one pass to the next. */
export function lasting(shape: Shape): Shape {
  switch (shape.kind) {
    case "fixed":
      return { kind: "fixed", options: shape.options.filter((option) => !isTransient(option)) };
    case "optional":
      return { ...shape, inner: shape.inner && lasting(shape.inner) };
    case "compound":
      return { ...shape, fields: new Map([...shape.fields].map(([key, field]) => [key, lasting(field)])) };
    default:
      return shape;
  }
}

/** Equal for a shape and a join of it exactly when the join added nothing. */
export function signatureOf(shape: Shape | undefined): string {
  switch (shape?.kind) {
    case "integer":
      return `${shape.signedness} ${shape.range.low} ${shape.range.high} ${shape.mayBeNonFinite} ${isMixed(shape)}`;
    case "float":
      return `float ${shape.ratio?.map(signatureOf).join("/")} ${shape.isWhole === true} ${isMixed(shape)}`;
    case "fixed":
      return `one of ${shape.options.length}`;
    case "optional":
      return `${signatureOf(shape.inner)}? ${shape.isEither}`;
    case "compound": {
      const { form, component, isWidened, copyOf, fields } = shape;
      return `${form} ${component?.name} ${isWidened} ${copyOf} (${[...fields.values()].map(signatureOf).join()})`;
    }
    default:
      return String(shape?.kind);
  }
}
