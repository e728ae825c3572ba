// biome-ignore-all lint/suspicious/noTsIgnore: the compiler cannot check variance through conditional types, and only this form survives into declarations

import type { DeviceMemory, TextureLayout } from "../backend/backend.ts";
import { createDeviceSource } from "../data/device-sources.ts";
import { disposeSource, releaseWhenCollected } from "../data/lifetime.ts";
import { describeValue } from "../describe-value.ts";
import type { TypedArray } from "../elements/typed-arrays.ts";
import { InvalidArgumentError } from "../errors.ts";
import type { inKernel } from "../language/in-kernel.ts";
import type { AcceleratorView } from "../runtime/accelerator-view.ts";
import { checkOptions, POSITIVE_INTEGER, type Rule } from "../runtime/check-options.ts";
import { CompletionFuture } from "../runtime/completion-future.ts";
import { dimensionsOf, formatShape } from "../shapes/extent.ts";
import { copyTexture, hostDataForm } from "./copy-texture.ts";
import type { KernelTexture } from "./kernel-textures.ts";
import { generateMipmaps } from "./mipmaps.ts";
import { fullMipLevels } from "./texel-format.ts";
import { type TexelType, texelFormat } from "./texel-types.ts";
import {
  levelOf,
  ReadonlyTextureView,
  ReadWriteTextureView,
  rangeOf,
  TextureLevels,
  type TextureStorage,
  usableRangeOf,
  WriteonlyTextureView,
} from "./texture-view.ts";

/** How `queue.texture` makes a texture. */
export interface TextureOptions {
  /** The texels of level 0, in any form that `copy` takes. Without it, and in other levels, they are zeros. */
  readonly data?: TypedArray | undefined;
  /** How many bits store each component. It is 32, or 64 for `f64`, unless given; `norm` and `unorm` need 8 or 16. */
  readonly bitsPerScalar?: 8 | 16 | 32 | 64 | undefined;
  /** How many mip levels there are: 1 unless given, and `"all"` for every level down to one texel. */
  readonly mipLevels?: number | "all" | undefined;
}

/** Which mip levels a read-only view covers. */
export interface MipRange {
  /** 0 unless given. */
  readonly firstLevel?: number | undefined;
  /** All that follow `firstLevel` unless given. */
  readonly levelCount?: number | undefined;
}

/** For an option whose valid values depend on the texture. */
const CHECKED_LATER: Rule = ["anything", () => true];

/**
 * Texels of rank 1 to 3 on one accelerator, made by `queue.texture`. A kernel that captures it reads
 * level 0, and may write that level if a texel is one `i32`, `u32` or `f32`. Its views do the rest.
 */
export class Texture<
  /** @ts-ignore As with arrays, any texel type and rank passes for a more general one. */
  out T extends TexelType = TexelType,
  /** @ts-ignore Likewise. */
  out R extends number = number,
