// Views as a kernel sees them. These are types only: the compiler gives them their meaning.

import type { ElementType } from "../elements/element-type.ts";
import type { Index } from "../shapes/extent.ts";
import type { ReadonlyValue, TypeName, Value } from "./values.ts";

/** The rank of a projection. */
type Lower<R extends number> = Index<R> extends readonly [number, ...infer Rest] ? Rest["length"] : number;

/** Without a known rank, `view[i]` is taken to be an element. */
type AtRank<R extends number, Element, Row> = 1 extends R ? Element : Row;

/** An index, which at rank 1 may be a bare number. */
export type Position<R extends number> = Index<R> | (1 extends R ? number : never);

/** An extent inside a kernel: `extent[d]`, or `const [height, width] = extent`. */
export type KernelExtent<R extends number = number> = Index<R> & ExtentMembers<R> & PastLastDimension<R>;

type PastLastDimension<R extends number> = number extends R ? unknown : { readonly [Axis in R]: undefined };

interface ExtentMembers<R extends number> {
  /** The number of dimensions. */
  readonly rank: R;
  /** The product of the dimensions. */
  readonly size: number;
  /** Whether `index` lies inside. */
  contains(index: Index<R>): boolean;
}

interface Shaped<R extends number> {
  /** The dimensions, most significant first. */
  readonly extent: KernelExtent<R>;
  /** The number of dimensions. */
  readonly rank: R;
  /** The first dimension, as for nested arrays. */
  readonly length: number;
}

/** A view that a kernel may only read. Out of bounds, a read gives zero. */
export interface ReadonlyKernelView<T extends ElementType = ElementType, R extends number = number> extends Shaped<R> {
  /** An element at rank 1, else a projection: `m[y][x]`. */
  readonly [position: number]: AtRank<R, ReadonlyValue<T>, ReadonlyKernelView<T, Lower<R>>>;
  /** The elements at rank 1, else the projections, for `for...of`. */
  [Symbol.iterator](): Iterator<AtRank<R, ReadonlyValue<T>, ReadonlyKernelView<T, Lower<R>>>>;
  /** Reads one element. */
  get(index: Position<R>): ReadonlyValue<T>;
  /** Fixes the first dimension. */
  project(position: 1 extends R ? (number extends R ? number : never) : number): ReadonlyKernelView<T, Lower<R>>;
  /** The box that starts at `origin`. Without a shape it reaches the far corner. */
  section(origin: Index<R>, shape?: Index<R>): ReadonlyKernelView<T, R>;
  /** The same contiguous elements in another shape. */
  viewAs<const S extends readonly number[]>(shape: S): ReadonlyKernelView<T, S["length"]>;
  /** The same contiguous bytes as a list of another element type. */
  reinterpretAs<U extends ElementType>(type: TypeName<U>): ReadonlyKernelView<U, 1>;
}

/** A view, an array, tile memory or a local array inside a kernel. Out of bounds, a read gives zero and a write is dropped. */
export interface KernelView<T extends ElementType = ElementType, R extends number = number> extends Shaped<R> {
  /** An element at rank 1, else a projection: `m[y][x]`. */
  [position: number]: AtRank<R, Value<T>, KernelView<T, Lower<R>>>;
  /** The elements at rank 1, else the projections, for `for...of`. */
  [Symbol.iterator](): Iterator<AtRank<R, Value<T>, KernelView<T, Lower<R>>>>;
  /** Reads one element. */
  get(index: Position<R>): Value<T>;
  /** Writes one element, converted as a typed array converts it. */
  set(index: Position<R>, value: Value<T> | ReadonlyValue<T>): void;
  /** Fixes the first dimension. */
  project(position: 1 extends R ? (number extends R ? number : never) : number): KernelView<T, Lower<R>>;
  /** The box that starts at `origin`. Without a shape it reaches the far corner. */
  section(origin: Index<R>, shape?: Index<R>): KernelView<T, R>;
  /** The same contiguous elements in another shape. */
  viewAs<const S extends readonly number[]>(shape: S): KernelView<T, S["length"]>;
  /** The same contiguous bytes as a list of another element type. */
  reinterpretAs<U extends ElementType>(type: TypeName<U>): KernelView<U, 1>;
}
