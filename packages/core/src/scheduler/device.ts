import type { Backend, Program, Step } from "../backend/backend.ts";
import { AcceleratorViewRemovedError, type AmpError } from "../errors.ts";
import { Reporter } from "../events/reporter.ts";
import type { Kernel } from "../ir/nodes.ts";
import { MemoryManager } from "./memory-manager.ts";
import { Outbox } from "./outbox.ts";
import { Queue, type Trigger } from "./queue.ts";

let lastId = 0;

/** The working part of an accelerator: a back end, with the state that all of its views share. */
export class Device {
  readonly id: number = ++lastId;
  readonly name: string;
  readonly backend: Backend;
  readonly memory: MemoryManager;
  readonly outbox: Outbox = new Outbox(this);
  readonly reporter: Reporter = new Reporter(this);
  readonly defaultQueue: Queue = new Queue(this, "automatic", true);
  readonly programs: WeakMap<Kernel, Program> = new WeakMap();
  /** The kernels that are known to be within its limits. */
  readonly acceptedKernels: WeakSet<Kernel> = new WeakSet();
  /** The views that have unflushed commands. */
  readonly pendingQueues: Set<Queue> = new Set();
  readonly counters = { launches: 0, dispatches: 0, submits: 0, compiles: 0, bytesUploaded: 0, bytesDownloaded: 0 };
  /** Why it can no longer be used. */
  removal: AmpError | undefined = undefined;

  constructor(backend: Backend, name: string, memoryBudget = Infinity) {
    this.backend = backend;
    this.name = name;
    this.memory = new MemoryManager(this, Math.min(memoryBudget, backend.capabilities.limits.maxMemoryBytes));
    backend.lost.then((error) => this.remove(error));
  }

  assertPresent(caller: string): void {
    if (!this.removal) return;
    throw new AcceleratorViewRemovedError(
      `${caller}: this ${this.name} accelerator is gone, and Accelerator.get() opens a new one. ${this.removal.message}`,
      { cause: this.removal },
    );
  }

  flushAll(trigger: Trigger): void {
    for (const queue of this.pendingQueues) queue.flush(trigger);
  }

  /** Counts one submission. */
  count(steps: readonly Step[]): void {
    const { counters } = this;
    if (steps.length > 0) counters.submits++;
    for (const step of steps) {
      if (step.kind === "dispatch") counters.dispatches++;
      else if (step.kind === "upload") counters.bytesUploaded += step.bytes.length;
      else if (step.kind === "download") counters.bytesDownloaded += step.bytes.length;
    }
  }

  /** Fails all unfinished work. Data that has a valid copy elsewhere is unharmed. */
  remove(error: AmpError): void {
    if (this.removal) return;
    this.removal = error;
    this.memory.abandon(error);
    this.outbox.abandon(error);
    for (const queue of this.pendingQueues) queue.abandon(error);
    this.reporter.close();
    this.backend.dispose();
  }
}
