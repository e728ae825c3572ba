// Checks what users pass to the builder, at the call, so that a mistake is reported where it was made.

import { InvalidArgumentError, kernelFunction } from "@ampflow/core";
import {
  checkOptions,
  checkValue,
  describeValue,
  dimensionsOf,
  formatShape,
  isElementType,
  type Rule,
  sameDimensions,
  sizeOf,
} from "@ampflow/core/internal";
import type { Step } from "../recording/step.ts";

/** Positions are 32-bit integers in kernels, and need some room above the last for padding. */
export const MAX_ELEMENTS = 2 ** 31 - 2 ** 16;

/** The user's function with its captures. */
export interface Bound {
  readonly callback: (...parameters: unknown[]) => unknown;
  readonly captures: object;
}

export function refuse(caller: string, expected: string, given: unknown): never {
  throw new InvalidArgumentError(`${caller}: expected ${expected}, got ${describeValue(given)}.`);
}

export function hasCallback(parameters: readonly unknown[]): boolean {
  return parameters.slice(0, 2).some((parameter) => typeof parameter === "function");
}

/** Splits `(callback, ...rest)` or `(captures, callback, ...rest)`, where `rest` has at most `trailing` items. */
export function takeCallback(caller: string, parameters: readonly unknown[], trailing = 0): [Bound, ...unknown[]] {
  const [captures, callback, ...rest] = typeof parameters[0] === "function" ? [{}, ...parameters] : parameters;
  if (typeof callback !== "function")
    refuse(caller, "a function, after its captures if it has any", callback ?? captures);
  if (typeof captures !== "object" || captures === null) refuse(caller, "an object of captures", captures);
  if (rest.length > trailing) refuse(caller, "nothing more, as captures go before the function", rest.at(-1));
  return [{ callback: callback as Bound["callback"], captures }, ...rest];
}

/** A kernel function of one value. */
export function unary<V, U>(bound: Bound): (value: V) => U {
  return kernelFunction(bound, ({ callback, captures }, amp) => (value: V) => {
    return callback(value, captures, amp) as U;
  });
}

/** A kernel function of two values. */
export function binary<V>(bound: Bound): (a: V, b: V) => V {
  return kernelFunction(bound, ({ callback, captures }, amp) => (a: V, b: V) => {
    return callback(a, b, captures, amp) as V;
  });
}

/** A kernel function that gives `value`. */
export function constant<V>(value: V): () => V {
  return kernelFunction({ value }, ({ value }) => () => {
    return value as V;
  });
}

export const ANYTHING: Rule = ["anything", () => true];
export const FINITE: Rule = ["a finite number", Number.isFinite];
export const SCALAR_TYPE: Rule = ["a scalar type such as f32", (type) => isElementType(type) && type.kind === "scalar"];

export function wholeNumber(least: number, most: number): Rule {
  const accepts = (value: unknown) =>
    Number.isInteger(value) && (value as number) >= least && (value as number) <= most;
  return [`a whole number from ${least} to ${most}`, accepts];
}

/** The options, once each has passed its rule. */
export function optionsOf<Options>(
  caller: string,
  given: unknown,
  rules: Record<keyof Options & string, Rule>,
): Partial<Options> {
  checkOptions(caller, given, rules);
  return given ?? {};
}

/** A number that has passed its rule. */
export function numberOf(caller: string, name: string, given: unknown, rule: Rule): number {
  checkValue(caller, name, given, rule);
  return given as number;
}

/** Unlike a view's, a flow's shape may be empty. */
export function shapeOf(caller: string, given: unknown): readonly number[] {
  const shape = dimensionsOf(given, caller);
  if (shape.every((length) => length >= 0) && sizeOf(shape) <= MAX_ELEMENTS) return shape;
  throw new InvalidArgumentError(
    `${caller}: a flow has from 0 to ${MAX_ELEMENTS} elements, got the shape ${formatShape(shape)}.`,
  );
}

/** The shape that several inputs share. If one is filtered, their lengths are compared when the flow runs. */
export function commonLayout(caller: string, inputs: readonly Step[]): Pick<Step, "shape" | "isFiltered"> {
  if (inputs.some((input) => input.isFiltered)) {
    return { shape: [Math.min(...inputs.map((input) => sizeOf(input.shape)))], isFiltered: true };
  }
  const { shape } = inputs[0]!;
  if (inputs.every((input) => sameDimensions(input.shape, shape))) return { shape, isFiltered: false };
  const shapes = inputs.map((input) => formatShape(input.shape)).join(" and ");
  throw new InvalidArgumentError(`${caller}: the inputs must have one shape, got ${shapes}.`);
}

export function requireRank(caller: string, step: Step, ranks: readonly number[]): void {
  if (ranks.includes(step.shape.length)) return;
  throw new InvalidArgumentError(
    `${caller}: expected rank ${ranks.join(" or ")}, got the shape ${formatShape(step.shape)}. Use reshape() first.`,
  );
}

export function requireKnownShape(caller: string, step: Step): void {
  if (!step.isFiltered) return;
  throw new InvalidArgumentError(
    `${caller}: the length of a filtered flow is not known yet. End it with toView(), and start another flow from that.`,
  );
}
