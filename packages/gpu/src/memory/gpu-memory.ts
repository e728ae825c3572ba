import { InvalidArgumentError } from "@ampflow/core";
import { alignUp, type DeviceMemory, type MipLevel, mipLevelsOf, type TextureLayout } from "@ampflow/core/internal";
import { type Verdict, watchErrors } from "../device/error-scopes.ts";
import { BufferUsage, TextureUsage } from "../device/flags.ts";
import { dimensionOf, type HardwareFormat, textureSize } from "../textures/formats.ts";

interface Allocation extends DeviceMemory {
  /** Whether the user made it, and so destroys it. */
  readonly isBorrowed: boolean;
  /** Whether it exists, and holds all that was written to it outside batches. */
  verdict: Verdict;
}

export interface BufferMemory extends Allocation {
  readonly kind: "buffer";
  readonly handle: GPUBuffer;
}

export interface TextureMemory extends Allocation {
  readonly kind: "texture";
  readonly handle: GPUTexture;
  readonly layout: TextureLayout;
  readonly levels: readonly MipLevel[];
}

export type GpuMemory = BufferMemory | TextureMemory;

export const STORAGE_USAGE: number = BufferUsage.STORAGE | BufferUsage.COPY_SRC | BufferUsage.COPY_DST;

/** Through interop, an array may feed a draw call. */
const ARRAY_USAGE = STORAGE_USAGE | BufferUsage.VERTEX | BufferUsage.INDEX | BufferUsage.INDIRECT | BufferUsage.UNIFORM;

export function allocateBuffer(device: GPUDevice, byteLength: number): BufferMemory {
  const [handle, verdict] = watchErrors(device, "allocation", `allocate ${byteLength} bytes`, () =>
    device.createBuffer({ size: Math.max(4, alignUp(byteLength, 4)), usage: ARRAY_USAGE }),
  );
  return { kind: "buffer", byteLength, handle, verdict, isBorrowed: false };
}

export function allocateTexture(device: GPUDevice, layout: TextureLayout, format: HardwareFormat): TextureMemory {
  const { extent, mipLevels } = layout;
  const isRenderable = layout.format.scalar !== "norm" && extent.length < 3;
  const [handle, verdict] = watchErrors(device, "allocation", `allocate a texture of ${extent.join(" x ")}`, () =>
    device.createTexture({
      size: textureSize(extent),
      dimension: dimensionOf(extent.length),
      format: format.name,
      mipLevelCount: mipLevels,
      usage:
        TextureUsage.COPY_SRC |
        TextureUsage.COPY_DST |
        TextureUsage.TEXTURE_BINDING |
        (format.isStorage ? TextureUsage.STORAGE_BINDING : 0) |
        (isRenderable ? TextureUsage.RENDER_ATTACHMENT : 0),
    }),
  );
  return { ...textureMemory(handle, layout), verdict, isBorrowed: false };
}

export function borrowedBuffer(handle: GPUBuffer, byteLength: number): BufferMemory {
  return { kind: "buffer", byteLength, handle, verdict: Promise.resolve(undefined), isBorrowed: true };
}

export function borrowedTexture(handle: GPUTexture, layout: TextureLayout): TextureMemory {
  return { ...textureMemory(handle, layout), verdict: Promise.resolve(undefined), isBorrowed: true };
}

/** Only the user's own memory can lack a usage. */
export function requireUsage(
  { kind, handle, isBorrowed }: GpuMemory,
  usage: keyof typeof BufferUsage | keyof typeof TextureUsage,
): void {
  const flags: Partial<Record<typeof usage, number>> = kind === "buffer" ? BufferUsage : TextureUsage;
  if (!isBorrowed || handle.usage & flags[usage]!) return;
  const type = kind === "buffer" ? "GPUBuffer" : "GPUTexture";
  throw new InvalidArgumentError(`The ${type} must be created with ${type}Usage.${usage} to be used in this way.`);
}

function textureMemory(handle: GPUTexture, layout: TextureLayout) {
  const levels = mipLevelsOf(layout);
  const byteLength = levels.reduce((sum, level) => sum + level.byteLength, 0);
  return { kind: "texture", byteLength, handle, layout, levels } as const;
}
