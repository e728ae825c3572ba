import type { StepTiming } from "@ampflow/core/internal";
import { BufferUsage } from "../device/flags.ts";
import type { CommandList } from "./command-list.ts";
import type { Readback } from "./transfers.ts";

/** A query set holds at most 4,096 timestamps, and a step takes two. */
const STEPS_PER_SET = 2048;
const TIMESTAMP_BYTES = 8;

/** Times the dispatches of one batch on the device's own clock. */
export class StepTimer {
  readonly #list: CommandList;
  readonly #sets: { querySet: GPUQuerySet; resolved: GPUBuffer; steps: number[] }[] = [];
  readonly #spans: { step: number; start: bigint; end: bigint }[] = [];
  #submittedAt = 0;

  constructor(list: CommandList) {
    this.#list = list;
  }

  /** Times the dispatches from here to the end of the pass. */
  start(step: number): void {
    if ((this.#sets.at(-1)?.steps.length ?? STEPS_PER_SET) === STEPS_PER_SET) this.#addSet();
    const { querySet, steps } = this.#sets.at(-1)!;
    const first = 2 * (steps.push(step) - 1);
    this.#list.beginTimedPass({ querySet, beginningOfPassWriteIndex: first, endOfPassWriteIndex: first + 1 });
  }

  /** Adds the commands that fetch the timestamps. Call it just before submitting. */
  finish(): Readback[] {
    const { encoder, workspace } = this.#list;
    this.#submittedAt = performance.now();
    return this.#sets.map(({ querySet, resolved, steps }) => {
      const byteLength = steps.length * 2 * TIMESTAMP_BYTES;
      const buffer = workspace.readback.take(byteLength);
      encoder.resolveQuerySet(querySet, 0, steps.length * 2, resolved, 0);
      encoder.copyBufferToBuffer(resolved, 0, buffer, 0, byteLength);
      const deliver = (contents: ArrayBuffer) => {
        const times = new BigUint64Array(contents);
        for (const [at, step] of steps.entries())
          this.#spans.push({ step, start: times[2 * at]!, end: times[2 * at + 1]! });
      };
      return { buffer, byteLength, deliver };
    });
  }

  /** The two clocks have no common origin, so the first step is taken to start at the submission. */
  timings(): StepTiming[] {
    const milliseconds = (from: bigint, to: bigint) => Math.max(0, Number(to - from) / 1e6);
    return this.#spans.map(({ step, start, end }) => ({
      step,
      start: this.#submittedAt + milliseconds(this.#spans[0]!.start, start),
      duration: milliseconds(start, end),
    }));
  }

  release(): void {
    for (const { querySet, resolved } of this.#sets) {
      querySet.destroy();
      resolved.destroy();
    }
  }

  #addSet(): void {
    const { device } = this.#list.workspace;
    const count = 2 * STEPS_PER_SET;
    const usage = BufferUsage.QUERY_RESOLVE | BufferUsage.COPY_SRC;
    this.#sets.push({
      querySet: device.createQuerySet({ type: "timestamp", count }),
      resolved: device.createBuffer({ size: count * TIMESTAMP_BYTES, usage }),
      steps: [],
    });
  }
}
