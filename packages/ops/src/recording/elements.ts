// What passes from one step of a flow to the next: not data, but a function that computes any element.
// An element-wise step wraps that function in another, and so runs inside whichever kernel consumes it.

import {
  type ElementType,
  InvalidArgumentError,
  kernelFunction,
  type ReadonlyArrayView,
  type ScalarType,
} from "@ampflow/core";
import { describeCapture, inferElementType, packedStrides, sizeOf, withoutBooleans } from "@ampflow/core/internal";

/** A kernel function from a row-major position to a value. */
export type At<V> = (position: number) => V;

/** A view or an array of any rank whose elements are `T`. */
export interface AnyView<T extends ElementType = ElementType> {
  readonly elementType: T;
  readonly rank: number;
  dispose(): unknown;
}

export interface Elements<V = unknown> {
  /** After a filter, the most that there can be. */
  readonly shape: readonly number[];
  /** Must not be called for a position outside the shape, or one that `has` denies. */
  readonly at: At<V>;
  /** After a filter: which positions hold an element. */
  readonly has?: At<boolean> | undefined;
  /** After a filter whose gaps have been closed: how many positions, from the first, hold an element. */
  readonly count?: (() => number) | undefined;
  /** The type in which the elements were stored, while no step has changed their values. */
  readonly type?: ElementType | undefined;
  /** Contiguous memory that holds exactly what `at` gives. */
  readonly view?: ReadonlyArrayView | undefined;
}

/** Whether a view has no gaps between its rows. */
export function isContiguous(view: ReadonlyArrayView): boolean {
  const { shape, strides } = view[describeCapture]();
  return packedStrides(shape).every((stride, axis) => shape[axis] === 1 || stride === strides[axis]);
}

/** Reads a contiguous view. An empty shape, which no view can have, stands on a view of one element. */
export function elementsOf<V>(source: AnyView, shape: readonly number[]): Elements<V> {
  const view = source as ReadonlyArrayView;
  const at = kernelFunction({ data: view.viewAs([view.extent.size]) }, ({ data }) => (i: number) => {
    return data[i] as V;
  });
  return { shape, at, type: view.elementType, view };
}

/** Other values in the same positions. */
export function withValues<V>({ shape, has, count }: Elements, at: At<V>): Elements<V> {
  return { shape, at, has, count };
}

/** Only the first `count()` of the elements, if there is a count. */
export function limitedTo<V>(elements: Elements<V>, count: (() => number) | undefined): Elements<V> {
  if (!count) return elements;
  return {
    ...elements,
    count,
    has: kernelFunction({ count }, ({ count }) => (i: number) => {
      return i < count();
    }),
  };
}

/** How many elements there are, for elements without gaps. */
export function lengthOf({ shape, count }: Elements): () => number {
  return (
    count ??
    kernelFunction({ size: sizeOf(shape) }, ({ size }) => () => {
      return size;
    })
  );
}

/** A function of every position in the shape, which gives `filler()` where a filter left no element. */
export function filledWith<V>({ at, has }: Elements<V>, filler: () => V): At<V> {
  if (!has) return at;
  return kernelFunction({ at, has, filler }, ({ at, has, filler }) => (i: number) => {
    return has(i) ? at(i) : filler();
  });
}

type Purpose = Parameters<typeof inferElementType>[2];

/** The type in which to store the elements. */
export function typeOf({ type, at }: Pick<Elements, "type" | "at">, purpose?: Purpose): ElementType {
  return type ?? inferElementType({ at }, ([i]: [number], { at }: Elements) => at(i), purpose);
}

/** The type of elements that `caller` needs to be numbers. */
export function numberTypeOf(elements: Elements, caller: string, purpose?: Purpose): ScalarType {
  const type = typeOf(elements, purpose);
  if (type.kind === "scalar") return withoutBooleans(type) as ScalarType;
  throw new InvalidArgumentError(
    `${caller}: expected numbers, got ${type.name}. Use map() to pick a number from each.`,
  );
}

/** Whether the numbers that `caller` needs are floats. Integers that no one type could store are welcome. */
export function holdsFloats(elements: Elements, caller: string): boolean {
  return isFloat(numberTypeOf(elements, caller, "kind"));
}

export function isFloat(type: ScalarType): boolean {
  return type.storage === "f32" || type.storage === "f64";
}
