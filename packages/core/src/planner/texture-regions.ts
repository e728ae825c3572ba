import type { TextureLayout } from "../backend/backend.ts";
import { sizeOf } from "../shapes/extent.ts";
import { interval, type Region } from "./region.ts";

/** The bytes of some mip levels. The planner tracks a texture by whole levels, packed in order. */
export function levelsRegion(layout: TextureLayout, firstLevel: number, levelCount: number): Region {
  return interval(levelOffset(layout, firstLevel), levelOffset(layout, firstLevel + levelCount));
}

function levelOffset({ format, extent }: TextureLayout, level: number): number {
  let texels = 0;
  for (let finer = 0; finer < level; finer++) texels += sizeOf(extent.map((length) => Math.max(1, length >> finer)));
  return (texels * format.channels * format.bits) / 8;
}
