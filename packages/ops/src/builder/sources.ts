import type { Index, RankOf, ScalarType, Shape } from "@ampflow/core";
import { shapeOf, takeCallback } from "./arguments.ts";
import { Flow } from "./flow.ts";
import { generateStep, rangeStep } from "./source-steps.ts";
import { reshapeStep } from "./steps.ts";
import { describe } from "./terminals.ts";
import type {
  AnyFlow,
  Callback,
  Computed,
  ElementTypeOfInput,
  FlowFrom,
  FlowInput,
  FlowOf,
  NoCaptures,
  ValueOf,
} from "./types.ts";

/** The ways to start a flow. */
export interface FlowSources {
  /** Starts from a typed array, an array of numbers or of rows, a view or an array on an accelerator. */
  <Input extends FlowInput>(data: Input): FlowFrom<Input>;
  /** Starts from data seen in `shape`, which must have as many elements. */
  <Input extends Exclude<FlowInput, AnyFlow>, const S extends Shape>(
    data: Input,
    shape: S,
  ): Flow<ValueOf<Input>, RankOf<S>, ElementTypeOfInput<Input>>;

  /**
   * Computes each element from its index. Nothing is stored unless a later step needs it.
   * @example flow.generate([rows, columns], ([y, x]) => (y === x ? 1 : 0))
   */
  generate<const S extends Shape, U extends Computed>(
    shape: S,
    compute: Callback<[index: Index<RankOf<S>>], NoCaptures, U>,
  ): FlowOf<U, RankOf<S>>;
  generate<const S extends Shape, C extends object, U extends Computed>(
    shape: S,
    captures: C,
    compute: Callback<[index: Index<RankOf<S>>], C, U>,
  ): FlowOf<U, RankOf<S>>;

  /** The whole numbers from 0 up to, and without, `end`. */
  range(end: number): Flow<number, 1, ScalarType<"i32">>;
  /** The numbers from `start` up to, and without, `end`: `i32` if the start and the step are whole, else `f32`. */
  range(start: number, end: number, step?: number): Flow<number, 1, ScalarType<"i32" | "f32">>;
}

function fromData(data: unknown, shape?: unknown): AnyFlow {
  const { step, queue } = describe(data);
  return new Flow({ step: shape === undefined ? step : reshapeStep(step, shape, "flow"), queue });
}

function generate(shape: unknown, ...parameters: unknown[]): AnyFlow {
  const step = generateStep(shapeOf("generate", shape), takeCallback("generate", parameters)[0]);
  return new Flow({ step, queue: undefined });
}

function range(...bounds: unknown[]): AnyFlow {
  return new Flow({ step: rangeStep(bounds), queue: undefined });
}

/**
 * Starts a {@link Flow}.
 * @example const error = await flow(a).zip(b).map(([x, y]) => (x - y) ** 2).sum();
 */
export const flow = Object.assign(fromData, { generate, range }) as FlowSources;
