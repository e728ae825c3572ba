// One accelerator's memory. The planner reserves room for a replica when it records a command, but a block
// is found only when a step needs one, so an intermediate that fusion removes never gets any. A retired
// replica's block goes to the pool as soon as its last step is in a batch, where the next step can reuse it.

import type { Source } from "../data/source.ts";
import type { AmpError } from "../errors.ts";
import { isEmpty } from "../planner/region.ts";
import type { Device } from "./device.ts";
import { Block, MemoryPool } from "./memory-pool.ts";
import type { Queue } from "./queue.ts";
import { Replica } from "./replica.ts";

const MAX_POOLED_BYTES = 256 * 2 ** 20;
const MAX_POOLED_BLOCKS = 256;

export class MemoryManager {
  readonly budget: number;
  /** Those that are not retired. */
  readonly replicas: Set<Replica> = new Set();
  /** The room that `replicas` may come to need. */
  reserved = 0;
  /** The room that retired replicas may need until their commands are submitted. */
  retiring = 0;
  /** What the back end holds, the pool included. */
  allocated = 0;
  readonly #device: Device;
  readonly #pool = new MemoryPool();
  /** Blocks that cannot be reused, and are freed once the batch being built is submitted. */
  #spent: Block[] = [];

  constructor(device: Device, budget: number) {
    this.#device = device;
    this.budget = budget;
  }

  get pooled(): number {
    return this.#pool.bytes;
  }

  /** The bytes of the budget that a source takes here. */
  roomFor({ description: { borrowed, home, byteLength } }: Source): number {
    return borrowed && home === this.#device ? 0 : byteLength;
  }

  attach(source: Source, queue: Queue): Replica {
    const replica = new Replica(source, queue);
    const { borrowed, home } = source.description;
    if (borrowed && home === this.#device) {
      replica.block = new Block(borrowed, 0);
      replica.block.isProven = true;
    }
    source.replicas.push(replica);
    this.replicas.add(replica);
    this.reserved += this.roomFor(source);
    return replica;
  }

  /** The source gives up its place here. Commands already recorded still run. */
  retire(replica: Replica): void {
    const { source } = replica;
    source.directory.drop(this.#device);
    source.replicas.splice(source.replicas.indexOf(replica), 1);
    replica.isRetired = true;
    this.replicas.delete(replica);
    this.reserved -= this.roomFor(source);
    this.retiring += this.roomFor(source);
    if (replica.unsubmitted === 0) this.#release(replica);
    this.trim();
  }

  /** A command that uses the replica is now in a batch, or never will be. */
  endUse(replica: Replica): void {
    if (--replica.unsubmitted === 0 && replica.isRetired) this.#release(replica);
  }

  /** The replica's block, for a step of the batch being built. */
  blockForBatch(replica: Replica, batch: number): Block {
    replica.block ??= this.#obtain(replica.source, batch);
    replica.block.lastBatch = batch;
    return replica.block;
  }

  /** The replica's block, if the host can write to it at once: no batch is using it, or waiting for the room. */
  idleBlock(replica: Replica, isUrgent = false): Block | undefined {
    const { lastSettled, isBackedUp } = this.#device.outbox;
    const mayAllocate = !isBackedUp || (isUrgent && this.reserved + this.retiring <= this.budget);
    if (!replica.block && mayAllocate) replica.block = this.#obtain(replica.source, lastSettled);
    return replica.block && replica.block.lastBatch <= lastSettled ? replica.block : undefined;
  }

  /** The block's allocation may have failed. Whatever it held is lost, and its replica will get another. */
  condemn(block: Block, error: AmpError): void {
    block.error = error;
    if (this.#pool.blocks.has(block)) {
      this.#pool.remove(block);
      this.#free(block);
    }
    const owner = [...this.replicas].find((replica) => replica.block === block);
    if (!owner) return;
    owner.block = undefined;
    this.#free(block);
    owner.damage.add(owner.source.whole, error);
    owner.reportDamage();
  }

  /** Frees what is past the pool's cap. No batch is being built. */
  trim(): void {
    if (this.#spent.length > 0) for (const block of this.#spent.splice(0)) this.#free(block);
    this.#shrinkPool(() => this.#pool.bytes > MAX_POOLED_BYTES || this.#pool.blocks.size > MAX_POOLED_BLOCKS);
  }

  /** Frees all that can be had without a transfer, after the back end refused an allocation. */
  reclaim(): void {
    for (const replica of this.replicas) {
      const { source, unsubmitted, block } = replica;
      const isSpare = source.home !== this.#device && isEmpty(source.directory.heldOnlyIn(this.#device, source.whole));
      if (!isSpare || !block || unsubmitted > 0) continue;
      this.#device.reporter.memory("evict", source, block.bytes);
      this.retire(replica);
    }
    this.#shrinkPool(() => true);
  }

  /** The back end is gone, and its memory with it. */
  abandon(error: AmpError): void {
    for (const replica of this.replicas) {
      replica.source.directory.withdraw(this.#device, replica.source.whole, error);
      replica.block = undefined;
      this.retire(replica);
    }
    for (const block of this.#pool.blocks) this.#pool.remove(block);
    this.#spent = [];
    this.allocated = 0;
  }

  #obtain(source: Source, lastBatch: number): Block {
    const { backend, reporter, outbox } = this.#device;
    const { byteLength, texture } = source.description;
    const spare = texture ? undefined : this.#pool.take(byteLength, lastBatch);
    if (spare) {
      reporter.memory("reuse", source, byteLength);
      return spare;
    }
    this.#shrinkPool(() => this.allocated + byteLength > this.budget, outbox.lastSubmitted);
    const block = new Block(backend.allocate(byteLength, texture), byteLength);
    this.allocated += byteLength;
    reporter.memory("allocate", source, byteLength);
    return block;
  }

  #release(replica: Replica): void {
    const { source, block } = replica;
    this.retiring -= this.roomFor(source);
    replica.block = undefined;
    if (!block || this.roomFor(source) === 0 || this.#device.removal) return;
    if (source.description.texture || source.isExposed || block.error) {
      this.#spent.push(block);
    } else {
      this.#pool.add(block);
      this.#device.reporter.memory("pool", source, block.bytes);
    }
  }

  /** Frees pooled blocks, oldest first, but none that a batch after `lastBatch` uses. */
  #shrinkPool(isTooBig: () => boolean, lastBatch = Infinity): void {
    for (const block of this.#pool.blocks) {
      if (!isTooBig()) return;
      if (block.lastBatch > lastBatch) continue;
      this.#pool.remove(block);
      this.#free(block);
    }
  }

  #free(block: Block): void {
    if (this.#device.removal) return;
    this.#device.backend.free(block.memory);
    this.allocated -= block.bytes;
    this.#device.reporter.memory("free", undefined, block.bytes);
  }
}
