// Interval arithmetic on index expressions, over a box of threads and with a launch's real arguments.

import {
  type Binary,
  type CompareOp,
  type Coordinate,
  type Expr,
  type For,
  fitTo,
  forEachStatement,
  isFloat,
  type Kernel,
  meaningOf,
  type Param,
  type ValueType,
  type Variable,
} from "@ampflow/core/internal";

/** Inclusive. A float that is not known to be finite is NaN at both ends, so that no comparison holds of it. */
export type Range = readonly [low: number, high: number];

/** A range for each axis, in cells: tiles if the kernel is tiled, else threads. */
export type Box = readonly Range[];

/** What ranges depend on, besides the box. */
export interface RangeInputs {
  readonly definitions: Definitions;
  readonly tile: readonly number[] | undefined;
  readonly extent: readonly number[];
  argument(param: Param): number;
}

/** The value of each immutable variable, or the loop that it counts. */
export type Definitions = ReadonlyMap<Variable, Expr | For>;

export function definitionsIn(kernel: Kernel): Definitions {
  const definitions = new Map<Variable, Expr | For>();
  forEachStatement(kernel.body, (statement) => {
    if (statement.kind === "for") definitions.set(statement.counter, statement);
    if (statement.kind === "declare" && !statement.variable.mutable) {
      definitions.set(statement.variable, statement.value);
    }
  });
  return definitions;
}

const anything: Readonly<Record<ValueType, Range>> = {
  bool: [0, 1],
  i32: [-(2 ** 31), 2 ** 31 - 1],
  u32: [0, 2 ** 32 - 1],
  f32: [NaN, NaN],
  f64: [NaN, NaN],
};

/** Longer chains of definitions are not followed, which bounds the recursion. */
const MAX_DEPTH = 200;

export class Ranges {
  readonly #inputs: RangeInputs;
  readonly #box: Box;
  readonly #variables = new Map<Variable, Range>();
  #depth = 0;

  constructor(inputs: RangeInputs, box: Box) {
    this.#inputs = inputs;
    this.#box = box;
  }

  of(expr: Expr): Range {
    const whole = anything[expr.type];
    if (this.#depth >= MAX_DEPTH) return whole;
    this.#depth++;
    const range = this.#unwrapped(expr) ?? whole;
    this.#depth--;
    return fitted(range, expr.type);
  }

  #unwrapped(expr: Expr): Range | undefined {
    switch (expr.kind) {
      case "constant":
        return point(expr.value);
      case "param":
        return point(fitTo[expr.type](this.#inputs.argument(expr)));
      case "coordinate":
        return this.#coordinate(expr);
      case "variable":
        return this.#variable(expr);
      case "binary":
        return combine(expr, this.of(expr.left), this.of(expr.right));
      case "compare": {
        const outcome = decide(expr.op, this.of(expr.left), this.of(expr.right));
        return outcome === undefined ? undefined : point(Number(outcome));
      }
      case "select": {
        const [low, high] = this.of(expr.condition);
        if (low === high) return this.of(low ? expr.whenTrue : expr.whenFalse);
        return hull(...this.of(expr.whenTrue), ...this.of(expr.whenFalse));
      }
      case "unary": {
        const [low, high] = this.of(expr.operand);
        if (expr.op === "abs") return [Math.max(0, low, -high), Math.max(-low, high)];
        if (expr.op === "clz" || expr.op === "popcount") return [0, 32];
        // The rest are monotonic.
        return expr.op === "neg" ? [-high, -low] : hull(meaningOf(expr)(low), meaningOf(expr)(high));
      }
      case "convert": {
        const [low, high] = this.of(expr.operand);
        if (isFloat(expr.type) || !isFloat(expr.operand.type)) return [low, high];
        const [least, most] = anything[expr.type];
        return low >= least && high <= most ? [Math.trunc(low), Math.trunc(high)] : undefined;
      }
      default:
        return undefined;
    }
  }

  #coordinate({ of, axis }: Coordinate): Range {
    const [low, high] = this.#box[axis]!;
    const threads = this.#inputs.tile?.[axis] ?? 1;
    switch (of) {
      case "extent":
        return point(this.#inputs.extent[axis]!);
      case "tile":
        return [low, high];
      case "local":
        return [0, threads - 1];
      case "global":
        return [low * threads, (high + 1) * threads - 1];
    }
  }

  #variable(variable: Variable): Range | undefined {
    const definition = this.#inputs.definitions.get(variable);
    if (!definition) return undefined;
    const range =
      this.#variables.get(variable) ?? (definition.kind === "for" ? this.#counter(definition) : this.of(definition));
    this.#variables.set(variable, range);
    return range;
  }

  #counter({ from, to, step }: For): Range {
    const [first, bound] = [this.of(from), this.of(to)];
    if (step < 0) return [Math.min(first[1], bound[0] + 1), first[1]];
    const span = Math.max(0, bound[1] - 1 - first[0]);
    return [first[0], first[0] + (first[0] === first[1] ? span - (span % step) : span)];
  }
}

