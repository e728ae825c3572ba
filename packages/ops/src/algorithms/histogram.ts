// Counts elements by bin. Atomics on one shared table are slow, so each thread (on a CPU) or each tile (on a GPU)
// counts by itself, unless the bins are too many for that to pay.

import { extent, tileStatic, u32 } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, type Elements, elementsOf, filledWith, numberTypeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { TILE_THREADS } from "../recording/tuning.ts";
import { type Bins, binFinder } from "./bins.ts";
import { map } from "./element-wise.ts";
import { fold } from "./fold.ts";
import { refusingOverflow } from "./overflow.ts";
import { addition } from "./prefix-scan.ts";

const MAX_TILE_BINS = 1024;
/** How many elements each thread of a tile counts. */
const TILE_RUN = 32;
const FEW_COUNTERS = 2 ** 16;
/** As many threads as a CPU runs together when they scatter. More would go through each chunk twice. */
const TABLES_PER_CHUNK = 8;

/** The bin of each of `size` elements, or -1. */
interface Binned {
  readonly binAt: At<number>;
  readonly size: number;
  readonly bins: number;
}

export function histogram(recording: Recording, input: Elements<number>, range: Bins): Elements<number> {
  // Edges are kept in the type of the elements.
  const elements = range.includesMax ? refusingOverflow(recording, input) : input;
  const binOf = binFinder(recording, numberTypeOf(elements, recording.step), range);
  const binned = { binAt: filledWith(map(elements, binOf), () => -1), size: sizeOf(elements.shape), bins: range.bins };
  if (recording.tuning.usesTiles) return (range.bins <= MAX_TILE_BINS ? countByTile : countShared)(recording, binned);
  const { chunkLength } = recording.tuning;
  const chunks = Math.ceil(binned.size / chunkLength(binned.size));
  const counters = chunks * TABLES_PER_CHUNK * range.bins;
  return counters <= Math.max(binned.size, FEW_COUNTERS)
    ? countByThread(recording, binned, chunks)
    : countShared(recording, binned);
}

/**
 * Neighbouring threads take turns within a chunk, so that their bins are computed side by side. Each table starts
 * with a counter for the elements in no bin, which spares a branch.
 */
function countByThread(recording: Recording, { binAt, size, bins }: Binned, chunks: number): Elements<number> {
  const lanes = TABLES_PER_CHUNK;
  const tables = recording.allocate(u32, [chunks, lanes, bins + 1]);
  recording.launch(
    "count",
    [chunks, lanes],
    { binAt, tables, size, lanes, steps: Math.ceil(size / (chunks * lanes)) },
    ([chunk, lane], { binAt, tables, size, lanes, steps }) => {
      const own = tables.project(chunk).project(lane);
      for (let step = 0; step < steps; step++) {
        const i = ((chunk * steps + step) * lanes + lane) | 0;
        if (i < size) own[binAt(i) + 1]!++;
      }
    },
  );
  const { at } = elementsOf<number>(tables, [...tables.extent]);
  const totals = fold(recording, at, { outer: 1, length: chunks * lanes, inner: bins + 1 }, addition);
  return elementsOf(totals.view.section([1]), [bins]);
}

function countByTile(recording: Recording, { binAt, size, bins }: Binned): Elements<number> {
  const table = recording.allocate(u32, [bins]);
  recording.launch(
    "count",
    extent(Math.ceil(size / TILE_RUN))
      .tile(TILE_THREADS)
      .pad(),
    { binAt, table, own: tileStatic(u32, [MAX_TILE_BINS]), size, run: TILE_RUN, threads: TILE_THREADS },
    ({ local: [lane], tileOrigin: [origin], barrier }, { binAt, table, own, size, run, threads }, amp) => {
      for (let bin = lane; bin < table.length; bin += threads) own[bin] = 0;
      barrier.waitWithTileStaticMemoryFence();
      for (let step = 0; step < run; step++) {
        const i = origin * run + step * threads + lane;
        const bin = i < size ? binAt(i) : -1;
        if (bin >= 0) amp.atomicInc(own, bin);
      }
      barrier.waitWithTileStaticMemoryFence();
      for (let bin = lane; bin < table.length; bin += threads) amp.atomicAdd(table, bin, own.get(bin));
    },
  );
  return elementsOf(table, [bins]);
}

function countShared(recording: Recording, { binAt, size, bins }: Binned): Elements<number> {
  const table = recording.allocate(u32, [bins]);
  recording.launch("count", [size], { binAt, table }, ([i], { binAt, table }, amp) => {
    const bin = binAt(i);
    if (bin >= 0) amp.atomicInc(table, bin);
  });
  return elementsOf(table, [bins]);
}
