// What one launch can touch, given its real arguments. The planner moves no more than this.

import type { Launch } from "../compiler/launch.ts";
import type { View } from "../ir/nodes.ts";
import { memoise } from "../memoise.ts";
import { type Analysis, analyse } from "./analyse.ts";
import { coveredBlocks } from "./coverage.ts";
import { hull, includes, type Range } from "./range.ts";
import { summaryOf } from "./summary.ts";

/** A non-empty block of cells inside a view, in the view's own indices. */
export interface Box {
  readonly origin: readonly number[];
  readonly shape: readonly number[];
}

/** What a launch does to one view. The boxes of a list are few, and may overlap. */
export interface ViewFootprint {
  /** Cells whose earlier value may be seen. */
  readonly read: readonly Box[];
  /** Cells that may be written. */
  readonly written: readonly Box[];
  /** Cells of which every byte is certainly written. They lie inside `written`. */
  readonly overwritten: readonly Box[];
}

/** What a launch does to one texture. Reads are of any of its levels, and writes are to its first. */
export interface TextureFootprint {
  readonly read: boolean;
  readonly written: boolean;
  /** Whether every texel of the level is certainly written. */
  readonly overwritten: boolean;
}

export interface Footprint {
  /** One for each of `launch.views`. */
  readonly views: readonly ViewFootprint[];
  /** One for each of `launch.textures`. */
  readonly textures: readonly TextureFootprint[];
}

/** Launches that differ only in arguments that cannot matter get the same object. */
export function footprintOf(launch: Launch): Footprint {
  return footprintFrom(analyse(launch));
}

const footprintFrom = memoise((analysis: Analysis): Footprint => {
  const { kernel, claims, blocks } = analysis;
  const textures = kernel.textures.map((texture, at) => {
    const { reads, writes } = summaryOf(kernel).textures[at]!;
    const isWhole = (block: Block) => blocks.get(texture)!.every((range, axis) => includes(block[axis]!, range));
    return { read: reads, written: writes, overwritten: coveredBlocks(claims.on(texture), 1).some(isWhole) };
  });
  return { views: kernel.views.map((view) => footprintIn(view, analysis)), textures };
});

type Block = readonly Range[];

const MAX_BOXES = 6;

function footprintIn(view: View, { accesses, claims }: Analysis): ViewFootprint {
  let read: Block[] = [];
  let written: Block[] = [];
  for (const { place, kind, block, seesEarlierValue } of accesses) {
    if (place.view !== view) continue;
    if (seesEarlierValue) read = including(read, block);
    if (kind !== "load") written = including(written, block);
  }
  const overwritten = written.length === 0 ? [] : coveredBlocks(claims.on(view), view.elementBytes);
  const largest = overwritten.sort((a, b) => volumeOf(b) - volumeOf(a)).slice(0, MAX_BOXES);
  return { read: read.map(boxOf), written: written.map(boxOf), overwritten: largest.map(boxOf) };
}

/** Adds a block, merged with another if that wastes less than they share, or if there are too many. */
function including(blocks: readonly Block[], block: Block): Block[] {
  const merged = blocks.map((other) => other.map((range, axis) => hull(range, block[axis]!)));
  const waste = merged.map((both, at) => volumeOf(both) - volumeOf(blocks[at]!) - volumeOf(block));
  const least = Math.min(...waste);
  if (least > 0 && blocks.length < MAX_BOXES) return [...blocks, block];
  const at = waste.indexOf(least);
  return including(blocks.toSpliced(at, 1), merged[at]!);
}

function volumeOf(block: Block): number {
  return block.reduce((volume, { low, high }) => volume * (high - low + 1), 1);
}

function boxOf(block: Block): Box {
  // Adding zero turns -0 into 0.
  return { origin: block.map(({ low }) => low + 0), shape: block.map(({ low, high }) => high - low + 1) };
}
