// Evaluates expressions for all threads at once: integers as linear sums, `bool`s as conditions, floats not at all.
//
// A sum stands for a 32-bit value only while it is sure to fit the type. One that might wrap becomes
// an opaque unknown that can be anything.

import { binaryMeaning, fitTo, isFloat, isInteger } from "../ir/evaluate.ts";
import type {
  Binary,
  BinaryOp,
  Compare,
  Coordinate,
  Expr,
  Load,
  Select,
  Unary,
  ValueType,
  Variable,
} from "../ir/nodes.ts";
import { operandsOf } from "../ir/walk.ts";
import {
  ALWAYS,
  between,
  both,
  type Condition,
  either,
  type Knowledge,
  less,
  NOTHING_KNOWN,
  not,
  OPAQUE,
} from "./knowledge.ts";
import { exactly, isConstant, type Linear, linearIn, scaled, shifted, sum, type Unknown } from "./linear.ts";
import { ANY, magnitudeOf, rangeOfBinary, storageRanges } from "./operator-ranges.ts";
import { hull, includes, type Range, rangeBelow } from "./range.ts";

/** A sum for an integer, a condition for a `bool`, and nothing for a float. */
export type Value = Linear | Condition | undefined;

/** Where an expression is evaluated. */
export interface Context {
  readonly known: Knowledge;
  /** The mutable variables. One that is missing may hold anything. */
  readonly variables: Map<Variable, Value>;
}

export interface Inputs {
  readonly extent: readonly number[];
  readonly tile: readonly number[] | undefined;
  /** By slot. An argument that is missing may be anything. */
  readonly args: ReadonlyMap<number, number>;
}

export interface Observer {
  load(load: Load, context: Context): void;
  compare(compare: Compare, condition: Condition, context: Context): void;
}

const MAX_TERMS = 8;
/** Keeps all arithmetic on sums exact in doubles. */
const MAX_MAGNITUDE = 2 ** 44;

export class Values {
  readonly #inputs: Inputs;
  readonly #observer: Observer;
  readonly #immutables = new Map<Variable, Value>();
  readonly #coordinates: readonly Readonly<Record<Coordinate["of"], Linear>>[];
  #nextId = 0;

