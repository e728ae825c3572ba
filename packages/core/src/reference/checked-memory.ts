// The memory of one dispatch, where every access is checked for races and for unwritten tile memory.

import { type Storage, storageBytes } from "../elements/element-type.ts";
import type { KernelFaultError } from "../errors.ts";
import type { Barrier, Kernel, Memory, Place, ScratchMemory } from "../ir/nodes.ts";
import { forEachAccess } from "../ir/walk.ts";
import { kernelFault } from "./fault.ts";
import { type AccessKind, RaceDetector } from "./race-detector.ts";
import type { Thread, ThreadGrid } from "./thread.ts";

interface Codec {
  read(bytes: DataView, at: number): number;
  write(bytes: DataView, at: number, value: number): void;
}

const codecs: Readonly<Record<Storage, Codec>> = {
  u8: { read: (bytes, at) => bytes.getUint8(at), write: (bytes, at, value) => bytes.setUint8(at, value) },
  i8: { read: (bytes, at) => bytes.getInt8(at), write: (bytes, at, value) => bytes.setInt8(at, value) },
  u16: {
    read: (bytes, at) => bytes.getUint16(at, true),
    write: (bytes, at, value) => bytes.setUint16(at, value, true),
  },
  i16: { read: (bytes, at) => bytes.getInt16(at, true), write: (bytes, at, value) => bytes.setInt16(at, value, true) },
  u32: {
    read: (bytes, at) => bytes.getUint32(at, true),
    write: (bytes, at, value) => bytes.setUint32(at, value, true),
  },
  i32: { read: (bytes, at) => bytes.getInt32(at, true), write: (bytes, at, value) => bytes.setInt32(at, value, true) },
  f32: {
    read: (bytes, at) => bytes.getFloat32(at, true),
    write: (bytes, at, value) => bytes.setFloat32(at, value, true),
  },
  f64: {
    read: (bytes, at) => bytes.getFloat64(at, true),
    write: (bytes, at, value) => bytes.setFloat64(at, value, true),
  },
};

const verbs: Readonly<Record<AccessKind, string>> = {
  read: "reads it",
  write: "writes it",
  atomic: "updates it atomically",
  compareExchange: "updates it atomically",
};

/** Memory that several threads can reach. */
interface SharedMemory {
  readonly bytes: DataView;
  /** The narrowest access, which is the unit of checking. */
  readonly cellBytes: number;
  /** Absent when no thread writes. */
  readonly races: RaceDetector | undefined;
  /** For tile memory: which cells this tile has written. */
  readonly written: Uint8Array | undefined;
}

/** One access in the kernel. `update` maps the cell's value to its next one, and the earlier value is returned. */
export type Accessor = (thread: Thread, byteOffset: number, update?: (earlier: number) => number) => number;

export class CheckedMemory {
  readonly #kernel: Kernel;
  readonly #grid: ThreadGrid;
  readonly #shared = new Map<Memory, SharedMemory>();
  #unwrittenRead: KernelFaultError | undefined;

  constructor(kernel: Kernel, grid: ThreadGrid, buffers: readonly Uint8Array[]) {
    this.#kernel = kernel;
    this.#grid = grid;
    for (const [memory, { cellBytes, isWritten }] of usesOf(kernel)) {
      if (memory.kind === "local") continue;
      const data = memory.kind === "buffer" ? buffers[memory.slot]! : new Uint8Array(memory.byteLength);
      const cellCount = Math.ceil(data.length / cellBytes);
      this.#shared.set(memory, {
        bytes: new DataView(data.buffer, data.byteOffset, data.length),
        cellBytes,
        races: isWritten ? new RaceDetector(grid, cellCount) : undefined,
        written: memory.kind === "tile" ? new Uint8Array(cellCount) : undefined,
      });
    }
  }

  accessor(place: Place, kind: AccessKind, describeElement: (thread: Thread) => string): Accessor {
    const { read, write } = codecs[place.storage];
    const { memory } = place.view;
    const shared = this.#shared.get(memory);
    const check = shared && this.#checker(shared, place, kind, describeElement);
    const bytesFor = shared ? () => shared.bytes : this.#localArray(memory as ScratchMemory);
    return (thread, at, update) => {
      const bytes = bytesFor(thread);
      const earlier = read(bytes, at);
      if (update) write(bytes, at, update(earlier));
      check?.(thread, at, kind === "write" && Object.is(earlier, read(bytes, at)));
      return earlier;
    };
  }

  /** All threads of the tile have reached a barrier, or ended. */
  endInterval(fence: Barrier["fence"] | "end of tile"): void {
    // Held back until now, because a missing barrier is better explained as the race that it causes.
    if (this.#unwrittenRead) throw this.#unwrittenRead;
    for (const { races, written } of this.#shared.values()) {
      if (fence === "all" || fence === (written ? "tile" : "global")) races?.passBarrier();
      if (fence === "end of tile" && written) {
        written.fill(0);
        races?.forgetAll();
      }
    }
  }

  #localArray(memory: ScratchMemory): (thread: Thread) => DataView {
    const position = this.#kernel.scratch.indexOf(memory);

    return ({ arrays }) => {
      arrays[position] ??= new DataView(new ArrayBuffer(memory.byteLength));
      return arrays[position];
    };
  }

  #checker(
    { cellBytes, races, written }: SharedMemory,
    { storage, site }: Place,
    kind: AccessKind,
    describeElement: (thread: Thread) => string,
  ): ((thread: Thread, at: number, keepsValue: boolean) => void) | undefined {
    if (!races && !written) return undefined;
    const siteNumber = races?.numberSite(site) ?? 0;
    const evidence = (thread: number, how: AccessKind, where = site) => ({
      action: `${this.#grid.describe(thread)} ${verbs[how]}`,
      site: where,
    });
    return (thread, at, keepsValue) => {
      for (let cell = at / cellBytes; cell < (at + storageBytes[storage]) / cellBytes; cell++) {
        const rival = races?.conflict(kind, cell, thread.id, keepsValue && (!written || written[cell] === 1));
        if (rival) {
          throw kernelFault(
            this.#kernel.name,
            `data race on ${describeElement(thread)}. Give each thread its own element, use an atomic, or, within a tile, wait at a barrier between the two.`,
            evidence(rival.thread, rival.kind, rival.site),
            evidence(thread.id, kind),
          );
        }
        races?.record(kind, cell, thread.id, siteNumber);
        if (!written) continue;
        if (kind === "write") written[cell] = 1;
        else if (!written[cell]) {
          this.#unwrittenRead ??= kernelFault(
            this.#kernel.name,
            `read of unwritten tile memory, ${describeElement(thread)}. Write it, then wait at a barrier.`,
            evidence(thread.id, kind),
          );
        }
      }
    };
  }
}

function usesOf(kernel: Kernel): Map<Memory, { cellBytes: number; isWritten: boolean }> {
  const uses = new Map<Memory, { cellBytes: number; isWritten: boolean }>();
  forEachAccess(kernel.body, ({ view, storage }, access) => {
    const use = uses.get(view.memory);
    uses.set(view.memory, {
      cellBytes: Math.min(storageBytes[storage], use?.cellBytes ?? Infinity),
      isWritten: access !== "load" || !!use?.isWritten,
    });
  });
  return uses;
}
