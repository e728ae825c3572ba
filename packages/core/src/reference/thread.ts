import type { Kernel } from "../ir/nodes.ts";
import { formatShape, sizeOf } from "../shapes/extent.ts";

/** Numbers the threads of a domain tile by tile. An untiled domain has tiles of one thread. */
export class ThreadGrid {
  readonly extent: readonly number[];
  readonly threadsPerTile: number;
  readonly tileCount: number;
  readonly #tile: readonly number[];

  constructor(kernel: Kernel, extent: readonly number[]) {
    this.extent = extent;
    this.#tile = kernel.tile ?? extent.map(() => 1);
    this.threadsPerTile = sizeOf(this.#tile);
    this.tileCount = sizeOf(extent) / this.threadsPerTile;
  }

  tileOf(id: number): number {
    return Math.floor(id / this.threadsPerTile);
  }

  /** Makes `thread` the thread with this number. */
  place(thread: Thread, id: number): void {
    thread.id = id;
    let tile = this.tileOf(id);
    let local = id % this.threadsPerTile;
    for (let axis = this.extent.length - 1; axis >= 0; axis--) {
      const length = this.#tile[axis]!;
      const tiles = this.extent[axis]! / length;
      thread.local[axis] = local % length;
      thread.tile[axis] = tile % tiles;
      thread.global[axis] = (tile % tiles) * length + (local % length);
      local = Math.floor(local / length);
      tile = Math.floor(tile / tiles);
    }
  }

  /** Names a thread for a message, by its global index. */
  describe(id: number): string {
    const thread = new Thread(0);
    this.place(thread, id);
    return `thread ${formatShape(thread.global)}`;
  }
}

/** The private state of one running thread. */
export class Thread {
  id = 0;
  readonly global: number[] = [];
  readonly local: number[] = [];
  readonly tile: number[] = [];
  readonly variables: Float64Array;
  /** Its local arrays, by their position in the kernel's scratch memories. */
  readonly arrays: (DataView | undefined)[] = [];

  constructor(variableCount: number) {
    this.variables = new Float64Array(variableCount);
  }
}
