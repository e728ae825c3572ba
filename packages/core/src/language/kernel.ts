// The type of a kernel function and of its first two parameters.

import type { ElementType } from "../elements/element-type.ts";
import type { ExtentBase, Index, RankOf } from "../shapes/extent.ts";
import type { Amp } from "./amp.ts";
import type { inKernel, ViewBrand, WritableViewBrand } from "./in-kernel.ts";
import type { VectorOf } from "./vector-types.ts";
import type { KernelExtent, KernelView, ReadonlyKernelView } from "./views.ts";

/** Makes the threads of a tile wait for each other. All of them must reach the same call. */
export interface TileBarrier {
  /** Waits, and makes every earlier write of the tile visible to its threads. */
  wait(): void;
  /** The same as `wait`. */
  waitWithAllMemoryFence(): void;
  /** Waits, and makes earlier writes to views and arrays visible. */
  waitWithGlobalMemoryFence(): void;
  /** Waits, and makes earlier writes to `tileStatic` memory visible. */
  waitWithTileStaticMemoryFence(): void;
}

/** A thread's position in a tiled domain. */
export interface TiledIndex<R extends number = number> {
  /** In the whole domain. */
  readonly global: Index<R>;
  /** Inside the tile. */
  readonly local: Index<R>;
  /** Which tile this is. */
  readonly tile: Index<R>;
  /** The global position of the tile's first thread. */
  readonly tileOrigin: Index<R>;
  /** The tile's barrier. */
  readonly barrier: TileBarrier;
}

/** The first parameter of a kernel over the domain `D`. */
export type KernelIndex<D> = D extends { readonly tileExtent: unknown } ? TiledIndex<RankOf<D>> : Index<RankOf<D>>;

type Unbranded<Inside> =
  Inside extends WritableViewBrand<infer T, infer R>
    ? KernelView<T, R>
    : Inside extends ViewBrand<infer T, infer R>
      ? ReadonlyKernelView<T, R>
      : Inside;

/** What a captured value of type `C` is inside a kernel. */
export type Captured<C> = C extends { readonly [inKernel]: infer Inside }
  ? Unbranded<Inside>
  : C extends number
    ? number
    : C extends boolean
      ? boolean
      : C extends ElementType | ((...args: never) => unknown)
        ? C
        : C extends ExtentBase<infer R>
          ? KernelExtent<R>
          : C extends { readonly type: { readonly kind: "vector"; readonly length: infer N extends 2 | 3 | 4 } }
            ? VectorOf<N, "readonly">
            : C extends ArrayBufferView
              ? WrapItInArrayView
              : KernelCaptures<C>;

/** A kernel cannot read a typed array. Any use of one is a type error, whose message shows this name. */
interface WrapItInArrayView {
  readonly wrapItInArrayView: never;
}

/** The second parameter of a kernel whose captures are `C`. */
export type KernelCaptures<C> = { readonly [Name in keyof C]: Captured<C[Name]> };

/**
 * A kernel over the domain `D` with the captures `C`. One written inside a `parallelForEach` call needs no annotation.
 * @example const double: Kernel<Extent<1>, { a: typeof a }> = ([i], { a }) => { a[i] *= 2; };
 */
export type Kernel<D, C> = (index: KernelIndex<D>, captures: KernelCaptures<C>, amp: Amp) => void;