/** Rounds or wraps exact bounds. Rounding keeps their order, and wrapping does if both wrap alike. */
function fitted([low, high]: Range, type: ValueType): Range {
  const fit = fitTo[type];
  const isExact = isFloat(type)
    ? Number.isFinite(fit(low) + fit(high))
    : Math.max(-low, high) <= Number.MAX_SAFE_INTEGER;
  return isExact && (isFloat(type) || fit(high) - fit(low) === high - low) ? [fit(low), fit(high)] : anything[type];
}

/** The outcome of a comparison, if it is the same throughout the ranges. */
export function decide(op: CompareOp, a: Range, b: Range): boolean | undefined {
  const choose = (isTrue: boolean, isFalse: boolean) => (isTrue ? true : isFalse ? false : undefined);
  const [areEqual, areApart] = [a[0] === b[1] && a[1] === b[0], a[1] < b[0] || b[1] < a[0]];
  switch (op) {
    case "lt":
      return choose(a[1] < b[0], a[0] >= b[1]);
    case "le":
      return choose(a[1] <= b[0], a[0] > b[1]);
    case "eq":
      return choose(areEqual, areApart);
    case "ne":
      return choose(areApart, areEqual);
  }
}

/** The quotient of a division, if it is the same throughout the ranges and nothing is negative. */
export function soleQuotient(a: Range, b: Range): number | undefined {
  if (a[0] < 0 || b[0] <= 0 || b[0] !== b[1]) return undefined;
  const quotient = Math.floor(a[0] / b[0]);
  return quotient === Math.floor(a[1] / b[0]) ? quotient : undefined;
}

/** Whether `a & mask` is `a` throughout the ranges. */
export function passesThrough(a: Range, [mask, high]: Range): boolean {
  return mask === high && (mask & (mask + 1)) === 0 && a[0] >= 0 && a[1] <= mask;
}

function point(value: number): Range {
  return [value, value];
}

function hull(...values: number[]): Range {
  return [Math.min(...values), Math.max(...values)];
}

function corners(a: Range, b: Range, apply: (x: number, y: number) => number): Range {
  return hull(apply(a[0], b[0]), apply(a[0], b[1]), apply(a[1], b[0]), apply(a[1], b[1]));
}

function combine({ op, type }: Binary, a: Range, b: Range): Range | undefined {
  const isShiftCount = b[0] >= 0 && b[1] < 32;
  switch (op) {
    case "add":
      return [a[0] + b[0], a[1] + b[1]];
    case "sub":
      return [a[0] - b[1], a[1] - b[0]];
    case "mul":
      return corners(a, b, (x, y) => x * y);
    case "div":
      return b[0] > 0 ? corners(a, b, (x, y) => (isFloat(type) ? x / y : Math.trunc(x / y))) : undefined;
    case "rem":
      if (soleQuotient(a, b) !== undefined) return [a[0] % b[0], a[1] % b[0]];
      return b[0] > 0 ? [a[0] < 0 ? 1 - b[1] : 0, b[1] - 1] : undefined;
    case "min":
      return corners(a, b, Math.min);
    case "max":
      return corners(a, b, Math.max);
    case "shl":
      return isShiftCount ? corners(a, b, (x, y) => x * 2 ** y) : undefined;
    case "shr":
      return isShiftCount ? corners(a, b, (x, y) => Math.floor(x / 2 ** y)) : undefined;
    case "and":
      if (type === "bool") return corners(a, b, Math.min);
      return passesThrough(a, b) ? a : b[0] >= 0 ? [0, b[1]] : a[0] >= 0 ? [0, a[1]] : undefined;
    case "or":
    case "xor":
      if (type === "bool" && op === "or") return corners(a, b, Math.max);
      return a[0] >= 0 && b[0] >= 0 ? [0, 2 ** (32 - Math.clz32(a[1] | b[1])) - 1] : undefined;
  }
}
