import { AcceleratorView, type ElementType, type Index, type RankOf, type ScalarType, type Shape } from "@ampflow/core";
import { BOOLEAN } from "@ampflow/core/internal";
import type { Step } from "../recording/step.ts";
import { ANYTHING, hasCallback, optionsOf, refuse, takeCallback } from "./arguments.ts";
import { FlowAxis } from "./axis.ts";
import type { EdgeOptions, HistogramOptions, ScanOptions, SortOptions } from "./options.ts";
import * as steps from "./steps.ts";
import { describe, FlowTerminals } from "./terminals.ts";
import type {
  AnyFlow,
  Callback,
  Computed,
  FloatType,
  FlowInput,
  FlowOf,
  LowerRank,
  MaybeStoredAs,
  NoCaptures,
  Numbers,
  RankOfInput,
  StoredAs,
  SumType,
  ValueOf,
} from "./types.ts";

/** Reads the element at an offset from the one being computed: `at(-1)` in a list, `at(-1, 0)` in a matrix. */
export type Neighbours<V, R extends number> = (...offset: Index<R> & readonly number[]) => V;

/**
 * An immutable description of a computation over many elements. Callbacks are given a `V`; the rank is `R`; and
 * `toArray` and `toView` store the elements as `T`. Nothing runs until a terminal such as `sum` is called.
 *
 * Plain `Flow` is any list of numbers, however they are stored.
 * @example let smooth: Flow = flow(samples); smooth = smooth.convolve([0.25, 0.5, 0.25]);
 */
export class Flow<V = number, R extends number = 1, T extends ElementType = MaybeStoredAs<V>> extends FlowTerminals<
  V,
  R,
  T
