// The workers around one control block. A worker that dies may take a ticket with it, so then the
// whole crew is retired and the pool makes another.

import { startWorker, type WorkerHandle } from "./platform.ts";
import { Tickets } from "./tickets.ts";

export interface CrewListener {
  couldNotStart(cause: unknown): void;
}

export class Crew {
  readonly tickets: Tickets;
  /** What killed a worker, once one has died. */
  death: { readonly cause: unknown } | undefined;
  readonly #memory: WebAssembly.Memory;
  readonly #size: number;
  readonly #listener: CrewListener;
  readonly #workers = new Map<number, WorkerHandle>();
  #hired = 0;
  #wake: (() => void) | undefined;

  constructor(memory: WebAssembly.Memory, size: number, isShared: boolean, listener: CrewListener) {
    this.tickets = new Tickets(size, isShared);
    this.#memory = memory;
    this.#size = size;
    this.#listener = listener;
  }

  /** Those that are running or starting. */
  get workers(): number {
    return this.#workers.size;
  }

  /** Starts workers until `count` have been. The last of a full crew is the spare. */
  hire(count: number): void {
    while (this.#hired < Math.min(count, this.#size)) {
      const thread = this.#hired++;
      const setup = { memory: this.#memory, control: this.tickets.control, thread, threads: this.#size };
      try {
        const worker = startWorker(setup, {
          news: (news) => (news === "left" ? this.#dismiss(thread) : this.#wake?.()),
          failed: (cause) => this.#ended(thread, cause, this.tickets.isReady(thread)),
          exited: (cause) => this.#ended(thread, cause, true),
        });
        this.#workers.set(thread, worker);
      } catch (cause) {
        this.#listener.couldNotStart(cause);
        return;
      }
    }
  }

  /** Waits for any worker to report or end, and keeps the process alive meanwhile. */
  async news(): Promise<void> {
    for (const worker of this.#workers.values()) worker.hold(true);
    await new Promise<void>((resolve) => {
      this.#wake = resolve;
    });
    for (const worker of this.#workers.values()) worker.hold(false);
  }

  /** Settles once no worker can touch the heap again. */
  async retire(): Promise<void> {
    this.tickets.close();
    while (this.#workers.size > 0) await this.news();
  }

  /** For when nobody will look at the heap again. */
  terminate(): void {
    this.tickets.close();
    for (const thread of this.#workers.keys()) this.#dismiss(thread);
  }

  #ended(thread: number, cause: unknown, isDeath: boolean): void {
    if (!this.#workers.has(thread)) return;
    if (isDeath) this.death ??= { cause };
    else this.#listener.couldNotStart(cause);
    this.#dismiss(thread);
  }

  #dismiss(thread: number): void {
    this.#workers.get(thread)?.terminate();
    this.#workers.delete(thread);
    this.#wake?.();
  }
}
