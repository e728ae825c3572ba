import { ArrayView, type ElementType, type HostArray, InvalidArgumentError } from "@ampflow/core";
import { formatShape, sameDimensions } from "@ampflow/core/internal";
import { into, toArray, toView } from "../algorithms/deliver.ts";
import { filter } from "../algorithms/element-wise.ts";
import { refusingOverflow, refusingRounding } from "../algorithms/overflow.ts";
import { type Extreme, extremes, findExtreme, findFirst, prepend, reduce } from "../algorithms/reduce.ts";
import { count, dot, sum } from "../algorithms/sum.ts";
import { explain } from "../recording/explain.ts";
import { type Description, run, type Terminal } from "../recording/run.ts";
import { binary, constant, refuse, takeCallback } from "./arguments.ts";
import type { HistogramOptions } from "./options.ts";
import { dataStep } from "./source-steps.ts";
import { filterStep, histogramStep, mapStep, zipStep } from "./steps.ts";
import type { AnyFlow, Callback, elementBrand, NoCaptures, Numbers } from "./types.ts";

let descriptionOf: (input: unknown) => Description | undefined;

/** What a flow is made of. Any other input stands for the flow that starts from it. */
export function describe(input: unknown, caller = "flow"): Description {
  return descriptionOf(input) ?? { step: dataStep(caller, input), queue: undefined };
}

/**
 * The methods that end a {@link Flow}. Each takes the flow's input as it is at the call, records the work, and
 * settles once that is done.
 */
export class FlowTerminals<V, R extends number, T extends ElementType> implements AnyFlow<V> {
  declare readonly [elementBrand]: V;
  readonly #description: Description;

