import { type ElementType, InvalidArgumentError, type ScalarType } from "@ampflow/core";
import { formatShape } from "@ampflow/core/internal";
import { type Axis, axisOf, fold } from "../algorithms/fold.ts";
import { refusingOverflow } from "../algorithms/overflow.ts";
import { type Extreme, extremes, findExtremesAlong } from "../algorithms/reduce.ts";
import { meanAlong, sumAlong } from "../algorithms/sum.ts";
import { type Elements, numberTypeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import type { Step } from "../recording/step.ts";
import { binary, numberOf, requireKnownShape, takeCallback, wholeNumber } from "./arguments.ts";
import type { Flow } from "./flow.ts";
import { step } from "./steps.ts";
import type { Callback, FloatType, NoCaptures, StoredAs, SumType } from "./types.ts";

type Reduction<Taken> = (recording: Recording, elements: Elements<never>, axis: Axis, taken: Taken) => Elements;

/** The reductions along one dimension of a flow. Each gives a flow of rank `R`, without that dimension. */
export class FlowAxis<V, R extends number, T extends ElementType> {
  readonly #input: Step;
  readonly #axis: number;
  readonly #continueWith: (next: Step) => unknown;

  /** @internal */
  constructor(input: Step, axis: unknown, continueWith: (next: Step) => unknown) {
    requireKnownShape("along", input);
    this.#input = input;
    this.#axis = numberOf("along", "the axis", axis, wholeNumber(0, input.shape.length - 1));
    this.#continueWith = continueWith;
  }

  /** Combines each line of elements with an associative function, keeping their order. */
  reduce(combine: Callback<[a: V, b: V], NoCaptures, V>): Flow<V, R, StoredAs<V>>;
  reduce<C extends object>(captures: C, combine: Callback<[a: V, b: V], C, V>): Flow<V, R, StoredAs<V>>;
  reduce(...parameters: unknown[]): unknown {
    const [bound] = takeCallback("reduce", parameters);
    this.#requireElements("reduce");
    return this.#reduced(
      "reduce",
      (recording, { at }, axis, taken) => fold(recording, at, axis, { combine: binary(taken), isCommutative: false }),
      bound,
    );
  }

  /** The sums. A sum of integers that does not fit in 32 bits fails the terminal. */
  sum(): Flow<number, R, SumType<T>> {
    return this.#reduced("sum", sumAlong);
  }

  /** The means. */
  mean(): Flow<number, R, FloatType> {
    return this.#reduced("mean", meanAlong);
  }

  /** The least elements, as by `Math.min`. */
  min(): Flow<V, R, T> {
    return this.#extremes("min");
  }

  /** The greatest elements, as by `Math.max`. */
  max(): Flow<V, R, T> {
    return this.#extremes("max");
  }

  /** Where along the axis each line's first least element is. */
  argMin(): Flow<number, R, ScalarType<"i32">> {
    return this.#positions("argMin", "min");
  }

  /** Where along the axis each line's first greatest element is. */
  argMax(): Flow<number, R, ScalarType<"i32">> {
    return this.#positions("argMax", "max");
  }

  #extremes<Result>(name: Extreme): Result {
    this.#requireElements(name);
    return this.#reduced(name, (recording, elements, axis) => {
      const numbers = refusingOverflow(recording, elements);
      const { shape, at } = fold(recording, numbers.at, axis, extremes[name]);
      return { shape, at, type: numberTypeOf(numbers, name) };
    });
  }

  #positions<Result>(name: string, extreme: Extreme): Result {
    this.#requireElements(name);
    return this.#reduced(name, (recording, elements, axis) => findExtremesAlong(recording, elements, axis, extreme));
  }

  #requireElements(caller: string): void {
    if (this.#input.shape[this.#axis] !== 0) return;
    throw new InvalidArgumentError(
      `${caller}: axis ${this.#axis} of ${formatShape(this.#input.shape)} has no elements.`,
    );
  }

  #reduced<Result, Taken = undefined>(name: string, reduction: Reduction<Taken>, taken?: Taken): Result {
    const input = this.#input;
    const axis = axisOf(input.shape, this.#axis);
    const shape = input.shape.length === 1 ? [1] : input.shape.toSpliced(this.#axis, 1);
    const next = step(
      name,
      [input],
      { shape, isFiltered: false },
      (recording, [elements], taken: Taken) => ({ ...reduction(recording, elements, axis, taken), shape }),
      taken,
    );
    return this.#continueWith(next) as Result;
  }
}
