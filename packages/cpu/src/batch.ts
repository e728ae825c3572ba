// Runs the steps of one batch in order. Bytes are moved, and small dispatches run, on the calling
// thread. From a larger dispatch on, all the dispatches in a row go to the pool as one job.

import { AbortedError, AmpError, KernelFaultError } from "@ampflow/core";
import {
  type BatchResult,
  type DispatchStep,
  moveBytes,
  type Step,
  type StepFailure,
  type StepTiming,
} from "@ampflow/core/internal";
import type { Allocation, Heap } from "./heap/heap.ts";
import type { Clearing } from "./launch/clearing.ts";
import type { CpuProgram } from "./launch/cpu-program.ts";
import { Field } from "./launch/record.ts";
import { instantiate } from "./launch/variant.ts";
import type { Dispatch, Workspace } from "./launch/workspace.ts";
import type { Pool } from "./pool/pool.ts";

/** What a batch runs on. */
export interface Machine {
  readonly heap: Heap;
  readonly pool: Pool;
  readonly workspace: Workspace;
  readonly clearing: Clearing;
}

/** Less work than this ends sooner than a worker can wake. */
const INLINE_OPERATIONS = 300_000;
/** A chunk with more operations could hold up the calling thread for tens of milliseconds. */
const SHORT_CHUNK_OPERATIONS = 50_000_000;

export class Batch {
  readonly #machine: Machine;
  readonly #steps: readonly Step[];
  readonly #isTimed: boolean;
  readonly #failures: StepFailure[] = [];
  readonly #timings: StepTiming[] = [];
  #pooled: Dispatch[] = [];

  constructor(machine: Machine, steps: readonly Step[], isTimed: boolean) {
    this.#machine = machine;
    this.#steps = steps;
    this.#isTimed = isTimed;
  }

  async run(): Promise<BatchResult> {
    const { heap, workspace } = this.#machine;
    try {
      for (let position = 0; position < this.#steps.length; position++) {
        const step = this.#sharedOut(this.#steps[position]!);
        if (step.kind !== "dispatch") {
          if (this.#pooled.length > 0) await this.#runPooled();
          this.#timed(position, () => moveBytes(step, (memory) => heap.bytesOf(memory as Allocation)));
          continue;
        }
        try {
          const dispatch = planned(step, position);
          const compiling = dispatch.plan.variant.run ? undefined : instantiate(dispatch.plan.variant, heap.memory);
          if (compiling) await compiling;
          if (this.#pooled.length > 0 || dispatch.plan.operations > INLINE_OPERATIONS) this.#pooled.push(dispatch);
          else this.#timed(position, () => this.#runInline(dispatch));
        } catch (cause) {
          this.#failures.push({ step: position, error: faultOf(step, cause) });
        }
      }
      if (this.#pooled.length > 0) await this.#runPooled();
      return { failures: this.#failures, timings: this.#timings };
    } finally {
      workspace.shrink();
    }
  }

  /** A clear alone is no reason to start workers. */
  #sharedOut(step: Step): Step {
    const { pool, clearing } = this.#machine;
    return step.kind === "clear" && pool.hasWorkers ? (clearing.asDispatch(step) ?? step) : step;
  }

  #timed(step: number, run: () => void): void {
    const start = this.#isTimed ? performance.now() : 0;
    run();
    if (this.#isTimed) this.#timings.push({ step, start, duration: performance.now() - start });
  }

  #runInline(dispatch: Dispatch): void {
    if (dispatch.step.signal?.aborted) throw abortOf(dispatch.step);
    const record = this.#machine.workspace.layOutOne(dispatch);
    const { variant, chunks } = dispatch.plan;
    for (let chunk = 0; chunk < chunks; chunk++) variant.run!(4 * record, 0, chunk);
  }

  async #runPooled(): Promise<void> {
    const { pool, workspace } = this.#machine;
    const dispatches = this.#pooled;
    this.#pooled = [];
    const records = workspace.layOutJob(dispatches, pool.callerThread + 1);
    const start = performance.now();
    const stopWatching = this.#watchSignals(dispatches, records);
    try {
      await pool.run({
        records: new Map(dispatches.map(({ plan }, n) => [records[n]!, plan.variant.run!])),
        width: dispatches.reduce((most, { plan }) => Math.max(most, plan.chunks), 1),
        hasShortChunks: dispatches.every(({ plan }) => plan.operations / plan.chunks <= SHORT_CHUNK_OPERATIONS),
      });
    } finally {
      stopWatching();
    }
    if (this.#isTimed) this.#collectTimings(dispatches, records, start);
  }

  /** Stops and fails each dispatch that has not ended when its signal is aborted. */
  #watchSignals(dispatches: readonly Dispatch[], records: readonly number[]): () => void {
    const { heap, pool } = this.#machine;
    const signals = new Set(dispatches.flatMap(({ step }) => step.signal ?? []));
    const stopAborted = () => {
      for (const [n, { step, position }] of dispatches.entries()) {
        const record = records[n]!;
        if (!step.signal?.aborted || pool.hasEnded(record) || heap.views.i32[record + Field.stop]) continue;
        pool.stop(record);
        this.#failures.push({ step: position, error: abortOf(step) });
      }
    };
    if (signals.size > 0) stopAborted();
    for (const signal of signals) signal.addEventListener("abort", stopAborted);
    return () => {
      for (const signal of signals) signal.removeEventListener("abort", stopAborted);
    };
  }

  #collectTimings(dispatches: readonly Dispatch[], records: readonly number[], jobStart: number): void {
    let start = jobStart;
    for (const [n, { position }] of dispatches.entries()) {
      const sinceEpoch = this.#machine.heap.views.f64[(records[n]! + Field.endTime) / 2]!;
      // Threads' clocks differ a little.
      const end = Math.min(Math.max(start, sinceEpoch - performance.timeOrigin), performance.now());
      this.#timings.push({ step: position, start, duration: end - start });
      start = end;
    }
  }
}

function planned(step: DispatchStep, position: number): Dispatch {
  const program = step.program as CpuProgram;
  return { position, step, program, plan: program.plan(step.extent, step.args) };
}

function nameOf({ program }: DispatchStep): string {
  return (program as CpuProgram).kernel.name;
}

function abortOf(step: DispatchStep): AbortedError {
  return new AbortedError(`${nameOf(step)} was aborted.`, { cause: step.signal!.reason });
}

function faultOf(step: DispatchStep, cause: unknown): AmpError {
  if (cause instanceof AmpError) return cause;
  return new KernelFaultError(`The cpu accelerator could not run ${nameOf(step)}: ${cause}`, { cause });
}
