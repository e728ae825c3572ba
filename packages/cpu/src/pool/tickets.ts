// How threads share out a job, without locks. Every chunk has a ticket, and tickets count up for
// ever. Only the tickets of the current dispatch are on offer, and whoever finishes its last chunk
// offers those of the next. So no thread waits while it holds a ticket, and one that is asleep or
// still starting delays nobody.
//
// A ticket is the right to one chunk, but does not say which. The chunks are dealt into one share
// of neighbours for each thread, which takes from its own share first and then from the others. So
// a core streams through memory, and meets the same part of an array in one dispatch after another.
//
// `worker-source.ts` is the workers' side of this.

import { Field } from "../launch/record.ts";

/** Words of the control block. Those that are written often have a cache line each. */
export const Control = {
  /** The next ticket to be drawn. */
  next: 0,
  /** How many tickets are finished. */
  done: 16,
  /** The first ticket that is not on offer. Idle workers sleep on it. */
  limit: 32,
  /** The word of the heap at which the current dispatch's record starts, or 0 between jobs. */
  record: 33,
  /** The size of the heap in pages, since a worker does not see it grow by itself. */
  pages: 34,
  quit: 35,
  /** Set while the calling thread takes no part. The spare worker sleeps on it. */
  isCallerAway: 48,
  /** From here, a cache line for each worker, with these two words. */
  workers: 64,
  /** Set once the worker has started. */
  isReady: 0,
  /** How often a chunk of the worker's share was asked for. The calling thread has the spare's share. */
  taken: 1,
} as const;

export const LINE_WORDS = 16;

export class Tickets {
  readonly control: Int32Array;
  readonly #shares: number;

  constructor(workers: number, isShared: boolean) {
    this.control = new Int32Array(new (isShared ? SharedArrayBuffer : ArrayBuffer)(4 * lineOf(workers)));
    this.#shares = workers;
  }

  /** The record of the dispatch that is running, or 0 once the job is over. */
  get record(): number {
    return Atomics.load(this.control, Control.record);
  }

  isReady(worker: number): boolean {
    return Atomics.load(this.control, lineOf(worker) + Control.isReady) === 1;
  }

  /** Makes a dispatch the current one. The caller is expected to draw from it too. */
  offer(heap: Int32Array, record: number): void {
    const { control } = this;
    Atomics.store(control, Control.record, record);
    if (record === 0) return;
    const chunks = heap[record + Field.chunks]!;
    for (let share = 0; share < this.#shares; share++) control[lineOf(share) + Control.taken] = 0;
    Atomics.add(control, Control.limit, chunks);
    if (chunks > 1) Atomics.notify(control, Control.limit, chunks - 1);
  }

  /** Draws a ticket, unless none is on offer or another thread was quicker. */
  draw(): boolean {
    const { control } = this;
    const ticket = Atomics.load(control, Control.next);
    if (ticket === Atomics.load(control, Control.limit)) return false;
    return Atomics.compareExchange(control, Control.next, ticket, ticket + 1) === ticket;
  }

  /** Trades a ticket for a chunk. There are as many of one as of the other, so some share has one left. */
  take(chunks: number): number {
    const shares = this.#shares;
    for (let share = shares - 1; ; share = (share + 1) % shares) {
      const start = Math.floor((share * chunks) / shares);
      const end = Math.floor(((share + 1) * chunks) / shares);
      const chunk = start + Atomics.add(this.control, lineOf(share) + Control.taken, 1);
      if (chunk < end) return chunk;
    }
  }

  /** Says whether that was the last chunk of its dispatch. */
  finish(): boolean {
    const limit = Atomics.load(this.control, Control.limit);
    return ((Atomics.add(this.control, Control.done, 1) + 1) | 0) === limit;
  }

  setCallerAway(isAway: boolean): void {
    Atomics.store(this.control, Control.isCallerAway, Number(isAway));
    if (!isAway) return;
    Atomics.notify(this.control, Control.isCallerAway);
    Atomics.notify(this.control, Control.limit);
  }

  /** Tells the workers to leave. Moving the limit catches one that is about to fall asleep. */
  close(): void {
    Atomics.store(this.control, Control.quit, 1);
    Atomics.add(this.control, Control.limit, 1);
    this.setCallerAway(true);
  }
}

function lineOf(worker: number): number {
  return Control.workers + LINE_WORDS * worker;
}
