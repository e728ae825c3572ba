// Runs jobs on up to `threads` threads. The calling thread is one of them for the first few
// milliseconds, so a short job pays for no messages and need not wait for workers to start. Then it
// goes back to its event loop, and a spare worker takes its place.

import { KernelFaultError } from "@ampflow/core";
import { nextTask } from "@ampflow/core/internal";
import type { Heap } from "../heap/heap.ts";
import { PAGE_BYTES } from "../heap/layout.ts";
import { Field } from "../launch/record.ts";
import type { Run } from "../launch/variant.ts";
import { Crew } from "./crew.ts";
import { canShareMemory, startAdvice, workerObstacle } from "./platform.ts";
import { Control } from "./tickets.ts";

/** Dispatches that run in order. Their records are linked in the heap. */
export interface Job {
  /** The word at which each record starts, in order, with the calling thread's entry into its module. */
  readonly records: ReadonlyMap<number, Run>;
  /** The most chunks in any dispatch. */
  readonly width: number;
  /** Whether every chunk is known to be short enough for the calling thread. */
  readonly hasShortChunks: boolean;
}

/** The longest that the calling thread works at a stretch, and waits for the chunks of others. */
const [SLICE_MS, PATIENCE_MS] = [8, 1];

export class Pool {
  /** Why no more workers can start, once that is so. */
  obstacle: string | undefined = workerObstacle();
  readonly #heap: Heap;
  readonly #size: number;
  readonly #disposal: AbortSignal;
  readonly #isShared = canShareMemory();
  #crew: Crew;
  #job: Job | undefined;

  /** Once `disposal` is aborted, the workers end and jobs reject with its reason. */
  constructor(heap: Heap, threads: number, disposal: AbortSignal) {
    this.#disposal = disposal;
    this.#heap = heap;
    this.#size = this.obstacle ? 1 : threads;
    this.#crew = this.#newCrew();
    disposal.addEventListener("abort", () => {
      this.#stopJob();
      this.#crew.terminate();
    });
  }

  get threads(): number {
    return this.obstacle ? Math.max(1, this.#crew.workers) : this.#size;
  }

  get hasWorkers(): boolean {
    return this.#crew.workers > 0;
  }

  /** Workers have the numbers below it. */
  get callerThread(): number {
    return this.#size;
  }

  /** Starts one worker, to find out whether that is allowed. */
  async probe(): Promise<void> {
    this.#hire(1);
    if (this.#crew.workers > 0) await this.#crew.news();
  }

  /** One at a time. */
  async run(job: Job): Promise<void> {
    if (this.#crew.death) {
      this.#crew.terminate();
      this.#crew = this.#newCrew();
    }
    const crew = this.#crew;
    const heap = this.#heap.views.i32;
    this.#job = job;
    crew.tickets.control[Control.pages] = heap.byteLength / PAGE_BYTES;
    crew.tickets.offer(heap, job.records.keys().next().value!);
    try {
      while (crew.tickets.record !== 0) {
        this.#disposal.throwIfAborted();
        if (crew.death) throw deadWorkerError(crew.death.cause);
        const pause = this.#advance(job);
        if (pause) await pause;
        crew.tickets.setCallerAway(false);
      }
      this.#disposal.throwIfAborted();
    } catch (error) {
      this.#stopJob();
      await crew.retire();
      this.#crew = this.#newCrew();
      throw error;
    } finally {
      this.#job = undefined;
    }
  }

  /** Whether the running job is past this record. Records lie in the order in which they run. */
  hasEnded(record: number): boolean {
    const current = this.#crew.tickets.record;
    return this.#job !== undefined && (current === 0 || current > record);
  }

  /** Makes a dispatch of the running job end soon, with its results undefined. */
  stop(record: number): void {
    Atomics.store(this.#heap.views.i32, record + Field.stop, 1);
  }

  #newCrew(): Crew {
    const couldNotStart = (cause: unknown) => {
      this.obstacle ??= `a worker could not start (${cause}). ${startAdvice}`;
    };
    return new Crew(this.#heap.memory, this.#size, this.#isShared, { couldNotStart });
  }

  #hire(count: number): void {
    if (!this.obstacle) this.#crew.hire(count);
  }

  #stopJob(): void {
    for (const record of this.#job?.records.keys() ?? []) this.stop(record);
  }

  /** Does what the calling thread can for now, and gives what it should wait for. */
  #advance(job: Job): Promise<void> | undefined {
    const crew = this.#crew;
    const needed = Math.min(job.width, this.#size);
    this.#hire(job.hasShortChunks ? needed - 1 : needed);

    if (job.hasShortChunks || crew.workers === 0) {
      const outcome = this.#help(job);
      if (outcome === "finished") return undefined;
      this.#hire(needed);
      if (outcome === "tired" && !crew.tickets.isReady(needed - 1)) return nextTask();
    }
    crew.tickets.setCallerAway(true);
    return crew.tickets.record === 0 ? undefined : crew.news();
  }

  #help({ records }: Job): "finished" | "tired" | "stalled" {
    const { tickets } = this.#crew;
    const { i32, f64 } = this.#heap.views;
    const start = performance.now();
    let progress = start;
    while (tickets.record !== 0) {
      if (!tickets.draw()) {
        if (performance.now() - progress > PATIENCE_MS && this.hasWorkers) return "stalled";
        continue;
      }
      const { record } = tickets;
      const chunk = tickets.take(i32[record + Field.chunks]!);
      if (!i32[record + Field.stop]) records.get(record)!(4 * record, this.callerThread, chunk);
      progress = performance.now();
      if (tickets.finish()) {
        f64[(record + Field.endTime) / 2] = performance.timeOrigin + progress;
        tickets.offer(i32, i32[record + Field.next]!);
      }
      if (progress - start > SLICE_MS && tickets.record !== 0) return "tired";
    }
    return "finished";
  }
}

function deadWorkerError(cause: unknown): KernelFaultError {
  const message = `A worker thread of the cpu accelerator died (${cause}), so the commands that were running with it failed.`;
  return new KernelFaultError(`${message} New workers will run later commands: record these again.`, { cause });
}