> {
  /** Runs the whole flow on `queue` instead of the auto-selection view. */
  on(queue: AcceleratorView): Flow<V, R, T> {
    if (!(queue instanceof AcceleratorView)) refuse("on", "an accelerator view such as accelerator.defaultView", queue);
    return new Flow({ step: describe(this).step, queue });
  }

  /**
   * Computes a number, a boolean, a vector, an object or a tuple from each element.
   * @example flow(data).map({ gain }, (x, { gain }, amp) => amp.saturate(x * gain))
   */
  map<U extends Computed>(transform: Callback<[value: V], NoCaptures, U>): FlowOf<U, R>;
  map<C extends object, U extends Computed>(captures: C, transform: Callback<[value: V], C, U>): FlowOf<U, R>;
  map(...parameters: unknown[]): unknown {
    return extend(this, "map", [], (input) => steps.mapStep(input, takeCallback("map", parameters)[0]));
  }

  /** Converts numbers as storing them in a typed array of `type` does. */
  cast<U extends ScalarType>(this: AnyFlow<number | boolean>, type: U): Flow<number, R, U> {
    return extend(this, "cast", [], (input) => steps.castStep(input, type));
  }

  /**
   * Pairs each element with those at the same position of other inputs of the same shape.
   * @example flow(a).zip(b, c).map(([x, y, z]) => x * y + z)
   */
  zip<Others extends [FlowInput, ...FlowInput[]]>(
    ...others: Others
  ): Flow<[V, ...{ [I in keyof Others]: ValueOf<Others[I]> }], R, never> {
    if (others.length === 0) refuse("zip", "at least one other input", undefined);
    return extend(this, "zip", others, (...inputs) => steps.zipStep(inputs));
  }

  /** Follows each element with its index: `[x, i]` in a list, `[x, row, column]` in a matrix. */
  withIndex(): Flow<[V, ...Extract<Index<R>, readonly number[]>], R, never> {
    return extend(this, "withIndex", [], steps.withIndexStep);
  }

  /** Keeps the elements that pass a test, in order. Their count stays on the accelerator for the steps that follow. */
  filter(test: Callback<[value: V], NoCaptures, unknown>): Flow<V, 1, T>;
  filter<C extends object>(captures: C, test: Callback<[value: V], C, unknown>): Flow<V, 1, T>;
  filter(...parameters: unknown[]): unknown {
    return extend(this, "filter", [], (input) => steps.filterStep(input, takeCallback("filter", parameters)[0]));
  }

  /**
   * Running sums, or running totals by an associative function. A sum of integers that does not fit in 32 bits fails
   * the terminal.
   * @example flow(lengths).scan({ exclusive: true }) // where each item starts
   */
  scan(combine: Callback<[a: V, b: V], NoCaptures, V>, options?: ScanOptions<V>): Flow<V, 1, StoredAs<V>>;
  scan<C extends object>(
    captures: C,
    combine: Callback<[a: V, b: V], C, V>,
    options?: ScanOptions<V>,
  ): Flow<V, 1, StoredAs<V>>;
  scan(this: AnyFlow<number | boolean>, options?: ScanOptions<number>): Flow<number, 1, SumType<T>>;
  scan(...parameters: unknown[]): unknown {
    const [bound, given] = hasCallback(parameters) ? takeCallback("scan", parameters, 1) : [undefined, parameters[0]];
    const options = optionsOf<ScanOptions<unknown>>("scan", given, {
      exclusive: BOOLEAN,
      initial: ANYTHING,
      segments: ANYTHING,
    });
    const others = options.segments === undefined ? [] : [options.segments];
    return extend(this, "scan", others, (input, segments) => steps.scanStep(input, bound, options, segments));
  }

  /** Sorts numbers as a typed array does: ascending, -0 before 0, NaN last. */
  sort(this: AnyFlow<number>, options?: SortOptions): Flow<V, 1, T> {
    return extend(this, "sort", [], (input) => steps.sortStep(input, options));
  }

  /**
   * Sorts elements of any kind by a number computed from each, or by a list of keys. Equal keys keep their order.
   * @example flow(bodies).sortBy(({ mass }) => mass, { descending: true })
   */
  sortBy(key: Callback<[value: V], NoCaptures, number> | Numbers, options?: SortOptions): Flow<V, 1, T>;
  sortBy<C extends object>(captures: C, key: Callback<[value: V], C, number>, options?: SortOptions): Flow<V, 1, T>;
  sortBy(...parameters: unknown[]): unknown {
    if (!hasCallback(parameters)) {
      return extend(this, "sortBy", [parameters[0]], (input, keys) => steps.sortByStep(input, keys!, parameters[1]));
    }
    const [bound, options] = takeCallback("sortBy", parameters, 1);
    return extend(this, "sortBy", [], (input) => steps.sortByStep(input, bound, options));
  }

  /** The elements last to first, in the same shape. */
  reverse(): Flow<V, R, T> {
    return extend(this, "reverse", [], steps.reverseStep);
  }

  /** Picks elements by row-major position: `result[i] = this[indices[i]]`. A bad index fails the terminal. */
  gather<Indices extends Numbers>(indices: Indices): Flow<V, RankOfInput<Indices>, T> {
    return extend(this, "gather", [indices], (input, given) => steps.gatherStep(input, given!));
  }

  /**
   * Places elements: `result[indices[i]] = this[i]`, in a list of `length` zeros, by default as long as this flow.
   * Of several with one index the last wins. A bad index fails the terminal.
   */
  scatter(indices: Numbers, length?: number): Flow<V, 1, T> {
    return extend(this, "scatter", [indices], (input, targets) => steps.scatterStep(input, targets!, length));
  }

  /** The same elements in another shape of the same size. */
  reshape<const S extends Shape>(shape: S): Flow<V, RankOf<S>, T> {
    return extend(this, "reshape", [], (input) => steps.reshapeStep(input, shape));
  }

  /** Swaps the rows and columns of a matrix. */
  transpose(): Flow<V, 2, T> {
    return extend(this, "transpose", [], steps.transposeStep);
  }

  /**
   * Computes each element of a list or a matrix from its neighbours.
   * @example flow(heat, [height, width]).stencil((at) => (at(-1, 0) + at(1, 0) + at(0, -1) + at(0, 1)) / 4)
   */
  stencil<U extends Computed>(
    compute: Callback<[at: Neighbours<V, R>], NoCaptures, U>,
    options?: EdgeOptions,
  ): FlowOf<U, R>;
  stencil<C extends object, U extends Computed>(
    captures: C,
    compute: Callback<[at: Neighbours<V, R>], C, U>,
    options?: EdgeOptions,
  ): FlowOf<U, R>;
  stencil(...parameters: unknown[]): unknown {
    const [bound, options] = takeCallback("stencil", parameters, 1);
    return extend(this, "stencil", [], (input) => steps.stencilStep(input, bound, options));
  }

  /**
   * Convolves a list or a matrix with weights of the same rank, giving floats in the same shape.
   * @example flow(signal).convolve([0.25, 0.5, 0.25], { edge: "zero" })
   */
  convolve(this: AnyFlow<number>, weights: Numbers, options?: EdgeOptions): Flow<number, R, FloatType> {
    return extend(this, "convolve", [weights], (input, given) => steps.convolveStep(input, given!, options));
  }

  /** The product of this matrix with a matrix or a vector, in floats. */
  matmul<Right extends Numbers>(this: AnyFlow<number>, right: Right): Flow<number, RankOfInput<Right>, FloatType> {
    return extend(this, "matmul", [right], (left, given) => steps.matmulStep(left, given!));
  }

  /** The counts of `histogram` as a flow, so that they can stay on the accelerator. */
  binCounts(this: AnyFlow<number>, bins: number | HistogramOptions): Flow<number, 1, ScalarType<"u32">> {
    return extend(this, "binCounts", [], (input) => steps.histogramStep(input, bins, "binCounts"));
  }

  /**
   * Chooses a dimension to reduce. A list reduces to a list of one element.
   * @example await flow(matrix).along(1).sum().toArray() // the sum of each row
   */
  along(axis: number): FlowAxis<V, LowerRank<R>, T> {
    const { step, queue } = describe(this);
    return new FlowAxis(step, axis, (next) => new Flow({ step: next, queue }));
  }
}

/** The flow after one more step. It runs where the first of its inputs that chose a queue does. */
function extend<Result>(
  first: AnyFlow,
  caller: string,
  others: readonly unknown[],
  next: (...inputs: [Step, ...Step[]]) => Step,
): Result {
  const inputs = [first, ...others].map((input) => describe(input, caller));
  const step = next(...(inputs.map((input) => input.step) as [Step, ...Step[]]));
  return new Flow({ step, queue: inputs.find((input) => input.queue)?.queue }) as Result;
}
