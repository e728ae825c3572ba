// How the algorithms divide their work. A CPU wants few threads that each loop for long; a GPU wants many short ones.

import type { Capabilities } from "@ampflow/core";

export interface Tuning {
  /** How many neighbouring threads should read neighbouring elements. */
  readonly lanes: number;
  /** How many elements a thread folds in a row. It also bounds the rounding error of a float sum. */
  readonly run: number;
  /** How many elements a thread scans in a row. */
  readonly scanRun: number;
  /** The bits of a key that one pass of a radix sort handles. */
  readonly radixBits: number;
  /** Whether threads should cooperate through tile memory. */
  readonly usesTiles: boolean;
  /** The most views that one kernel may capture. */
  readonly maxBindings: number;
  /** How many of `size` elements a thread takes when it must go through them in order. */
  chunkLength(size: number): number;
}

type Traits = Pick<Capabilities, "executionModel" | "threads"> & {
  readonly limits: Pick<Capabilities["limits"], "maxBindings" | "maxTileThreads">;
};

/** The number of threads in the tiles that the algorithms use. */
export const TILE_THREADS = 256;

const CHUNKS_PER_CORE = 8;
const SHORTEST_CPU_CHUNK = 4096;

export function tuningFor({ executionModel, threads, limits }: Traits): Tuning {
  const { maxBindings } = limits;
  if (executionModel === "gpu") {
    const usesTiles = limits.maxTileThreads >= TILE_THREADS;
    return { lanes: 64, run: 128, scanRun: 128, radixBits: 4, usesTiles, maxBindings, chunkLength: () => 128 };
  }
  const chunks = Math.max(threads, 1) * CHUNKS_PER_CORE;
  const chunkLength = (size: number) => Math.max(Math.ceil(size / chunks), SHORTEST_CPU_CHUNK);
  return { lanes: 16, run: 256, scanRun: 1024, radixBits: 8, usesTiles: false, maxBindings, chunkLength };
}
