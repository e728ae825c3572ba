import type { DeviceMemory } from "../backend/backend.ts";
import type { AmpError } from "../errors.ts";

/** One allocation of a back end. */
export class Block {
  readonly memory: DeviceMemory;
  readonly bytes: number;
  /** The id of the last batch to use it. */
  lastBatch = 0;
  /** Whether a step has used it and succeeded. Some back ends report a failed allocation only then. */
  isProven = false;
  /** Set once its allocation is known to have failed. */
  error: AmpError | undefined = undefined;

  constructor(memory: DeviceMemory, bytes: number) {
    this.memory = memory;
    this.bytes = bytes;
  }
}

/** Spare blocks, kept for the next source of the same size. */
export class MemoryPool {
  bytes = 0;
  /** Oldest first. */
  readonly #blocks = new Set<Block>();
  readonly #bySize = new Map<number, Block[]>();

  get blocks(): ReadonlySet<Block> {
    return this.#blocks;
  }

  add(block: Block): void {
    this.#blocks.add(block);
    const sameSize = this.#bySize.get(block.bytes);
    if (sameSize) sameSize.push(block);
    else this.#bySize.set(block.bytes, [block]);
    this.bytes += block.bytes;
  }

  /** Removes the newest block of this size that no batch after `lastBatch` uses. */
  take(bytes: number, lastBatch: number): Block | undefined {
    const block = this.#bySize.get(bytes)?.findLast((candidate) => candidate.lastBatch <= lastBatch);
    if (block) this.remove(block);
    return block;
  }

  remove(block: Block): void {
    this.#blocks.delete(block);
    const sameSize = this.#bySize.get(block.bytes)!;
    sameSize.splice(sameSize.lastIndexOf(block), 1);
    if (sameSize.length === 0) this.#bySize.delete(block.bytes);
    this.bytes -= block.bytes;
  }
}
