// Cuts a domain into chunks, the pieces that threads draw. A chunk is one call into the module, so
// short chunks also let the engine's optimised code take over from its first, quick compilation.

import { sizeOf } from "@ampflow/core/internal";
import type { Box } from "../analysis/ranges.ts";
import { alignUp } from "../heap/layout.ts";
import type { AxisGeometry } from "./record.ts";

/** In IR operations, of which a thread does some 5 to 30 in a nanosecond. */
const [LEAST_CHUNK, MOST_CHUNK] = [150_000, 1_000_000];
const CHUNKS_PER_THREAD = 4;
/** Keeps tickets well within 32 bits. */
const MAX_CHUNKS = 2 ** 20;

export interface ChunkRequest {
  readonly cells: readonly number[];
  readonly operationsPerCell: number;
  /** Without a bound, the estimate may be far too low, so even a small domain is shared out. */
  readonly isBounded: boolean;
  readonly threads: number;
  /** For each axis, the cells that a chunk must be a multiple of. */
  readonly grain: readonly number[];
  readonly interior: Box | undefined;
  /** Present if chunks should be narrow along an axis. */
  readonly strip: { readonly axis: number; readonly width: number } | undefined;
}

/** Cuts fall on the interior's grain, so that no chunk has an edge of its own. */
export function cutIntoChunks(request: ChunkRequest): Omit<AxisGeometry, "extent">[] {
  return chunkShape(request).map((chunkCells, axis) => {
    const cells = request.cells[axis]!;
    const [interiorStart, last] = request.interior?.[axis] ?? [0, -1];
    const chunkOffset = interiorStart % request.grain[axis]!;
    const chunks = Math.max(1, Math.ceil((cells - chunkOffset) / chunkCells));
    return { cells, chunkOffset, chunkCells, chunks, interiorStart, interiorEnd: last + 1 };
  });
}

/** The length of a chunk along each axis. It spans later axes first, since they are contiguous in memory. */
function chunkShape({ cells, operationsPerCell, isBounded, threads, grain, strip }: ChunkRequest): number[] {
  const total = sizeOf(cells);
  const share = (total * operationsPerCell) / (threads > 1 ? threads * CHUNKS_PER_THREAD : 1);
  const operations = Math.min(MOST_CHUNK, Math.max(share, isBounded ? LEAST_CHUNK : 0));
  const wanted = Math.max(operations / operationsPerCell, total / MAX_CHUNKS);

  const shape = [...grain];
  for (let axis = cells.length - 1; axis >= 0; axis--) {
    const others = sizeOf(shape.with(axis, 1));
    const widest = axis === strip?.axis && total / strip.width < MAX_CHUNKS ? strip.width : Infinity;
    const pieces = Math.ceil(cells[axis]! / Math.max(1, Math.min(wanted / others, widest)));
    shape[axis] = Math.min(alignUp(cells[axis]! / pieces, grain[axis]!), 2 ** 31 - 1);
  }
  return shape;
}
