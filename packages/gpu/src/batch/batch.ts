import { AbortedError, AmpError, KernelFaultError } from "@ampflow/core";
import type { BatchResult, Step, StepFailure } from "@ampflow/core/internal";
import { firstError, type Verdict, watchErrors } from "../device/error-scopes.ts";
import { MAP_MODE_READ } from "../device/flags.ts";
import type { GpuMemory } from "../memory/gpu-memory.ts";
import { CommandList } from "./command-list.ts";
import type { GpuProgram } from "./gpu-program.ts";
import { StepTimer } from "./step-timer.ts";
import { encodeClear, encodeCopy, encodeDownload, encodeUpload, type Readback, writeDirectly } from "./transfers.ts";
import type { Workspace } from "./workspace.ts";

/** One submission, from its encoding to the delivery of what it downloads. */
export class Batch {
  readonly #workspace: Workspace;
  readonly #list: CommandList;
  readonly #timer: StepTimer | undefined;
  readonly #touched = new Set<GpuMemory>();
  readonly #readbacks: Readback[] = [];
  readonly #failures: StepFailure[] = [];

  constructor(workspace: Workspace, timed: boolean) {
    this.#workspace = workspace;
    this.#list = new CommandList(workspace);
    this.#timer = timed && workspace.device.features.has("timestamp-query") ? new StepTimer(this.#list) : undefined;
  }

  /** Submits before it returns. */
  async run(steps: readonly Step[]): Promise<BatchResult> {
    try {
      const [completion, submission] = this.#submit(steps);
      // A failed allocation or compilation explains the failed submission that follows it.
      const error = await firstError([...this.#list.verdicts, submission, completion]);
      if (error) throw error;
      for (const readback of this.#readbacks.splice(0)) this.#deliver(readback);
      return { failures: this.#failures, timings: this.#timer?.timings() ?? [] };
    } catch (error) {
      for (const { buffer } of this.#readbacks) buffer.destroy();
      this.#workspace.clear();
      throw error;
    }
  }

  #submit(steps: readonly Step[]): [completion: Verdict, submission: Verdict] {
    try {
      return watchErrors(this.#workspace.device, "submission", "run a batch of commands", () => {
        for (const [position, step] of steps.entries()) this.#tryToEncode(step, position);
        this.#readbacks.push(...(this.#timer?.finish() ?? []));
        this.#list.submit();
        return this.#completion();
      });
    } finally {
      this.#list.release();
      this.#timer?.release();
    }
  }

  #tryToEncode(step: Step, position: number): void {
    try {
      this.#encode(step, position);
    } catch (error) {
      if (!(error instanceof AmpError)) throw error;
      this.#failures.push({ step: position, error });
    }
  }

  #encode(step: Step, position: number): void {
    const list = this.#list;
    switch (step.kind) {
      case "dispatch":
        if (step.signal?.aborted) throw new AbortedError("The launch was aborted.", { cause: step.signal.reason });
        for (const memory of step.memories) this.#use(memory);
        (step.program as GpuProgram).encode(list, step, () => this.#timer?.start(position));
        break;
      case "upload": {
        // The queue's writes come before the whole batch, which is the same as now if nothing has used the memory.
        const isFirstUse = !this.#touched.has(step.memory as GpuMemory);
        const memory = this.#use(step.memory);
        if (isFirstUse && writeDirectly(this.#workspace.device.queue, memory, step.runs, step.bytes)) break;
        encodeUpload(list, memory, step.runs, step.bytes);
        break;
      }
      case "download":
        this.#readbacks.push(encodeDownload(list, this.#use(step.memory), step.runs, step.bytes));
        break;
      case "copy":
        encodeCopy(list, this.#use(step.source), this.#use(step.destination), step.runs);
        break;
      case "clear":
        encodeClear(list, this.#use(step.memory), step.runs);
        break;
      default:
        step satisfies never;
    }
  }

  #use(used: object): GpuMemory {
    const memory = used as GpuMemory;
    this.#touched.add(memory);
    this.#list.verdicts.add(memory.verdict);
    return memory;
  }

  async #completion(): Verdict {
    const mappings = this.#readbacks.map(({ buffer, byteLength }) => buffer.mapAsync(MAP_MODE_READ, 0, byteLength));
    try {
      await Promise.all([...mappings, this.#workspace.device.queue.onSubmittedWorkDone()]);
      return undefined;
    } catch (cause) {
      return new KernelFaultError(`WebGPU could not finish a batch of commands: ${(cause as Error).message}`, {
        cause,
      });
    }
  }

  #deliver({ buffer, byteLength, deliver }: Readback): void {
    deliver(buffer.getMappedRange(0, byteLength));
    buffer.unmap();
    this.#workspace.readback.give(buffer);
  }
}
