// The one WebAssembly memory that holds every array. A shared memory grows in place, so typed
// arrays over it stay valid. An unshared one moves, and its views are made afresh.

import { OutOfMemoryError } from "@ampflow/core";
import type { DeviceMemory } from "@ampflow/core/internal";
import { FreeList } from "./free-list.ts";
import { ALIGNMENT, alignUp, HIGH_MARGIN, LOW_MARGIN, PAGE_BYTES } from "./layout.ts";

export interface Allocation extends DeviceMemory {
  readonly address: number;
}

/** The whole heap, as each type of number. */
export interface HeapViews {
  readonly i32: Int32Array;
  readonly f32: Float32Array;
  readonly f64: Float64Array;
}

/** One short of 4 GiB, so that the size fits in 32 bits. */
const MAX_PAGES = 65535;
const INITIAL_PAGES = 16;
/** Growing interrupts every worker, so it takes a little more than it needs. */
const SPARE_PAGES = 64;
/** Large arrays are padded by this, so that those of one size do not compete for the same cache sets. */
const STAGGER_BYTES = 9 * ALIGNMENT;

export class Heap {
  readonly memory: WebAssembly.Memory;
  /** The most that can be allocated, in one piece or in all. */
  readonly capacity: number;
  readonly #maxPages: number;
  readonly #free = new FreeList();
  #pages = INITIAL_PAGES;
  #views: HeapViews;

  constructor(isShared: boolean) {
    [this.memory, this.#maxPages] = reserve(isShared, MAX_PAGES);
    this.capacity = (this.#maxPages - INITIAL_PAGES) * PAGE_BYTES;
    this.#views = viewsOf(this.memory);
    this.#free.give(LOW_MARGIN, this.#top - LOW_MARGIN);
  }

  /** Good until the next allocation. */
  get views(): HeapViews {
    return this.#views;
  }

  allocate(byteLength: number): Allocation {
    const bytes = footprint(byteLength);
    return { address: this.#free.take(bytes) ?? this.#growAndTake(bytes, byteLength), byteLength };
  }

  free({ address, byteLength }: Allocation): void {
    this.#free.give(address, footprint(byteLength));
  }

  bytesOf({ address, byteLength }: Allocation): Uint8Array {
    return new Uint8Array(this.#views.i32.buffer, address, byteLength);
  }

  get #top(): number {
    return this.#pages * PAGE_BYTES - HIGH_MARGIN;
  }

  #growAndTake(bytes: number, byteLength: number): number {
    const top = this.#top;
    const needed = Math.ceil((bytes - this.#free.freeBelow(top)) / PAGE_BYTES);
    const room = this.#maxPages - this.#pages;
    const refusal = `Cannot allocate ${byteLength} bytes on the cpu accelerator`;
    const advice = "Dispose of arrays that are no longer needed, or work on smaller parts.";
    if (!(needed <= room)) {
      throw new OutOfMemoryError(`${refusal}: its heap of ${this.capacity} bytes has no gap that large. ${advice}`);
    }
    const pages = Math.min(room, needed + SPARE_PAGES);
    try {
      this.memory.grow(pages);
    } catch (cause) {
      throw new OutOfMemoryError(`${refusal}: the system would not grow its heap. ${advice}`, { cause });
    }
    this.#pages += pages;
    this.#views = viewsOf(this.memory);
    this.#free.give(top, this.#top - top);
    return this.#free.take(bytes)!;
  }
}

function footprint(byteLength: number): number {
  return alignUp(Math.max(1, byteLength), ALIGNMENT) + (byteLength >= PAGE_BYTES ? STAGGER_BYTES : 0);
}

function viewsOf({ buffer }: WebAssembly.Memory): HeapViews {
  return { i32: new Int32Array(buffer), f32: new Float32Array(buffer), f64: new Float64Array(buffer) };
}

/** A shared memory reserves its maximum at once, which phones and 32-bit systems may refuse. */
function reserve(shared: boolean, maximum: number): [WebAssembly.Memory, number] {
  try {
    return [new WebAssembly.Memory({ initial: INITIAL_PAGES, maximum, shared }), maximum];
  } catch (cause) {
    if (maximum >= 2048) return reserve(shared, maximum >> 1);
    throw new OutOfMemoryError(
      "The system has no room for the cpu accelerator's heap. Dispose of other accelerators.",
      { cause },
    );
  }
}
