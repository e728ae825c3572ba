// biome-ignore-all lint/suspicious/noTsIgnore: the compiler cannot check variance through conditional types, and only this form survives into declarations

import { describeCapture, type ViewCapture } from "../compiler/launch.ts";
import { describeValue } from "../describe-value.ts";
import type { ElementType } from "../elements/element-type.ts";
import { type HostArray, hostArrayClass } from "../elements/typed-arrays.ts";
import { InvalidArgumentError } from "../errors.ts";
import { decodeElement, encodeElement } from "../language/element-bytes.ts";
import type { inKernel, ViewBrand, WritableViewBrand } from "../language/in-kernel.ts";
import type { ReadonlyValue, Value } from "../language/values.ts";
import type { Position } from "../language/views.ts";
import { regionOfView } from "../planner/box-regions.ts";
import { discard, prefetch, refresh, synchronize } from "../planner/plan-synchronize.ts";
import type { AcceleratorView } from "../runtime/accelerator-view.ts";
import { CompletionFuture } from "../runtime/completion-future.ts";
import { queueOf } from "../runtime/queue-of.ts";
import { refuseNew } from "../runtime/refuse-new.ts";
import { type Extent, ExtentBase, type Index, type RankOf, type Shape } from "../shapes/extent.ts";
import { checkData } from "./check-data.ts";
import { disposeSource, releaseWhenCollected } from "./lifetime.ts";
import { elementOf, type Placement, projectionOf, reinterpreted, reshaped, sectionOf } from "./placement.ts";
import type { Span } from "./source.ts";
import { copySpans, readSpan } from "./transfers.ts";

type Lower<R extends number> = Index<R> extends readonly [number, ...infer Rest] ? Rest["length"] : number;

/**
 * Elements of type `T` in `R` dimensions, which can be read but not written, on the host and in kernels.
 * The runtime moves them to wherever they are used. Made by `view.asReadonly()`.
 */
export class ReadonlyArrayView<
  /** @ts-ignore As with arrays, a view of any type and rank passes for a more general one. */
  out T extends ElementType = ElementType,
  /** @ts-ignore Likewise. */
  out R extends number = number,
> implements Disposable, AsyncDisposable
{
  declare readonly [inKernel]: ViewBrand<T, R>;
  /** The type of its elements. */
  readonly elementType: T;
  /** Its dimensions, most significant first. */
  readonly extent: Extent<R>;
  readonly #placement: Placement;
  /** What made the source, and keeps it alive. */
  readonly #owner: object;

  /** @internal Without an owner, this view owns the source. */
  constructor(placement: Placement, owner?: object) {
    if (!placement?.source) refuseNew("A view or an array", "arrayView(...) or queue.array(...)");
    this.elementType = placement.elementType as T;
    this.extent = new ExtentBase(placement.shape) as Extent<R>;
    this.#placement = placement;
    this.#owner = owner ?? this;
    if (!owner) releaseWhenCollected(this, placement.source);
  }

  /** The number of dimensions. */
  get rank(): R {
    return this.extent.rank;
  }

  /** Whether writing through it is refused. */
  get isReadonly(): boolean {
    return this.#placement.isReadonly;
  }

  /** A fresh, packed copy of the elements as they are at this call. A wrapped typed array is brought up to date too. */
  async read(): Promise<HostArray<T>> {
    const { buffer } = await readSpan(spanOf(this, "read"));
    return new (hostArrayClass(this.elementType))(buffer) as HostArray<T>;
  }

  /** One element as it is at this call. Nothing else is downloaded. */
  async get(index: Position<R>): Promise<Value<T>> {
    const element = elementOf(placementOf(this, "get"), index, "get");
    return decodeElement(this.elementType, await readSpan(spanAt(element)));
  }

  /**
   * A view of the box that starts at `origin`. Without a shape it reaches the far corner.
   * @example matrix.section([1, 1], [2, 3])
   */
  section(origin: Position<R>, shape?: Shape<R>): ReadonlyArrayView<T, R> {
    return this.#derive(sectionOf(placementOf(this, "section"), origin, shape));
  }

  /** A view with the first dimension fixed: a row of a matrix. */
  project(position: number): ReadonlyArrayView<T, Lower<R>> {
    return this.#derive(projectionOf(placementOf(this, "project"), position));
  }

  /** A view of the same contiguous elements, or the first of them, in another shape. */
  viewAs<const S extends Shape>(shape: S): NoInfer<ReadonlyArrayView<T, RankOf<S>>> {
    return this.#derive(reshaped(placementOf(this, "viewAs"), shape));
  }

  /** A view of the same contiguous bytes as a list of another element type. */
  reinterpretAs<U extends ElementType>(type: U): NoInfer<ReadonlyArrayView<U, 1>> {
    return this.#derive(reinterpreted(placementOf(this, "reinterpretAs"), type));
  }

  /** A view of the same elements that cannot write them. */
  asReadonly(): ReadonlyArrayView<T, R> {
    return this.#derive({ ...placementOf(this, "asReadonly"), isReadonly: true, isArray: false });
  }

  /** Brings these elements up to date in the source: the wrapped typed array, or the array's accelerator. */
  synchronize(): CompletionFuture {
    return new CompletionFuture(synchronize(spanOf(this, "synchronize"), "requested"));
  }

  /** Sends these elements to an accelerator ahead of their use. */
  synchronizeTo(queue: AcceleratorView): CompletionFuture {
    const target = queueOf(queue, "synchronizeTo");
    target.device.assertPresent("synchronizeTo");
    return new CompletionFuture([prefetch(target, spanOf(this, "synchronizeTo"))]);
  }

  /** Says that these elements were changed directly in the source, so that every cached copy of them is stale. */
  refresh(): void {
    refresh(spanOf(this, "refresh"));
  }

  /**
   * On the view that made the source: writes changes back to the wrapped typed array, unless they were discarded,
   * and frees the source. Commands already recorded still run. On a derived view it does nothing.
   */
  dispose(): CompletionFuture {
    return this.#owner === this ? disposeSource(this.#placement.source) : new CompletionFuture([]);
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** The same as `dispose`, for `await using`, which waits for the write-back. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.dispose();
  }

  /** @internal */
  [describeCapture](caller = "parallelForEach"): ViewCapture {
    this.#placement.source.assertUsable(caller);
    return this.#placement;
  }

  #derive<U extends ElementType, S extends number>(placement: Placement): ReadonlyArrayView<U, S> {
    return new (placement.isReadonly ? ReadonlyArrayView : ArrayView)<U, S>(placement, this.#owner);
  }
}

