// The arithmetic of a texture's bytes: its mip levels in order, each packed and row-major.

import type { TextureLayout } from "../backend/backend.ts";
import type { NumberType } from "../ir/nodes.ts";
import type { TexelFormat } from "../ir/texture-nodes.ts";
import { sizeOf } from "../shapes/extent.ts";

/** Where one mip level lies in its texture's bytes. */
export interface MipLevel {
  readonly level: number;
  readonly extent: readonly number[];
  readonly byteOffset: number;
  readonly byteLength: number;
}

export function texelBytes({ channels, bits }: TexelFormat): number {
  return (channels * bits) / 8;
}

/** The type that a channel has inside a kernel. */
export function channelType({ scalar }: TexelFormat): NumberType {
  return scalar === "norm" || scalar === "unorm" ? "f32" : scalar;
}

/** The number of levels down to a single texel. */
export function fullMipLevels(extent: readonly number[]): number {
  return 32 - Math.clz32(Math.max(...extent));
}

export function mipLevelsOf({ format, extent, mipLevels }: TextureLayout): MipLevel[] {
  let end = 0;
  return Array.from({ length: mipLevels }, (_, level) => {
    const levelExtent = extent.map((length) => Math.max(1, length >> level));
    const byteOffset = end;
    end += sizeOf(levelExtent) * texelBytes(format);
    return { level, extent: levelExtent, byteOffset, byteLength: end - byteOffset };
  });
}
