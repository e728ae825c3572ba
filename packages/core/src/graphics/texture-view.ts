// biome-ignore-all lint/suspicious/noTsIgnore: the compiler cannot check variance through conditional types, and only this form survives into declarations

import type { TextureLayout } from "../backend/backend.ts";
import { describeCapture, type TextureCapture } from "../compiler/launch.ts";
import type { Source, Span } from "../data/source.ts";
import { readSpan } from "../data/transfers.ts";
import { describeValue } from "../describe-value.ts";
import { hostArrayClass } from "../elements/typed-arrays.ts";
import { InvalidArgumentError } from "../errors.ts";
import type { inKernel } from "../language/in-kernel.ts";
import { levelsRegion } from "../planner/texture-regions.ts";
import type { AcceleratorView } from "../runtime/accelerator-view.ts";
import { type Extent, ExtentBase } from "../shapes/extent.ts";
import type { KernelTexture, ReadonlyKernelTexture, WriteonlyKernelTexture } from "./kernel-textures.ts";
import { type MipLevel, mipLevelsOf } from "./texel-format.ts";
import { storedScalar, type TexelArray, type TexelType } from "./texel-types.ts";

/** What a texture and all of its views share. The source lives for as long as this does. */
export interface TextureStorage {
  readonly source: Source;
  readonly queue: AcceleratorView;
  readonly elementType: TexelType;
  readonly layout: TextureLayout;
}

/** The inside of a texture or a view. */
export interface LevelRange {
  readonly storage: TextureStorage;
  readonly levels: readonly MipLevel[];
  readonly access: TextureCapture["access"];
}

const ranges = new WeakMap<object, LevelRange>();

/** What textures and their views have in common: a run of mip levels, counted from 0. */
export abstract class TextureLevels<T extends TexelType = TexelType, R extends number = number> {
  /** The type of a texel inside a kernel. */
  readonly elementType: T;
  /** The dimensions of the first mip level, most significant first. */
  readonly extent: Extent<R>;
  /** The number of dimensions. */
  readonly rank: R;
  /** How many bits store each component of a texel. */
  readonly bitsPerScalar: 8 | 16 | 32 | 64;
  /** The number of mip levels. */
  readonly mipLevels: number;
  /** The bytes in all of the mip levels, packed. */
  readonly dataLength: number;
  /** The view that made the texture. Only kernels on its accelerator can use it. */
  readonly acceleratorView: AcceleratorView;

  /** @internal */
  constructor(storage: TextureStorage, firstLevel: number, levelCount: number, access: LevelRange["access"]) {
    const levels = mipLevelsOf(storage.layout).slice(firstLevel, firstLevel + levelCount);
    ranges.set(this, { storage, levels, access });
    this.elementType = storage.elementType as T;
    this.extent = this.mipExtent(0);
    this.rank = this.extent.rank;
    this.bitsPerScalar = storage.layout.format.bits;
    this.mipLevels = levelCount;
    this.dataLength = levels.reduce((sum, { byteLength }) => sum + byteLength, 0);
    this.acceleratorView = storage.queue;
  }

  /** The dimensions of a mip level. Each halves those of the one before, rounding down, to no less than 1. */
  mipExtent(level: number): Extent<R> {
    return new ExtentBase(levelOf(rangeOf(this), level, "mipExtent").extent) as Extent<R>;
  }

  /** Fetches a mip level as it is stored: bytes for 8 bits, and the bits of half floats. `copy` can convert. */
  async read(level = 0): Promise<TexelArray<T>> {
    const range = usableRangeOf(this, "read");
    const Stored = hostArrayClass(storedScalar(range.storage.layout.format));
    const { buffer } = await readSpan(spanOfLevels(range.storage, [levelOf(range, level, "read")]));
    return new Stored(buffer) as TexelArray<T>;
  }

  /** @internal */
  [describeCapture](): TextureCapture {
    const { storage, levels, access } = usableRangeOf(this, "parallelForEach");
    const { source, elementType, layout } = storage;
    return {
      kind: "texture",
      source,
      elementType,
      format: layout.format,
      shape: layout.extent,
      firstLevel: levels[0]!.level,
      levelCount: access === "read" ? levels.length : 1,
      access,
    };
  }
}

/** Some mip levels of a texture, which a kernel can read and sample. */
export class ReadonlyTextureView<
  /** @ts-ignore As with arrays, any texel type and rank passes for a more general one. */
  out T extends TexelType = TexelType,
  /** @ts-ignore Likewise. */
  out R extends number = number,
> extends TextureLevels<T, R> {
  declare readonly [inKernel]: ReadonlyKernelTexture<T, R>;
}

/** One mip level of a texture, which a kernel can write whatever its texel type. */
export class WriteonlyTextureView<
  /** @ts-ignore As with arrays, any texel type and rank passes for a more general one. */
  out T extends TexelType = TexelType,
  /** @ts-ignore Likewise. */
  out R extends number = number,
> extends TextureLevels<T, R> {
  declare readonly [inKernel]: WriteonlyKernelTexture<T, R>;
}

/** One mip level of a texture of 32-bit scalars, which a kernel can both read and write. */
export class ReadWriteTextureView<
  /** @ts-ignore As with arrays, any texel type and rank passes for a more general one. */
  out T extends TexelType = TexelType,
  /** @ts-ignore Likewise. */
  out R extends number = number,
> extends TextureLevels<T, R> {
  declare readonly [inKernel]: KernelTexture<T, R>;
}

export function rangeOf(texture: object): LevelRange {
  return ranges.get(texture)!;
}

/** Throws once the texture has been disposed of. */
export function usableRangeOf(texture: object, caller: string): LevelRange {
  const range = rangeOf(texture);
  range.storage.source.assertUsable(caller);
  return range;
}

export function levelOf({ levels }: LevelRange, level: unknown, caller: string): MipLevel {
  const found = typeof level === "number" ? levels[level] : undefined;
  if (found) return found;
  throw new InvalidArgumentError(
    `${caller}: expected a mip level from 0 to ${levels.length - 1}, got ${describeValue(level)}.`,
  );
}

export function spanOfLevels({ source, layout }: TextureStorage, levels: readonly MipLevel[]): Span {
  return { source, region: levelsRegion(layout, levels[0]!.level, levels.length) };
}