/** Elements of type `T` in `R` dimensions, which the runtime moves to wherever they are used. Made by `arrayView`. */
export class ArrayView<
  /** @ts-ignore As with arrays, a view of any type and rank passes for a more general one. */
  out T extends ElementType = ElementType,
  /** @ts-ignore Likewise. */
  out R extends number = number,
> extends ReadonlyArrayView<T, R> {
  declare readonly [inKernel]: WritableViewBrand<T, R>;

  /** Replaces the elements with a packed typed array's, which are taken now. */
  write(data: HostArray<T>): CompletionFuture {
    const placement = placementOf(this, "write");
    return copySpans(checkData(data, placement.elementType, placement.shape, "write"), spanAt(placement), "write");
  }

  /** Replaces one element. */
  set(index: Position<R>, value: Value<T> | ReadonlyValue<T>): CompletionFuture {
    const element = elementOf(placementOf(this, "set"), index, "set");
    return copySpans(encodeElement(this.elementType, value, "set"), spanAt(element), "set");
  }

  /**
   * Says that these elements are no longer needed: they are not transferred or written back, and commands that
   * only produce them are dropped. Until written again they read as zeros; a wrapped typed array is left alone.
   */
  discardData(): void {
    discard(spanOf(this, "discardData"));
  }

  override section(origin: Position<R>, shape?: Shape<R>): ArrayView<T, R> {
    return super.section(origin, shape) as ArrayView<T, R>;
  }

  override project(position: number): ArrayView<T, Lower<R>> {
    return super.project(position) as ArrayView<T, Lower<R>>;
  }

  override viewAs<const S extends Shape>(shape: S): NoInfer<ArrayView<T, RankOf<S>>> {
    return super.viewAs(shape) as ArrayView<T, RankOf<S>>;
  }

  override reinterpretAs<U extends ElementType>(type: U): NoInfer<ArrayView<U, 1>> {
    return super.reinterpretAs(type) as ArrayView<U, 1>;
  }
}

/** Throws unless `view` is a view or an array that can still be used. */
export function placementOf(view: unknown, caller: string): Placement {
  if (view instanceof ReadonlyArrayView) return view[describeCapture](caller) as Placement;
  throw new InvalidArgumentError(`${caller}: expected a view or an array, got ${describeValue(view)}.`);
}

export function spanOf(view: unknown, caller: string): Span {
  return spanAt(placementOf(view, caller));
}

function spanAt(placement: Placement): Span {
  return { source: placement.source, region: regionOfView(placement) };
}
