// Textures and samplers as a kernel sees them. These are types only: the compiler gives them their meaning.

import type { ScalarType, VectorType } from "../elements/element-type.ts";
import type { ReadonlyValue, Value } from "../language/values.ts";
import type { Vec4, VectorOf } from "../language/vector-types.ts";
import type { KernelExtent, Position } from "../language/views.ts";
import type { TexelType } from "./texel-types.ts";

declare const isSampler: unique symbol;

/** A sampler inside a kernel, to be passed to `sample` or `gather`. */
export interface KernelSampler {
  readonly [isSampler]: true;
}

/** A type of which a filter can take the mean. */
type Filterable = ScalarType<"f32" | "norm" | "unorm">;

type SamplerFor<T> = T extends Filterable | VectorType<Filterable> ? KernelSampler : never;

/** From 0 to 1 across the texture: a list in index order, `[v, u]`, or a vector whose `x` is `u`. */
type Coordinates<R extends number> = Position<R> | (R extends 2 | 3 ? VectorOf<R, "readonly"> : never);

/** What `texture[i]` is. Without a known rank, it is taken to be a texel. */
type Subscript<Texel, R extends number> = 1 extends R
  ? Texel
  : R extends 2
    ? Readonly<Record<number, Texel>>
    : Readonly<Record<number, Readonly<Record<number, Texel>>>>;

/** A write-only texture view inside a kernel. */
export interface WriteonlyKernelTexture<T extends TexelType = TexelType, R extends number = number> {
  /** The dimensions of its mip level, most significant first. */
  readonly extent: KernelExtent<R>;
  /** Writes one texel, rounded to the texture's bits. Out of bounds, it is dropped. */
  set(index: Position<R>, value: Value<T> | ReadonlyValue<T>): void;
}

/** A texture, or a read-write view of one, inside a kernel. */
export interface KernelTexture<T extends TexelType = TexelType, R extends number = number> {
  /** Reads one texel: `texture[y][x]`. */
  readonly [position: number]: Subscript<ReadonlyValue<T>, R>;
  /** The dimensions of its mip level, most significant first. */
  readonly extent: KernelExtent<R>;
  /** Reads one texel. Out of bounds, it gives zeros. */
  get(index: Position<R>): Value<T>;
  /** Writes one texel, which must be an `i32`, a `u32` or an `f32`. Other types need `asWriteonly()` on the host. */
  set(index: Position<R>, value: T extends ScalarType<"i32" | "u32" | "f32"> ? number : never): void;
}

/** A read-only texture view inside a kernel. Mip levels count from the view's first. */
export interface ReadonlyKernelTexture<T extends TexelType = TexelType, R extends number = number> {
  /** Reads one texel of the first mip level: `view[y][x]`. */
  readonly [position: number]: Subscript<ReadonlyValue<T>, R>;
  /** The dimensions of the first mip level, most significant first. */
  readonly extent: KernelExtent<R>;
  /** The number of mip levels in the view. */
  readonly mipLevels: number;
  /** The dimensions of a mip level. */
  mipExtent(level: number): KernelExtent<R>;
  /** Reads one texel of a level, by default the first. Out of bounds, it gives zeros. */
  get(index: Position<R>, level?: number): Value<T>;
  /** Filters the texels around normalised coordinates, at a level of detail that is 0 by default. */
  sample(sampler: SamplerFor<T>, coordinates: Coordinates<R>, level?: number): Value<T>;
  /**
   * One channel, by default the first, of the four texels that a linear filter would blend at rank 2:
   * bottom left, bottom right, top right and top left, where the top is the lower row number.
   */
  gather(sampler: SamplerFor<T>, coordinates: 2 extends R ? Coordinates<2> : never, channel?: 0 | 1 | 2 | 3): Vec4;
}