  static {
    descriptionOf = (input) => (input instanceof Object && #description in input ? input.#description : undefined);
  }

  /** @internal */
  constructor(description: Description) {
    this.#description = description;
  }

  /** The elements in a new typed array, in row-major order. */
  toArray(): Promise<HostArray<T>> {
    return end(describe(this), "toArray", toArray) as Promise<HostArray<T>>;
  }

  /** The elements in a new view, which stays on the accelerator until it is read. Dispose of it when done. */
  toView(): Promise<ArrayView<T, R>> {
    return run(describe(this), { name: "toView", record: toView, abandon: (view) => view.dispose() }) as Promise<never>;
  }

  /**
   * Writes the elements into a view of the same shape, converted to its type, and gives their number. A filtered flow
   * fills the start of the view. The flow may read the view that it writes.
   */
  into<U extends ElementType>(view: ArrayView<U, R>): Promise<number> {
    const destination: unknown = view;
    const { step, queue } = describe(this);
    if (!(destination instanceof ArrayView) || destination.isReadonly)
      refuse("into", "a writable view or array", destination);
    const shape = [...destination.extent];
    if (step.isFiltered ? shape.length !== 1 : !sameDimensions(shape, step.shape)) {
      throw new InvalidArgumentError(
        `into: the flow has the shape ${formatShape(step.shape)}, and the view ${formatShape(shape)}.`,
      );
    }
    return run(
      { step, queue },
      {
        name: "into",
        destination,
        record: (recording, elements) => into(recording, elements, destination),
      },
    );
  }

  /**
   * Combines the elements with an associative function, keeping their order. `initial` is combined once, before the
   * first. Without it an empty flow is an error, as an empty array is.
   * @example await flow(factors).reduce((a, b) => a * b, 1)
   */
  reduce(combine: Callback<[a: V, b: V], NoCaptures, V>, initial?: V): Promise<V>;
  reduce<C extends object>(captures: C, combine: Callback<[a: V, b: V], C, V>, initial?: V): Promise<V>;
  reduce(...parameters: unknown[]): Promise<unknown> {
    const [bound, initial] = takeCallback("reduce", parameters, 1);
    return run(describe(this), {
      name: "reduce",
      taken: { bound, initial },
      async record(recording, elements, _queue, { bound, initial }) {
        const exact = refusingRounding<unknown>(recording, elements, initial);
        const all = initial === undefined ? exact : prepend(constant<unknown>(initial), exact);
        const total = await reduce(recording, all, { combine: binary(bound), isCommutative: false });
        if (total === undefined) throw new InvalidArgumentError("reduce: the flow is empty. Pass an initial value.");
        return total;
      },
    });
  }

  /** The sum, or 0. Floats are added as a tree; integers are added exactly and never wrap. */
  sum(this: AnyFlow<number | boolean>): Promise<number> {
    return end(describe(this), "sum", sum);
  }

  /** The mean, or NaN. */
  mean(this: AnyFlow<number | boolean>): Promise<number> {
    return end(describe(this), "mean", async (recording, elements) => {
      const [total, length] = await Promise.all([sum(recording, elements), count(recording, elements)]);
      return total / length;
    });
  }

  /** As `Math.min` of the elements: NaN if one is, and `Infinity` if there are none. */
  min(this: AnyFlow<number>): Promise<number> {
    return extreme(describe(this), "min");
  }

  /** As `Math.max` of the elements: NaN if one is, and `-Infinity` if there are none. */
  max(this: AnyFlow<number>): Promise<number> {
    return extreme(describe(this), "max");
  }

  /** The position of the first least element (or the first NaN), or -1. */
  argMin(this: AnyFlow<number>): Promise<number> {
    return end(describe(this), "argMin", (recording, elements) => findExtreme(recording, elements, "min"));
  }

  /** The position of the first greatest element (or the first NaN), or -1. */
  argMax(this: AnyFlow<number>): Promise<number> {
    return end(describe(this), "argMax", (recording, elements) => findExtreme(recording, elements, "max"));
  }

  /** The sum of the products with the elements of `other`. It is exact when both hold integers. */
  dot(this: AnyFlow<number>, other: Numbers): Promise<number> {
    const [left, right] = [describe(this), describe(other, "dot")];
    return end({ step: zipStep([left.step, right.step], "dot"), queue: left.queue ?? right.queue }, "dot", dot);
  }

  /** The number of elements, or of those that pass a test. */
  count(test?: Callback<[value: V], NoCaptures, unknown>): Promise<number>;
  count<C extends object>(captures: C, test: Callback<[value: V], C, unknown>): Promise<number>;
  count(...parameters: unknown[]): Promise<number> {
    const { step, queue } = describe(this);
    const counted = parameters[0] === undefined ? step : filterStep(step, takeCallback("count", parameters)[0]);
    return end({ step: counted, queue }, "count", count);
  }

  /** Whether any element passes a test. */
  some(test: Callback<[value: V], NoCaptures, unknown>): Promise<boolean>;
  some<C extends object>(captures: C, test: Callback<[value: V], C, unknown>): Promise<boolean>;
  some(...parameters: unknown[]): Promise<boolean> {
    return end(tested(this, "some", parameters), "some", async (recording, verdicts) => {
      return (
        (await count(
          recording,
          filter(verdicts, (passed) => passed),
        )) > 0
      );
    });
  }

  /** Whether all the elements pass a test. */
  every(test: Callback<[value: V], NoCaptures, unknown>): Promise<boolean>;
  every<C extends object>(captures: C, test: Callback<[value: V], C, unknown>): Promise<boolean>;
  every(...parameters: unknown[]): Promise<boolean> {
    return end(tested(this, "every", parameters), "every", async (recording, verdicts) => {
      return (
        (await count(
          recording,
          filter(verdicts, (passed) => !passed),
        )) === 0
      );
    });
  }

  /** The position of the first element that passes a test, or -1. */
  findIndex(test: Callback<[value: V], NoCaptures, unknown>): Promise<number>;
  findIndex<C extends object>(captures: C, test: Callback<[value: V], C, unknown>): Promise<number>;
  findIndex(...parameters: unknown[]): Promise<number> {
    return end(tested(this, "findIndex", parameters), "findIndex", findFirst);
  }

  /**
   * Counts the elements in each bin. NaN and numbers outside the range are not counted.
   * @example await flow(samples).histogram({ bins: 20, min: -1, max: 1 })
   */
  histogram(this: AnyFlow<number>, bins: number | HistogramOptions): Promise<Uint32Array> {
    const { step, queue } = describe(this);
    return end({ step: histogramStep(step, bins, "histogram"), queue }, "histogram", toArray) as Promise<Uint32Array>;
  }

  /** The uploads, temporaries and launches that computing the elements takes, as text. Nothing is run. */
  explain(): string {
    return explain(describe(this));
  }
}

function end<Result>(description: Description, name: string, record: Terminal<Result>["record"]): Promise<Result> {
  return run(description, { name, record });
}

function tested(input: AnyFlow, caller: string, parameters: readonly unknown[]): Description {
  const { step, queue } = describe(input);
  return { step: mapStep(step, takeCallback(caller, parameters)[0], caller), queue };
}

function extreme(description: Description, name: Extreme): Promise<number> {
  return end(description, name, async (recording, elements) => {
    return (await reduce(recording, refusingOverflow(recording, elements), extremes[name])) ?? Math[name]();
  });
}