  constructor(inputs: Inputs, observer: Observer) {
    this.#inputs = inputs;
    this.#observer = observer;
    // Without tiles, the coordinate of each axis has the axis as its id.
    const tileOf = (axis: number) => inputs.tile?.[axis] ?? 1;
    const tiles = inputs.extent.map((length, axis) => this.unknown("coordinate", rangeBelow(length / tileOf(axis))));
    this.#coordinates = tiles.map((tile, axis) => {
      const local = this.unknown("coordinate", rangeBelow(tileOf(axis)));
      return { tile, local, global: sum(local, tile, tileOf(axis)), extent: exactly(inputs.extent[axis]!) };
    });
  }

  get thread(): Linear[] {
    return this.#coordinates.map(({ global }) => global);
  }

  unknown(kind: Unknown["kind"], range: Range): Linear {
    return linearIn({ id: this.#nextId++, kind, range });
  }

  define(variable: Variable, value: Value, { variables }: Context): void {
    if (value) (variable.mutable ? variables : this.#immutables).set(variable, value);
  }

  integer(expr: Expr, context: Context): Linear {
    return this.of(expr, context) as Linear;
  }

  condition(expr: Expr, context: Context): Condition {
    return this.of(expr, context) as Condition;
  }

  of(expr: Expr, context: Context): Value {
    const { type } = expr;
    switch (expr.kind) {
      case "constant":
        if (type === "bool") return expr.value ? ALWAYS : not(ALWAYS);
        return isFloat(type) ? undefined : exactly(expr.value);
      case "param": {
        const arg = this.#inputs.args.get(expr.slot);
        return arg === undefined ? this.#anything(type) : exactly(fitTo[type](arg));
      }
      case "variable":
        return (expr.mutable ? context.variables : this.#immutables).get(expr) ?? this.#firstRead(expr, context);
      case "coordinate":
        return this.#coordinates[expr.axis]![expr.of];
      case "load":
        this.#observer.load(expr, context);
        return this.#anything(type, storageRanges[expr.place.storage]);
      case "compare":
        if (!isInteger(expr.left.type)) break;
        return this.#compare(expr, context);
      case "select":
        if (isFloat(type)) break;
        return this.#select(expr, context);
      case "unary":
        if (isFloat(type)) break;
        return type === "bool" ? not(this.condition(expr.operand, context)) : this.#unary(expr, context);
      case "binary":
        if (isFloat(type)) break;
        return type === "bool" ? this.#logic(expr, context) : this.#binary(expr, context);
      case "convert":
      case "bitcast":
        if (isFloat(type) || isFloat(expr.operand.type)) break;
        return this.#convert(expr.operand, type, context);
      case "splitDouble":
      case "joinDouble":
      case "call":
        break;
    }
    for (const operand of operandsOf(expr)) this.of(operand, context);
    return this.#anything(type);
  }

  #firstRead(variable: Variable, context: Context): Value {
    const value = this.#anything(variable.type);
    this.define(variable, value, context);
    return value;
  }

  #anything(type: ValueType, range = ANY): Value {
    return isInteger(type) ? this.#within(type, range) : type === "bool" ? OPAQUE : undefined;
  }

  #within(type: ValueType, range: Range): Linear {
    const whole = rangeOfType(type);
    return this.unknown("opaque", includes(whole, range) ? range : whole);
  }

  #wrap(type: ValueType, value: Linear, { known }: Context): Linear {
    const range = known.rangeOf(value);
    const isTame = value.terms.length <= MAX_TERMS && reachOf(value) < MAX_MAGNITUDE;
    if (!isTame) return this.#within(type, reachOf(value) < MAX_MAGNITUDE ? range : ANY);
    if (isConstant(value)) return exactly(fitTo[type](value.constant));
    return includes(rangeOfType(type), range) ? value : this.#within(type, ANY);
  }

  #convert(operand: Expr, type: ValueType, context: Context): Linear {
    if (operand.type === "bool") {
      this.of(operand, context);
      return this.#within(type, { low: 0, high: 1 });
    }
    const value = this.integer(operand, context);
    if (type !== "u32" || isConstant(value) || context.known.rangeOf(value).low >= 0) {
      return this.#wrap(type, value, context);
    }
    return linearIn({ id: this.#nextId++, kind: "opaque", range: storageRanges.u32, asSigned: value });
  }

  #unary({ op, type, operand }: Unary, context: Context): Linear {
    const value = this.integer(operand, context);
    const negated = scaled(value, -1);
    if (op === "neg" || op === "not") return this.#wrap(type, shifted(negated, op === "not" ? -1 : 0), context);
    if (op !== "abs") return this.#within(type, { low: 0, high: 32 });
    const range = context.known.rangeOf(value);
    return range.low >= 0 ? value : this.#within(type, { low: Math.max(0, -range.high), high: magnitudeOf(range) });
  }

  #binary({ op, type, left, right }: Binary, context: Context): Linear {
    const a = this.integer(left, context);
    const b = this.integer(right, context);
    const { known } = context;
    if (op === "add" || op === "sub") return this.#wrap(type, sum(a, b, op === "add" ? 1 : -1), context);
    if (isConstant(a) && isConstant(b)) return exactly(binaryMeaning(op, type)(a.constant, b.constant));
    if (op === "mul" && isConstant(a)) return this.#wrap(type, scaled(b, a.constant), context);
    if (op === "mul" && isConstant(b)) return this.#wrap(type, scaled(a, b.constant), context);
    if (op === "shl" && isConstant(b)) return this.#wrap(type, scaled(a, 2 ** (b.constant & 31)), context);
    if (op === "min" || op === "max") {
      const excess = known.rangeOf(sum(a, b, -1));
      if (excess.high <= 0) return op === "min" ? a : b;
      if (excess.low >= 0) return op === "min" ? b : a;
    }
    const exact = isConstant(b) ? divideExactly(op, a, b.constant, known) : undefined;
    return exact ?? this.#within(type, rangeOfBinary(op, known.rangeOf(a), known.rangeOf(b)));
  }

  #logic({ op, left, right }: Binary, context: Context): Condition {
    const a = this.condition(left, context);
    const b = this.condition(right, context);
    return op === "and" ? both(a, b) : op === "or" ? either(a, b) : OPAQUE;
  }

  #compare(compare: Compare, context: Context): Condition {
    const a = this.integer(compare.left, context);
    const b = this.integer(compare.right, context);
    const { op } = compare;
    const base = op === "lt" ? below(a, b) : op === "le" ? below(b, a) : either(less(a, b), less(b, a));
    const condition = op === "lt" || op === "ne" ? base : not(base);
    this.#observer.compare(compare, condition, context);
    return condition;
  }

  /** Both arms may be evaluated, so the condition narrows their values but not what they load. */
  #select({ type, condition, whenTrue, whenFalse }: Select, context: Context): Value {
    const test = this.condition(condition, context);
    const a = this.of(whenTrue, context);
    const b = this.of(whenFalse, context);
    if (type === "bool") return either(both(test, a as Condition), both(not(test), b as Condition));
    const ifTrue = context.known.given(test);
    const ifFalse = context.known.given(test, false);
    if (!ifTrue || !ifFalse) return ifTrue ? a : b;
    return this.#within(type, hull(ifTrue.rangeOf(a as Linear), ifFalse.rangeOf(b as Linear)));
  }
}

function rangeOfType(type: ValueType): Range {
  return type === "u32" ? storageRanges.u32 : storageRanges.i32;
}

/** The most that the parts of a sum can add up to, without cancelling. */
function reachOf({ constant, terms }: Linear): number {
  return terms.reduce(
    (reach, term) => reach + Math.abs(term.factor) * magnitudeOf(term.unknown.range),
    Math.abs(constant),
  );
}

/** A quotient or remainder that is itself a sum, as `(y * width + x) / width` is when `x` is below `width`. */
function divideExactly(op: BinaryOp, dividend: Linear, operand: number, known: Knowledge): Linear | undefined {
  const isMask = op === "and" && (operand & (operand + 1)) === 0;
  const divisor =
    op === "div" || op === "rem" ? operand : op === "shr" ? 2 ** (operand & 31) : isMask ? operand + 1 : 0;
  if (divisor <= 0 || known.rangeOf(dividend).low < 0) return undefined;

  const whole = dividend.terms.filter(({ factor }) => factor % divisor === 0);
  const terms = whole.map(({ unknown, factor }) => ({ unknown, factor: factor / divisor }));
  const rest = sum(dividend, { constant: 0, terms }, -divisor);
  const { low, high } = known.rangeOf(rest);
  const carry = Math.floor(low / divisor);
  if (carry !== Math.floor(high / divisor)) return undefined;
  return op === "div" || op === "shr" ? { constant: carry, terms } : shifted(rest, -carry * divisor);
}

/** `a < b`, seeing through the unsigned comparison that checks both ends of a range at once. */
function below(a: Linear, b: Linear): Condition {
  const [term] = a.terms;
  const signed = a.constant === 0 && a.terms.length === 1 && term!.factor === 1 ? term!.unknown.asSigned : undefined;
  return signed && NOTHING_KNOWN.rangeOf(b).high < 2 ** 31 ? between(exactly(0), signed, b) : less(a, b);
}
