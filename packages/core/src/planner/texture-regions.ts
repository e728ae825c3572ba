import type { TextureLayout } from "../backend/backend.ts";
import { mipLevelsOf } from "../graphics/texel-format.ts";
import { interval, type Region } from "./region.ts";

/** The bytes of some mip levels. The planner tracks a texture by whole levels. */
export function levelsRegion(layout: TextureLayout, firstLevel: number, levelCount: number): Region {
  const levels = mipLevelsOf(layout);
  const last = levels[firstLevel + levelCount - 1]!;
  return interval(levels[firstLevel]!.byteOffset, last.byteOffset + last.byteLength);
}
