import type { Observable } from "rxjs";
import type { Program, StepTiming } from "../backend/backend.ts";
import type { Source } from "../data/source.ts";
import type { AmpError } from "../errors.ts";
import { type Command, downloadsAwaitedBy } from "../graph/command.ts";
import type { Kernel } from "../ir/nodes.ts";
import type { Fused } from "../passes/fusion/fusion-group.ts";
import type { Device } from "../scheduler/device.ts";
import type { Batch } from "../scheduler/outbox.ts";
import {
  describeCommand,
  describeKernel,
  describeProgram,
  describeResidency,
  describeSource,
  describeView,
  programId,
  whyPruned,
} from "./describe.ts";
import { EventStream, type Listener, sharedStream } from "./event-stream.ts";
import type { AmpEvent, EventBody, FusionObstacle, MemoryEvent, Reason, ReleaseEvent } from "./events.ts";

/** Turns what happens on one accelerator into events. While nobody listens, each method returns at once. */
export class Reporter {
  readonly #device: Device;
  readonly #stream = new EventStream();
  readonly #kernels = new WeakMap<Program, Kernel>();

  constructor(device: Device) {
    this.#device = device;
  }

  get events(): Observable<AmpEvent> {
    return this.#stream.observable;
  }

  get isObserved(): boolean {
    return this.#stream.listeners.size > 0 || sharedStream.listeners.size > 0;
  }

  recorded(command: Command, earlier: readonly Command[]): void {
    if (!this.isObserved) return;
    const { queue, work, accesses } = command;
    this.#introduce(queue, describeView);
    for (const { replica } of accesses) this.#introduce(replica.source, describeSource, describeResidency);
    if (work.kind === "launch") this.#introduce(work.launch.kernel, describeKernel);
    this.#emit(describeCommand(command, [...new Set([...earlier, ...downloadsAwaitedBy(command)])]));
  }

  /** An upload went straight into memory, and needs no batch. */
  uploadedAtOnce(command: Command, bytes: number): void {
    if (!this.isObserved) return;
    this.recorded(command, []);
    this.#emit({ type: "transfer", command: command.id, direction: "upload", bytes });
  }

  /** The source has got its label, so it is introduced again at its next mention. */
  named(source: Source): void {
    if (this.isObserved) for (const { known } of this.#listeners()) known.delete(source);
  }

  residency(source: Source): void {
    if (!this.isObserved) return;
    this.#introduce(source, describeSource);
    this.#emit(describeResidency(source));
  }

  released(source: Source, how: ReleaseEvent["how"]): void {
    if (!this.isObserved) return;
    this.#introduce(source, describeSource);
    this.#emit({ type: "release", source: source.id, how });
  }

  pruned(command: Command): void {
    if (this.isObserved) this.#emit({ type: "prune", command: command.id, reason: whyPruned(command) });
  }

  fused(members: readonly Command[], { elided, kept }: Fused): void {
    if (!this.isObserved) return;
    const introduced = (sources: readonly object[]) =>
      (sources as readonly Source[]).map((source) => {
        this.#introduce(source, describeSource);
        return source.id;
      });
    this.#emit({ type: "fuse", commands: idsOf(members), elided: introduced(elided), kept: introduced(kept) });
  }

  refusedFusion(command: Command, earlier: Command, reason: Reason<FusionObstacle>): void {
    if (!this.isObserved) return;
    const { code, message } = reason;
    this.#emit({ type: "refuseFusion", command: command.id, earlier: earlier.id, reason: { code, message } });
  }

  compiled(program: Program, kernel: Kernel, commands: readonly Command[], duration: number): void {
    this.#kernels.set(program, kernel);
    if (this.isObserved)
      this.#emit({ type: "compile", program: programId(program), commands: idsOf(commands), duration });
  }

  submitted({ id, queue, trigger, jobs, steps, stepJobs }: Batch): void {
    if (!this.isObserved) return;
    this.#introduce(queue, describeView);
    this.#emit({
      type: "submit",
      batch: id,
      view: queue.id,
      trigger,
      steps: steps.map((step, at) => ({
        kind: step.kind,
        commands: idsOf(stepJobs[at]!.commands),
        ...(step.kind === "dispatch" && { program: programId(step.program) }),
      })),
      commands: jobs.flatMap(({ commands }) => idsOf(commands)),
    });
    for (const [at, step] of steps.entries()) {
      if (step.kind !== "upload" && step.kind !== "download") continue;
      const command = stepJobs[at]!.commands[0]!.id;
      this.#emit({ type: "transfer", command, direction: step.kind, bytes: step.bytes.length });
    }
  }

  completed(batch: Batch, timings: readonly StepTiming[]): void {
    if (!this.isObserved) return;
    for (const step of batch.steps) {
      if (step.kind !== "dispatch") continue;
      this.#introduce(step.program, (program) => describeProgram(program, this.#kernels.get(program)!));
    }
    this.#emit({ type: "complete", batch: batch.id, timings });
  }

  failed(command: Command, { code, message }: AmpError): void {
    if (this.isObserved) this.#emit({ type: "fail", command: command.id, reason: { code, message } });
  }

  memory(action: MemoryEvent["action"], source: Source | undefined, bytes: number): void {
    if (!this.isObserved) return;
    if (source) this.#introduce(source, describeSource);
    this.#emit({ type: "memory", action, source: source?.id, bytes, bytesAllocated: this.#device.memory.allocated });
  }

  close(): void {
    this.#stream.close();
  }

  /** Describes something to each listener that has not heard of it. */
  #introduce<T extends object>(subject: T, ...describers: ((subject: T) => EventBody)[]): void {
    const strangers = this.#listeners().filter(({ known }) => !known.has(subject));
    if (strangers.length === 0) return;
    for (const { known } of strangers) known.add(subject);
    for (const describe of describers) this.#emit(describe(subject), strangers);
  }

  #emit(body: EventBody, listeners = this.#listeners()): void {
    const event = { ...body, time: performance.now(), accelerator: this.#device.id };
    for (const { subscriber } of listeners) subscriber.next(event);
  }

  #listeners(): Listener[] {
    return [...this.#stream.listeners, ...sharedStream.listeners];
  }
}

function idsOf(commands: readonly Command[]): number[] {
  return commands.map(({ id }) => id);
}
