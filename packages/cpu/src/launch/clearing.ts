// Zeroing a large array is bound by the memory bandwidth of one core, so it is shared out as a kernel.

import { type ClearStep, type DispatchStep, ir, type Kernel } from "@ampflow/core/internal";
import type { Allocation } from "../heap/heap.ts";
import type { Features } from "../wasm/features.ts";
import { CpuProgram } from "./cpu-program.ts";

/** One thread clears less than this in about a tenth of a millisecond. */
const LEAST_BYTES = 2 ** 21;
const WORD_BYTES = 4;

export class Clearing {
  readonly #features: Features;
  readonly #threads: number;
  #program: CpuProgram | undefined;

  constructor(features: Features, threads: number) {
    this.#features = features;
    this.#threads = threads;
  }

  /** The dispatch that does the same, if the step is one long run of whole words. */
  asDispatch({ memory, runs }: ClearStep): DispatchStep | undefined {
    if (runs.length !== 1) return undefined;
    const { offset, length, count } = runs[0]!;
    if (count !== 1 || length < LEAST_BYTES || offset % WORD_BYTES !== 0 || length % WORD_BYTES !== 0) return undefined;

    this.#program ??= new CpuProgram(clearingKernel(), this.#features, this.#threads);
    const words: Allocation = { address: (memory as Allocation).address + offset, byteLength: length };
    const extent = [length / WORD_BYTES];
    return { kind: "dispatch", program: this.#program, extent, args: extent, memories: [words] };
  }
}

function clearingKernel(): Kernel {
  const memory = { kind: "buffer", name: "words", slot: 0 } as const;
  const count = { kind: "param", type: "i32", name: "count", slot: 0 } as const;
  const view = {
    name: memory.name,
    memory,
    elementBytes: WORD_BYTES,
    alignment: WORD_BYTES,
    origin: ir.int(0),
    extents: [count],
    strides: [ir.int(1)],
  };
  const place = { ...ir.placeIn(view, [ir.coordinate("global", 0)], "i32", 0), guards: [] };
  return {
    name: "clear",
    sourceText: "",
    rank: 1,
    tile: undefined,
    checks: false,
    params: [count],
    buffers: [memory],
    views: [view],
    textures: [],
    scratch: [],
    body: [{ kind: "store", place, value: ir.int(0) }],
  };
}
