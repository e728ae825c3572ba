// Where a place is within its memory. Buffers and tile memory are laid out as declared. The local
// arrays of the threads that are alive together are interleaved, scalar by scalar, so that the
// same element of neighbouring threads is one vector.

import {
  type Expr,
  forEachAccess,
  ir,
  type Memory,
  type Place,
  type Statement,
  storageBytes,
  type Variable,
} from "@ampflow/core/internal";

/** A thread's number among those that are alive together: its gang, or its tile. It counts along the lanes. */
export const THREAD: Variable = { kind: "variable", type: "i32", name: "thread", mutable: false };

/** How many numbers `THREAD` can have. */
export const THREAD_COUNT: Variable = { kind: "variable", type: "i32", name: "threads", mutable: false };

export class Addresses {
  /** For each local array, the bytes that stay together: its widest scalar. */
  readonly #granules = new Map<Memory, number>();
  readonly #written = new Set<Memory>();

  constructor(body: readonly Statement[]) {
    forEachAccess(body, ({ view, storage }, access) => {
      if (access !== "load") this.#written.add(view.memory);
      if (view.memory.kind !== "local") return;
      this.#granules.set(view.memory, Math.max(this.#granules.get(view.memory) ?? 0, storageBytes[storage]));
    });
  }

  mayChange(memory: Memory): boolean {
    return memory.kind !== "buffer" || this.#written.has(memory);
  }

  byteOffset(place: Place): Expr {
    const size = storageBytes[place.storage];
    const position = ir.addressOf(place);
    const granule = this.#granules.get(place.view.memory);
    if (!granule) return ir.mul(position, size);

    const interleave = (index: Expr) => ir.mul(ir.add(ir.mul(index, THREAD_COUNT), THREAD), granule);
    if (size === granule) return interleave(position);
    const within = ir.mul(ir.and(position, granule / size - 1), size);
    return ir.add(interleave(ir.shr(position, Math.log2(granule / size))), within);
  }
}
