// Finds two threads that touch one cell with nothing to order them.
//
// Two accesses are ordered when one thread made both, or when a barrier that fences this memory
// stands between them in one tile. Each cell remembers two accesses of each kind, and forgets one
// only for a later access that it is ordered before. That is enough: two unordered accesses cannot
// both be ordered before a third in the same barrier interval, nor before one in another tile.

import type { Site } from "../ir/nodes.ts";
import type { ThreadGrid } from "./thread.ts";

export type AccessKind = "read" | "write" | "atomic" | "compareExchange";

// A compare-exchange loop has to start from a plain read, so that pair is allowed.
const conflictsWith: Readonly<Record<AccessKind, readonly AccessKind[]>> = {
  read: ["write", "atomic"],
  write: ["write", "read", "atomic", "compareExchange"],
  atomic: ["write", "read"],
  compareExchange: ["write"],
};

export interface Access {
  readonly kind: AccessKind;
  readonly thread: number;
  readonly site: Site | undefined;
}

// A record is the thread's number plus one (zero is no access), the barrier interval, and the site's number.
const RECORD_LENGTH = 3;
const RECORDS_PER_CELL = 2;

export class RaceDetector {
  readonly #grid: ThreadGrid;
  readonly #cellCount: number;
  readonly #sites: (Site | undefined)[] = [];
  readonly #logs: Record<AccessKind, Uint32Array[]> = { read: [], write: [], atomic: [], compareExchange: [] };
  #interval = 0;

  constructor(grid: ThreadGrid, cellCount: number) {
    this.#grid = grid;
    this.#cellCount = cellCount;
  }

  /** The number by which `record` takes this site. */
  numberSite(site: Site | undefined): number {
    return this.#sites.push(site) - 1;
  }

  passBarrier(): void {
    this.#interval++;
  }

  forgetAll(): void {
    for (const log of Object.values(this.#logs).flat()) log.fill(0);
  }

  /** An earlier access that races with this one. Threads that only write the same value do not race. */
  conflict(kind: AccessKind, cell: number, thread: number, keepsValue: boolean): Access | undefined {
    const at = cell * RECORD_LENGTH;
    for (const earlier of conflictsWith[kind]) {
      if (keepsValue && earlier === "write") continue;
      for (const log of this.#logs[earlier]) {
        if (this.#isOrderedBefore(log, at, thread)) continue;
        return { kind: earlier, thread: log[at]! - 1, site: this.#sites[log[at + 2]!] };
      }
    }
    return undefined;
  }

  record(kind: AccessKind, cell: number, thread: number, site: number): void {
    const at = cell * RECORD_LENGTH;
    const logs = this.#logs[kind];
    for (let position = 0; position < RECORDS_PER_CELL; position++) {
      logs[position] ??= new Uint32Array(this.#cellCount * RECORD_LENGTH);
      const log = logs[position]!;
      if (!this.#isOrderedBefore(log, at, thread)) continue;
      log[at] = thread + 1;
      log[at + 1] = this.#interval;
      log[at + 2] = site;
      return;
    }
  }

  #isOrderedBefore(log: Uint32Array, at: number, thread: number): boolean {
    const earlier = log[at]! - 1;
    if (earlier < 0 || earlier === thread) return true;
    return log[at + 1]! < this.#interval && this.#grid.tileOf(earlier) === this.#grid.tileOf(thread);
  }
}
