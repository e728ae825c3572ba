// A value as the flat list of scalars that its shape calls for, and back.

import * as ir from "../../ir/build.ts";
import type { Expr, ValueType } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { isBooleanIn, isNullIn, toFloat, toNumber } from "../numbers/conversions.ts";
import { asInteger, bitsType, integer, shadowOf, withPreciseShadow } from "../numbers/integers.ts";
import { isWide } from "../numbers/range.ts";
import { makeCompound } from "./cell.ts";
import type { Compound } from "./compound.ts";
import { ElementCopy } from "./element-copy.ts";
import { type CompoundShape, isMixed, type Shape } from "./shape.ts";
import { type Absent, boolean, type Fixed, type Float, type Integer, literal, type Num, type Value } from "./value.ts";

/** One scalar of a shape. */
export interface Slot {
  readonly type: ValueType;
  /** To be added to the variable's name. */
  readonly suffix: string;
}

export function slotsOf(lowering: Lowering, shape: Shape, suffix = ""): Slot[] {
  if (isMixed(shape)) {
    const slots = slotsOf(lowering, { ...shape, mayBeBoolean: false }, suffix);
    return [...slots, { type: "bool", suffix: `${suffix}_isBoolean` }];
  }
  switch (shape.kind) {
    case "boolean":
      return [{ type: "bool", suffix }];
    case "float": {
      const operands = shape.ratio?.flatMap((operand, k) => slotsOf(lowering, operand, `${suffix}_operand${k}`)) ?? [];
      return [{ type: lowering.float, suffix }, ...operands];
    }
    case "integer": {
      const slots: Slot[] = [{ type: bitsType(shape.range, shape.signedness), suffix }];
      if (isWide(shape.range)) slots.push({ type: lowering.float, suffix: `${suffix}_shadow` });
      if (shape.mayBeNonFinite) slots.push({ type: lowering.float, suffix: `${suffix}_nonFinite` });
      return slots;
    }
    case "fixed":
      return [{ type: "i32", suffix }];
    case "optional":
      return [
        { type: "bool", suffix: `${suffix}_isSet` },
        ...(shape.inner ? slotsOf(lowering, shape.inner, suffix) : []),
        ...(shape.isEither ? [{ type: "bool", suffix: `${suffix}_isNull` } as const] : []),
      ];
    case "compound":
      return [...shape.fields].flatMap(([key, field]) =>
        slotsOf(lowering, field, `${suffix}_${shape.form === "vector" ? "xyzw"[Number(key)] : key}`),
      );
  }
}

/** The scalars of a value that fits `shape`. */
export function scatter(
  lowering: Lowering,
  value: Value,
  shape: Shape,
  shadows: "precise" | "as they are" = "as they are",
): Expr[] {
  if (shape.kind === "optional" && shape.isEither) {
    return [...scatter(lowering, value, { ...shape, isEither: false }, shadows), isNullIn(lowering, value)];
  }
  if (value.kind === "choice") {
    const [a, b] = [
      scatter(lowering, value.whenTrue, shape, shadows),
      scatter(lowering, value.whenFalse, shape, shadows),
    ];
    // What an optional value holds in its absence is already in its scalars.
    const isOptional = value.whenFalse.kind === "absent";
    return a.map((scalar, k) => (isOptional && k > 0 ? scalar : lowering.select(value.condition, scalar, b[k]!)));
  }
  if (isMixed(shape))
    return [...scatter(lowering, value, { ...shape, mayBeBoolean: false }, shadows), isBooleanIn(value)];
  switch (shape.kind) {
    case "boolean":
      return [(value as Extract<Value, { kind: "boolean" }>).expr];
    case "float": {
      const number = toNumber(lowering, value);
      const ratio = number.kind === "float" ? number.ratio : [number, literal(1)];
      const operands = shape.ratio?.flatMap((operand, k) => scatter(lowering, ratio![k]!, operand)) ?? [];
      return [toFloat(lowering, number), ...operands];
    }
    case "integer": {
      const whole = asInteger(lowering, toNumber(lowering, value))!;
      const scalars = [lowering.let(ir.convert(bitsType(shape.range, shape.signedness), whole.bits))];
      if (isWide(shape.range)) {
        scalars.push(
          shadowOf(
            lowering,
            shadows === "precise" && value.kind === "integer" ? withPreciseShadow(lowering, whole) : whole,
          ),
        );
      }
      if (shape.mayBeNonFinite) scalars.push(whole.nonFinite ?? ir.constant(lowering.float, 0));
      return scalars;
    }
    case "fixed":
      return [ir.int(shape.options.indexOf(value as Fixed))];
    case "optional": {
      if (value.kind !== "absent") return [ir.bool(true), ...scatter(lowering, value, shape.inner!, shadows)];
      // In arithmetic, undefined is NaN and null is 0.
      const blank = shape.inner?.kind === "float" ? Number(value.value) : 0;
      return slotsOf(lowering, shape).map(({ type }) => ir.constant(type, blank));
    }
    case "compound":
      return [...shape.fields].flatMap(([key, field]) =>
        scatter(lowering, (value as Compound).getToCopy(lowering, key)!, field, shadows),
      );
  }
}

/** The value that stable scalars stand for. It takes them from the front of the list. */
export function gather(lowering: Lowering, shape: Shape, scalars: Expr[]): Value {
  const next = () => scalars.shift()!;
  if (isMixed(shape)) {
    return { ...(gather(lowering, { ...shape, mayBeBoolean: false }, scalars) as Integer | Float), isBoolean: next() };
  }
  switch (shape.kind) {
    case "boolean":
      return boolean(next());
    case "float": {
      const expr = next();
      const ratio = shape.ratio?.map((operand) => gather(lowering, operand, scalars)) as [Num, Num] | undefined;
      return { kind: "float", expr, ratio, isWhole: shape.isWhole };
    }
    case "integer": {
      const whole = integer(lowering, next(), shape.range, shape.signedness, next);
      return shape.mayBeNonFinite ? { ...whole, nonFinite: next() } : whole;
    }
    case "fixed": {
      const position = next();
      const choose = (rest: Value, option: Fixed, k: number) => choice(lowering.let(ir.eq(position, k)), option, rest);
      return shape.options
        .slice(0, -1)
        .reduceRight(choose, shape.options.at(-1) ?? { kind: "absent", value: undefined });
    }
    case "optional": {
      const isSet = next();
      const inner = shape.inner && gather(lowering, shape.inner, scalars);
      const absent = absenceIn(shape, next);
      return inner ? choice(isSet, inner, absent) : absent;
    }
    case "compound": {
      const entries = [...shape.fields].map(([key, field]): [string, Value] => [key, gather(lowering, field, scalars)]);
      return withTraits(lowering, makeCompound(lowering, shape.form, entries, shape.component), shape);
    }
  }
}

/** What an optional value is when it is not set. `last` gives its last scalar. */
export function absenceIn({ absent, isEither }: Extract<Shape, { kind: "optional" }>, last: () => Expr): Absent {
  return isEither ? { ...absent, isNull: last() } : absent;
}

/** Gives a new compound what its shape knows of the ones that it stands for. */
export function withTraits(lowering: Lowering, compound: Compound, { isWidened, copyOf }: CompoundShape): Compound {
  return Object.assign(compound, { isWidened, copy: copyOf ? new ElementCopy(lowering, copyOf) : undefined });
}

export function choice(condition: Expr, whenTrue: Value, whenFalse: Value): Value {
  if (condition.kind === "constant") return condition.value ? whenTrue : whenFalse;
  return { kind: "choice", condition, whenTrue, whenFalse };
}
