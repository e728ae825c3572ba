// A record describes one dispatch, in the heap, to the pool and to the generated code. All
// positions are in 32-bit words from its start.

import type { Kernel } from "@ampflow/core/internal";

export const Field = {
  /** When its last chunk ended, as a `f64` of milliseconds since the epoch. */
  endTime: 0,
  chunks: 2,
  /** The word at which the next record starts, or 0. */
  next: 3,
  /** Once set, chunks are skipped and long loops return. */
  stop: 4,
  moduleId: 5,
  /** Where the module's bytes are, for a worker that has not compiled it. */
  codeAddress: 6,
  codeLength: 7,
  /** Each thread's scratch memory, one after another. */
  scratchAddress: 8,
  scratchStride: 9,
} as const;

const HEADER_WORDS = 10;

/** For each axis. All but `extent` count cells: tiles if the kernel is tiled, else threads. */
export interface AxisGeometry {
  readonly extent: number;
  readonly cells: number;
  /** Chunk `n` starts at `chunkOffset + n * chunkCells`; the first and the last reach the domain's ends. */
  readonly chunkOffset: number;
  readonly chunkCells: number;
  readonly chunks: number;
  readonly interiorStart: number;
  readonly interiorEnd: number;
}

const axisFields = ["extent", "cells", "chunkOffset", "chunkCells", "chunks", "interiorStart", "interiorEnd"] as const;

export function packGeometry(axes: readonly AxisGeometry[]): number[] {
  return axes.flatMap((axis) => axisFields.map((field) => axis[field]));
}

export class RecordLayout {
  readonly geometry: number = HEADER_WORDS;
  /** The address of each buffer. */
  readonly buffers: number;
  /** Two words for each, of which a 32-bit type takes the first. */
  readonly params: number;
  readonly words: number;

  constructor({ rank, buffers, params }: Kernel) {
    this.buffers = this.geometry + rank * axisFields.length;
    this.params = 2 * Math.ceil((this.buffers + buffers.length) / 2);
    this.words = this.params + 2 * params.length;
  }

  axis(axis: number, field: keyof AxisGeometry): number {
    return this.geometry + axis * axisFields.length + axisFields.indexOf(field);
  }
}
