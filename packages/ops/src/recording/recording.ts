// What the algorithms see of an accelerator during one terminal call: launches, temporaries and tuning.

import {
  type ArrayView,
  arrayView,
  type ElementType,
  i32,
  type Kernel,
  kernelFunction,
  type ReadonlyArrayView,
  type ScalarType,
  type Shape,
  type TypedArray,
} from "@ampflow/core";
import { dimensionsOf, sizeOf, storedBoolean } from "@ampflow/core/internal";
import { Checks, type Describe, type Report } from "./checks.ts";
import { type AnyView, type Elements, elementsOf } from "./elements.ts";
import type { Tuning } from "./tuning.ts";

/** The end of a command, unless it is only being described. */
type Pending = PromiseLike<void> | undefined;

/** Where a recording goes: to an accelerator, or into the text of a plan. */
export interface Target {
  readonly tuning: Tuning;
  launch<D extends Shape, C extends object>(label: string, domain: D, captures: C, kernel: Kernel<D, C>): Pending;
  upload(origin: object, data: TypedArray): AnyView;
  copy(source: ReadonlyArrayView, destination: ArrayView): Pending;
  /** Hears of each temporary. */
  allocated?(type: ElementType, shape: readonly number[]): void;
  /** Hears of the elements that each step gives. */
  recorded?(step: string, elements: Elements): void;
}

/** Elements in memory that the flow owns. They start as zeros. */
export interface Temporary<V> extends Elements<V> {
  readonly view: ArrayView;
  /** A kernel function that stores one element. */
  readonly put: (position: number, value: V) => void;
}

export class Recording {
  readonly target: Target;
  /** The step or terminal being recorded, which names its launches and errors. */
  step = "flow";
  readonly #owned = new Set<AnyView>();
  #checks: Checks | undefined;
  #latest: Pending;

  constructor(target: Target) {
    this.target = target;
  }

  get tuning(): Tuning {
    return this.target.tuning;
  }

  /** Records a kernel, unless the domain is empty. */
  launch<const D extends Shape, C extends object>(phase: string, domain: D, captures: C, kernel: Kernel<D, C>): void {
    if (sizeOf(dimensionsOf(domain, this.step)) === 0) return;
    this.#latest = this.target.launch(`${this.step}: ${phase}`, domain, captures, kernel);
  }

  copy(source: ReadonlyArrayView, destination: ArrayView): void {
    this.#latest = this.target.copy(source, destination);
  }

  /** Settles with the latest command, which fails if any that it depends on does. */
  async finished(): Promise<void> {
    await this.#latest;
  }

  /** A view of zeros that lives until the terminal has recorded its last command. */
  allocate<T extends ElementType, const S extends readonly number[]>(type: T, shape: S): ArrayView<T, S["length"]> {
    const view = arrayView(
      type,
      shape.map((length) => Math.max(length, 1)),
    );
    this.#owned.add(view);
    this.target.allocated?.(type, shape);
    return view as ArrayView<T, S["length"]>;
  }

  temporary<V>(type: ElementType, shape: readonly number[]): Temporary<V> {
    const view = this.allocate(type, shape);
    const out = view.viewAs([view.extent.size]);
    const put = kernelFunction({ out }, ({ out }) => (i: number, value: V) => {
      out[i] = value as number;
    });
    return { shape, at: elementsOf<V>(view, shape).at, type, view, put };
  }

  /** A kernel function that gives the value of `type` whose bits are all zero. */
  zero<V>(type: ElementType): () => V {
    if (type === storedBoolean) return () => false as V;
    if (type.kind === "scalar") return () => 0 as V;
    return kernelFunction({ at: this.temporary<V>(type, [1]).at }, ({ at }) => () => {
      return at(0);
    });
  }

  /** Hands a temporary over to the caller, who must free it. False if the view is not this recording's to give. */
  disown(view: ReadonlyArrayView): view is ArrayView {
    return this.#owned.delete(view);
  }

  /** A kernel function that makes the terminal reject with the message of `describe`. */
  check(describe: Describe): Report {
    const { step } = this;
    this.#checks ??= new Checks(this.allocate<ScalarType<"i32">, [3]>(i32, [3]));
    return this.#checks.add((first, second) => `${step}: ${describe(first, second)}`);
  }

  /** Rejects if a check fails. */
  async verify(): Promise<void> {
    await this.#checks?.verify();
  }

  /** Frees the temporaries. Commands that were recorded still run, and what only they pass along is never stored. */
  dispose(): void {
    for (const view of this.#owned) view.dispose();
    this.#owned.clear();
  }
}