> extends TextureLevels<T, R> {
  declare readonly [inKernel]: KernelTexture<T, R>;
  readonly #isOwner: boolean;

  /** @internal */
  constructor(storage: TextureStorage, isOwner = true) {
    super(storage, 0, storage.layout.mipLevels, "texture");
    this.#isOwner = isOwner;
  }

  /** A view that kernels can read and sample, over all mip levels or some. */
  asReadonly(levels: MipRange = {}): ReadonlyTextureView<T, R> {
    const range = usableRangeOf(this, "asReadonly");
    checkOptions("asReadonly", levels, { firstLevel: CHECKED_LATER, levelCount: POSITIVE_INTEGER });
    const { level } = levelOf(range, levels.firstLevel ?? 0, "asReadonly");
    const available = this.mipLevels - level;
    const { levelCount = available } = levels;
    if (levelCount > available) {
      throw new InvalidArgumentError(
        `asReadonly: from level ${level} of ${this.mipLevels}, levelCount must be 1 to ${available}, got ${levelCount}.`,
      );
    }
    return new ReadonlyTextureView(range.storage, level, levelCount, "read");
  }

  /** A view of one mip level that kernels can write. */
  asWriteonly(level = 0): WriteonlyTextureView<T, R> {
    const range = usableRangeOf(this, "asWriteonly");
    return new WriteonlyTextureView(range.storage, levelOf(range, level, "asWriteonly").level, 1, "write");
  }

  /** A view of one mip level that kernels can read and write. A texel must be a single scalar. */
  asReadWrite(level = 0): ReadWriteTextureView<T, R> {
    const range = usableRangeOf(this, "asReadWrite");
    if (this.elementType.kind !== "scalar") {
      throw new InvalidArgumentError(
        `asReadWrite: a texel must be one scalar, and this is ${this.elementType.name}. Read one texture and write another with asWriteonly().`,
      );
    }
    return new ReadWriteTextureView(range.storage, levelOf(range, level, "asReadWrite").level, 1, "readWrite");
  }

  /** Fills each mip level after the first with the average of the texels that it covers in the one before. */
  generateMipmaps(): CompletionFuture {
    return generateMipmaps(usableRangeOf(this, "generateMipmaps").storage);
  }

  /** Frees the texture, once the commands that use it have run. Its views can no longer be used. */
  dispose(): CompletionFuture {
    return this.#isOwner ? disposeSource(rangeOf(this).storage.source) : new CompletionFuture([]);
  }

  /** Disposes of the texture at the end of a `using` block. */
  [Symbol.dispose](): void {
    this.dispose();
  }

  /** Disposes of the texture at the end of an `await using` block. */
  async [Symbol.asyncDispose](): Promise<void> {
    await this.dispose();
  }
}

export function createTexture<T extends TexelType, R extends number>(
  queue: AcceleratorView,
  type: T,
  shape: unknown,
  options: TextureOptions = {},
): Texture<T, R> {
  checkOptions("texture", options, { data: CHECKED_LATER, bitsPerScalar: CHECKED_LATER, mipLevels: CHECKED_LATER });
  const layout = textureLayout(queue, type, shape, options, "texture");
  const { data } = options;
  if (data !== undefined) hostDataForm(type, layout.format, layout.extent, data, "texture");

  const texture = new Texture<T, R>(textureStorage(queue, type, layout));
  if (data !== undefined) copyTexture(data, texture);
  return texture;
}

/** New storage, which holds zeros unless it is `borrowed`. */
export function textureStorage(
  queue: AcceleratorView,
  elementType: TexelType,
  layout: TextureLayout,
  borrowed?: DeviceMemory,
): TextureStorage {
  const source = createDeviceSource(queue, {
    kind: "texture",
    elementType,
    shape: layout.extent,
    texture: layout,
    borrowed,
  });
  const storage = { source, queue, elementType, layout };
  releaseWhenCollected(storage, source);
  return storage;
}

/** Checks the arguments that describe a texture. */
export function textureLayout(
  queue: AcceleratorView,
  type: unknown,
  shape: unknown,
  options: TextureOptions,
  caller: string,
): TextureLayout {
  const format = texelFormat(type, options.bitsPerScalar, caller);
  const extent = dimensionsOf(shape, caller);
  const refuse = (problem: string) =>
    new InvalidArgumentError(`${caller}: the extent ${formatShape(extent)} ${problem}.`);
  const { name, limits } = queue.accelerator;
  const limit = limits.maxTextureExtent[extent.length - 1];
  if (limit === undefined) throw refuse(`has rank ${extent.length}, and a texture has rank 1, 2 or 3`);
  if (extent.some((length) => length < 1)) throw refuse("is empty: every dimension must be at least 1");
  if (extent.some((length) => length > limit)) {
    throw refuse(`is too large: on ${name}, the limit for each dimension at rank ${extent.length} is ${limit}`);
  }

  const most = fullMipLevels(extent);
  const mipLevels = options.mipLevels === "all" ? most : (options.mipLevels ?? 1);
  if (!Number.isInteger(mipLevels) || mipLevels < 1 || mipLevels > most) {
    throw refuse(`allows mipLevels of 1 to ${most}, or "all", got ${describeValue(mipLevels)}`);
  }
  return { format, extent, mipLevels };
}
