// How a domain lies on WebGPU's grid: its last axis along x, the one before along y, and all earlier
// axes together along z. A workgroup is one tile, or for an untiled kernel a box that suits the domain.

import { sizeOf } from "@ampflow/core/internal";

export type Triple = readonly [x: number, y: number, z: number];

export interface Grid {
  /** The threads in a workgroup. */
  readonly group: Triple;
  /** The workgroups in the domain. */
  readonly counts: Triple;
  /** Whether that is more than one dispatch can have. */
  readonly isSplit: boolean;
}

export interface GridLimits {
  /** Along each axis of one dispatch. */
  readonly maxGroups: number;
  /** The threads in a workgroup of an untiled kernel: a power of two. */
  readonly groupThreads: number;
}

/** Rows of this many threads read memory well, and leave some threads for the rows below, which a stencil shares. */
const ROW_THREADS = 32;
const MAX_GROUP_DEPTH = 64;
/** Another shape of workgroup is another pipeline, which a few idle threads do not justify. */
const NEGLIGIBLE_THREADS = 2 ** 16;

function onGrid(extent: readonly number[]): Triple {
  return [extent.at(-1)!, extent.at(-2) ?? 1, sizeOf(extent.slice(0, -2))];
}

/** The workgroup of a kernel whose domain is not narrow. */
export function usualGroup(rank: number, tile: readonly number[] | undefined, { groupThreads }: GridLimits): Triple {
  if (tile) return onGrid(tile);
  return rank === 1 ? [groupThreads, 1, 1] : [ROW_THREADS, groupThreads / ROW_THREADS, 1];
}

export function gridFor(extent: readonly number[], tile: readonly number[] | undefined, limits: GridLimits): Grid {
  const threads = onGrid(extent);
  const cover = (group: Triple): Grid => {
    const counts = threads.map((length, axis) => Math.ceil(length / group[axis]!)) as unknown as Triple;
    return { group, counts, isSplit: Math.max(...counts) > limits.maxGroups };
  };
  const usual = cover(usualGroup(extent.length, tile, limits));
  const idle = sizeOf(usual.counts) * sizeOf(usual.group) - sizeOf(threads);
  return idle > Math.max(NEGLIGIBLE_THREADS, sizeOf(threads) / 2) ? cover(fittedGroup(threads, limits)) : usual;
}

/** Shares out a workgroup's threads so that no axis but x has more than it can use. */
function fittedGroup(threads: Triple, { groupThreads }: GridLimits): Triple {
  const [x, y, z] = threads.map((length) => 2 ** (32 - Math.clz32(length - 1)));
  const row = Math.min(x!, ROW_THREADS);
  const height = Math.min(y!, groupThreads / row);
  const depth = Math.min(z!, groupThreads / row / height, MAX_GROUP_DEPTH);
  return [groupThreads / height / depth, height, depth];
}
