// Takes an accelerator's flushes to its back end, one submission each, and settles them in the same order.
//
// A flush normally leaves at once. It waits, with all those behind it, while an upload of its own lacks bytes
// that a download has yet to bring. That download was posted earlier, so waits never form a cycle. A flush also
// waits when the back end refuses an allocation: once the running batches have given back their memory,
// the job gets one more try.

import type { BatchResult, Step } from "../backend/backend.ts";
import { AcceleratorViewRemovedError, AmpError, KernelFaultError, OutOfMemoryError } from "../errors.ts";
import { shedWork } from "../graph/command.ts";
import { Completion } from "../graph/completion.ts";
import type { Device } from "./device.ts";
import type { Job } from "./job.ts";
import { lower } from "./lower.ts";
import type { Queue, Trigger } from "./queue.ts";
import { endUses, settleJobs } from "./settle.ts";

interface Flush {
  readonly queue: Queue;
  readonly trigger: Trigger;
  jobs: readonly Job[];
  readonly awaited: readonly Completion[];
  /** The job that has had its allocation refused once. */
  refused?: Job;
  /** Made once somebody asks. */
  departure?: Completion;
}

export interface Batch {
  readonly id: number;
  readonly queue: Queue;
  readonly trigger: Trigger;
  readonly jobs: Job[];
  readonly steps: Step[];
  /** The job of each step. */
  readonly stepJobs: Job[];
}

const NOTHING_RAN: BatchResult = { failures: [], timings: [] };

let lastId = 0;

export class Outbox {
  /** Ids of batches. */
  lastSubmitted = 0;
  lastSettled = 0;
  readonly #device: Device;
  readonly #waiting: Flush[] = [];
  readonly #running = new Set<Batch>();
  #isPaused = false;
  /** Resolves when the last batch submitted has been settled. */
  #settled: Promise<void> = Promise.resolve();

  constructor(device: Device) {
    this.#device = device;
  }

  /** Whether some flush has not reached the back end yet. */
  get isBackedUp(): boolean {
    return this.#waiting.length > 0;
  }

  /** Ends once every flush so far has reached the back end. Nothing, if all have. */
  departure(): Completion | undefined {
    const last = this.#waiting.at(-1);
    if (last) last.departure ??= new Completion();
    return last?.departure;
  }

  post(queue: Queue, trigger: Trigger, jobs: readonly Job[]): void {
    const awaited: Completion[] = [];
    for (const { commands } of jobs) {
      const { work } = commands[0]!;
      if (work.kind === "upload") for (const arrival of work.parcel.arrivals) awaited.push(arrival);
    }
    if (jobs.length > 0) this.#waiting.push({ queue, trigger, jobs, awaited });
    this.#advance();
    this.#device.memory.trim();
  }

  /** Fails everything that was flushed and has not been settled. */
  abandon(error: AmpError): void {
    const waiting = this.#waiting.splice(0);
    const unsettled = [...this.#running, ...waiting];
    for (const batch of this.#running) this.#device.reporter.completed(batch, []);
    this.#running.clear();
    for (const { jobs } of unsettled) {
      for (const job of jobs) job.error = error;
      settleJobs(this.#device, jobs);
    }
    for (const { departure } of waiting) departure?.finish(error);
  }

  #advance(): void {
    while (!this.#isPaused && this.#waiting.length > 0) {
      const flush = this.#waiting[0]!;
      const missing = flush.awaited.find(({ isDone }) => !isDone);
      if (missing) {
        this.#pauseUntil(new Promise((resolve) => missing.whenDone(resolve)));
        return;
      }
      const batch = this.#build(flush);
      if (batch.jobs.length > 0) this.#submit(batch);
      this.#device.memory.trim();
      if (flush.jobs.length === 0) this.#waiting.shift()?.departure?.finish(undefined);
      else this.#pauseUntil(this.#settled.then(() => this.#device.memory.reclaim()));
    }
  }

  #pauseUntil(event: Promise<void>): void {
    this.#isPaused = true;
    event.then(() => {
      this.#isPaused = false;
      this.#advance();
    });
  }

  /** Takes the flush's jobs, up to one that should wait for memory. */
  #build(flush: Flush): Batch {
    const batch: Batch = {
      id: ++lastId,
      queue: flush.queue,
      trigger: flush.trigger,
      jobs: [],
      steps: [],
      stepJobs: [],
    };
    for (const job of flush.jobs) {
      try {
        const step = lower(this.#device, job, batch.id);
        if (step) {
          batch.steps.push(step);
          batch.stepJobs.push(job);
        }
      } catch (error) {
        job.blocks = [];
        if (error instanceof OutOfMemoryError && flush.refused !== job) {
          flush.refused = job;
          break;
        }
        job.error = asAmpError(error);
      }
      batch.jobs.push(job);
      job.launch = undefined;
      for (const command of job.commands) {
        endUses(command);
        shedWork(command);
      }
    }
    flush.jobs = flush.jobs.slice(batch.jobs.length);
    return batch;
  }

  #submit(batch: Batch): void {
    const { backend, reporter } = this.#device;
    this.#device.count(batch.steps);
    reporter.submitted(batch);
    const run = async () =>
      batch.steps.length > 0 ? backend.submit(batch.steps, { timed: reporter.isObserved }) : NOTHING_RAN;
    const outcome = run().catch(asAmpError);
    this.lastSubmitted = batch.id;
    this.#running.add(batch);
    this.#settled = this.#settled.then(() => outcome).then((result) => this.#settle(batch, result));
  }

  #settle(batch: Batch, outcome: BatchResult | AmpError): void {
    if (outcome instanceof AcceleratorViewRemovedError) this.#device.remove(outcome);
    if (!this.#running.delete(batch)) return;
    if (outcome instanceof AmpError) {
      for (const job of batch.stepJobs) job.error = outcome;
    } else {
      for (const { step, part, error } of outcome.failures) blame(batch.stepJobs[step]!, part, error);
    }
    this.lastSettled = batch.id;
    this.#device.reporter.completed(batch, outcome instanceof AmpError ? [] : outcome.timings);
    settleJobs(this.#device, batch.jobs);
  }
}

function blame(job: Job, part: number | undefined, error: AmpError): void {
  if (part === undefined || job.commands.length === 1) {
    job.error ??= error;
  } else {
    job.partErrors ??= [];
    job.partErrors[part] ??= error;
  }
}

function asAmpError(cause: unknown): AmpError {
  if (cause instanceof AmpError) return cause;
  return new KernelFaultError(`The accelerator could not run a command: ${cause}`, { cause });
}
