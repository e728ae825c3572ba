// The state of one subscription to `accelerate`: the chunks in flight, whose results leave in order, and those that
// wait for a place.

import { OutOfMemoryError } from "@ampflow/core";
import type { Subscriber } from "rxjs";
import { Flow } from "../builder/flow.ts";
import { describe } from "../builder/terminals.ts";
import { Snapshots } from "../recording/snapshots.ts";
import { emitAndWait, holdSender } from "./back-pressure.ts";

export interface WindowSettings {
  readonly inFlight: number;
  readonly buffer: number | "latest";
}

/**
 * Takes a chunk's contents before it returns. `dropped` resolves if an earlier chunk fails, and the result must then
 * settle without waiting for the user's code.
 */
export type Start<Chunk, Result> = (chunk: Chunk, index: number, dropped: Promise<void>) => Promise<Result>;

interface Running<Result> {
  readonly outcome: Promise<PromiseSettledResult<Result>>;
  drop(): void;
}

interface Waiting<Chunk> {
  readonly chunk: Chunk;
  readonly index: number;
  /** Owns `chunk`, which is a copy because the source may fill its buffer again. */
  readonly snapshots: Snapshots;
}

export class ChunkWindow<Chunk, Result> {
  readonly #subscriber: Subscriber<Result>;
  readonly #settings: WindowSettings;
  readonly #running: Running<Result>[] = [];
  readonly #waiting: Waiting<Chunk>[] = [];
  readonly #onRoom: (() => void)[] = [];
  #start: Start<Chunk, Result> | undefined;
  #received = 0;
  /** How the output ends once the accepted chunks are through. */
  #finish: (() => void) | undefined;

  constructor(subscriber: Subscriber<Result>, settings: WindowSettings) {
    this.#subscriber = subscriber;
    this.#settings = settings;
  }

  /** Whether it takes no more chunks. */
  get isEnding(): boolean {
    return this.#finish !== undefined || this.#subscriber.closed;
  }

  /** Until this is called, chunks wait. */
  open(start: Start<Chunk, Result>): void {
    this.#start = start;
    this.#advance();
  }

  accept(chunk: Chunk): void {
    const index = this.#received++;
    if (this.#start && this.#hasRoom()) this.#launch(chunk, index);
    else this.#queue(chunk, index);
    if (!this.#hasRoom()) holdSender(() => new Promise((resolve) => this.#onRoom.push(resolve)));
  }

  complete(): void {
    this.#end(() => this.#subscriber.complete());
  }

  fail(error: unknown): void {
    this.#end(() => this.#subscriber.error(error));
  }

  /** Drops the waiting chunks. Those in flight free their own memory as they end. */
  close(): void {
    this.#dropWaiting();
    for (const resume of this.#onRoom.splice(0)) resume();
  }

  #hasRoom(): boolean {
    return this.#running.length + this.#waiting.length < this.#settings.inFlight;
  }

  #queue(chunk: Chunk, index: number): void {
    const { inFlight, buffer } = this.#settings;
    const backlog = this.#running.length + this.#waiting.length - inFlight;
    if (buffer === "latest") {
      if (backlog > 0) this.#waiting.pop()!.snapshots.dispose();
    } else if (backlog >= buffer) {
      const problem = `accelerate: the source is faster than the accelerator; ${inFlight} chunks are in flight and ${buffer} wait.`;
      this.fail(
        new OutOfMemoryError(`${problem} Raise \`buffer\`, set it to "latest", or read the source with pull().`),
      );
      return;
    }
    const snapshots = new Snapshots();
    this.#waiting.push({ chunk: frozen(chunk, snapshots), index, snapshots });
  }

  #launch(chunk: Chunk, index: number): void {
    let drop!: () => void;
    const dropped = new Promise<void>((resolve) => {
      drop = resolve;
    });
    const outcome = Promise.allSettled([this.#start!(chunk, index, dropped)]).then(([settled]) => settled);
    if (this.#running.push({ outcome, drop }) === 1) void this.#emitInOrder();
  }

  async #emitInOrder(): Promise<void> {
    for (let isLast = false; !isLast; ) {
      const outcome = await this.#running[0]!.outcome;
      if (outcome.status === "rejected") return this.#abort(outcome.reason);
      await emitAndWait(this.#subscriber, outcome.value);
      this.#running.shift();
      isLast = this.#running.length === 0;
      this.#advance();
    }
  }

  #advance(): void {
    while (this.#start && this.#waiting.length > 0 && this.#running.length < this.#settings.inFlight) {
      const { chunk, index, snapshots } = this.#waiting.shift()!;
      this.#launch(chunk, index);
      // A callback that awaits may still read its chunk.
      void this.#running.at(-1)!.outcome.then(() => snapshots.dispose());
    }
    if (this.#hasRoom()) for (const resume of this.#onRoom.splice(0)) resume();
    if (this.#start && this.#running.length === 0) this.#finish?.();
  }

  #end(finish: () => void): void {
    this.#finish ??= finish;
    this.#advance();
  }

  /** The error is reported once the later chunks have given their memory back. */
  async #abort(error: unknown): Promise<void> {
    this.#finish = () => {};
    this.#dropWaiting();
    for (const { drop } of this.#running) drop();
    await Promise.all(this.#running.map(({ outcome }) => outcome));
    this.#subscriber.error(error);
  }

  #dropWaiting(): void {
    for (const { snapshots } of this.#waiting.splice(0)) snapshots.dispose();
  }
}

function frozen<Chunk>(chunk: Chunk, snapshots: Snapshots): Chunk {
  if (!(chunk instanceof Flow)) return snapshots.of(chunk);
  const { step, queue } = describe(chunk);
  return new Flow({ step: snapshots.ofSteps(step), queue }) as Chunk;
}
