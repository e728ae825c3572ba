// A hardware texture has no addressable bytes. To work on them, the levels concerned are copied to a
// buffer that is laid out as an emulated texture is, and afterwards copied back.

import { alignUp, type ByteRuns, type MipLevel, texelBytes } from "@ampflow/core/internal";
import type { CommandList } from "../batch/command-list.ts";
import { copyRuns } from "../batch/move-bytes.ts";
import { type GpuMemory, requireUsage, type TextureMemory } from "../memory/gpu-memory.ts";
import { textureSize } from "./formats.ts";

/** What WebGPU demands of the rows of a texture in a buffer. */
const ROW_ALIGNMENT = 256;
const MAX_PADDED_BYTES = 16 * 2 ** 20;

/** `update` may leave some of the runs as they were, and `overwrite` leaves none. */
export type ByteAccess = "read" | "update" | "overwrite";

/** Lends `use` a buffer in which the runs of `memory` can be read or written. */
export function withBytes(
  list: CommandList,
  memory: GpuMemory,
  runs: readonly ByteRuns[],
  access: ByteAccess,
  use: (buffer: GPUBuffer) => void,
): void {
  if (memory.kind === "buffer") {
    requireUsage(memory, access === "read" ? "COPY_SRC" : "COPY_DST");
    use(memory.handle);
    return;
  }
  const levels = memory.levels.filter((level) => runs.some((run) => mayTouch(run, level)));
  const kept = levels.filter((level) => access !== "overwrite" || !runs.some((run) => covers(run, level)));
  if (kept.length > 0) requireUsage(memory, "COPY_SRC");
  if (access !== "read") requireUsage(memory, "COPY_DST");

  list.withScratch(memory.byteLength, (buffer) => {
    for (const level of kept) copyLevel(list, memory, level, buffer, "toBuffer");
    use(buffer);
    for (const level of access === "read" ? [] : levels) copyLevel(list, memory, level, buffer, "toTexture");
  });
}

/** The levels that `runs` consists of, if it is exactly some levels. */
export function wholeLevels({ levels }: TextureMemory, runs: ByteRuns): MipLevel[] | undefined {
  const covered = levels.filter((level) => covers(runs, level));
  return covered.reduce((sum, level) => sum + level.byteLength, 0) === runs.length * runs.count ? covered : undefined;
}

function mayTouch({ offset, length, count, stride }: ByteRuns, { byteOffset, byteLength }: MipLevel): boolean {
  return offset < byteOffset + byteLength && byteOffset < offset + (count - 1) * stride + length;
}

function covers({ offset, length, count, stride }: ByteRuns, { byteOffset, byteLength }: MipLevel): boolean {
  const isUnbroken = count === 1 || stride === length;
  return isUnbroken && offset <= byteOffset && byteOffset + byteLength <= offset + length * count;
}

function copyLevel(
  list: CommandList,
  memory: TextureMemory,
  level: MipLevel,
  packed: GPUBuffer,
  direction: "toBuffer" | "toTexture",
): void {
  const [width, height, depth] = textureSize(level.extent);
  const rowBytes = width * texelBytes(memory.layout.format);
  const bytesPerRow = alignUp(rowBytes, ROW_ALIGNMENT);
  const maxRows = Math.floor(MAX_PADDED_BYTES / bytesPerRow);
  const bandHeight = Math.min(height, maxRows);
  const bandDepth = Math.max(1, Math.floor(maxRows / height));

  for (let z = 0; z < depth; z += bandDepth) {
    for (let y = 0; y < height; y += bandHeight) {
      const size = [width, Math.min(bandHeight, height - y), Math.min(bandDepth, depth - z)] as const;
      const texels = { texture: memory.handle, mipLevel: level.level, origin: [0, y, z] };
      const transfer = (buffer: GPUBuffer, offset: number) => {
        const rows = { buffer, offset, bytesPerRow, rowsPerImage: size[1] };
        if (direction === "toBuffer") list.encoder.copyTextureToBuffer(texels, rows, size);
        else list.encoder.copyBufferToTexture(rows, texels, size);
      };
      const offset = level.byteOffset + (z * height + y) * rowBytes;
      const tight = { offset, length: rowBytes, count: size[1] * size[2], stride: rowBytes };
      const loose = { ...tight, offset: 0, stride: bytesPerRow };
      if (rowBytes === bytesPerRow) {
        transfer(packed, offset);
        continue;
      }
      list.withScratch(tight.count * bytesPerRow, (padded) => {
        if (direction === "toTexture") copyRuns(list, packed, tight, padded, loose);
        transfer(padded, 0);
        if (direction === "toBuffer") copyRuns(list, padded, loose, packed, tight);
      });
    }
  }
}
