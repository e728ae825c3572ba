// The working part of an accelerator view: commands gather in a graph until a flush turns them into a batch.

import type { AmpError } from "../errors.ts";
import type { SubmitEvent } from "../events/events.ts";
import { Command, downloadsAwaitedBy } from "../graph/command.ts";
import { CommandGraph } from "../graph/command-graph.ts";
import { Completion } from "../graph/completion.ts";
import type { Device } from "./device.ts";
import { fuse } from "./fuse.ts";
import { prune } from "./prune.ts";
import type { Replica } from "./replica.ts";
import { endUses, finishCommand } from "./settle.ts";

/** Past either bound, an automatic view flushes by itself. */
const MAX_PENDING_COMMANDS = 1024;
const MAX_STAGED_BYTES = 256 * 2 ** 20;

export type Trigger = SubmitEvent["trigger"];

/** `"automatic"` gathers commands so that they can be pruned, fused and batched; `"immediate"` submits each one. */
export type QueuingMode = "automatic" | "immediate";

let lastId = 0;

export class Queue {
  readonly id: number = ++lastId;
  readonly device: Device;
  readonly queuingMode: QueuingMode;
  readonly fusion: boolean;
  readonly graph: CommandGraph = new CommandGraph();
  unfinished = 0;
  /** The earliest failure that `wait()` has not reported. */
  #failure: { readonly command: number; readonly error: AmpError } | undefined;
  #stagedBytes = 0;

  constructor(device: Device, queuingMode: QueuingMode, fusion: boolean) {
    this.device = device;
    this.queuingMode = queuingMode;
    this.fusion = fusion;
  }

  get hasFailure(): boolean {
    return this.#failure !== undefined;
  }

  /** Adds a command to the graph. The planner then updates the directory, and only after that calls `commit`. */
  record<C extends Command>(command: C): C {
    const earlier: Command[] = [];
    for (const access of command.accesses) {
      const { replica } = access;
      replica.unsubmitted++;
      if (access.written.length > 0) replica.unfinishedWriters++;
      replica.queue = this;
      replica.lastUse = command.id;
      replica.hazards.add(command, access, earlier);
    }
    const isLocal = earlier.every(({ queue }) => queue === this);
    this.graph.add(command, isLocal ? earlier : earlier.filter(({ queue }) => queue === this));
    this.unfinished++;
    this.device.pendingQueues.add(this);
    this.device.reporter.recorded(command, earlier);
    if (!isLocal) pullIn(earlier.filter(({ queue }) => queue !== this));

    if (command.work.kind === "upload") {
      this.#stagedBytes += command.work.parcel.bytes.length;
      pullIn(downloadsAwaitedBy(command));
    }
    return command;
  }

  /** Flushes if the queuing mode or the amount of pending work asks for it. */
  commit(): void {
    if (this.queuingMode === "immediate") this.flush("immediate");
    else if (this.graph.commands.length >= MAX_PENDING_COMMANDS || this.#stagedBytes >= MAX_STAGED_BYTES) {
      this.flush("pending-limit");
    }
  }

  /** Something that ends once all the commands recorded so far have, with the first unreported failure among them. */
  mark(takesFailure: boolean): Completion {
    if (this.device.removal) return Completion.failed(this.device.removal);
    const isIdle = this.unfinished === 0;
    const marker = this.record(new Command(this, { kind: "marker", takesFailure }, []));
    if (isIdle) {
      this.#take([marker]);
      finishCommand(marker, this.failureBefore(marker, takesFailure));
    }
    if (takesFailure) this.flush("wait");
    else this.commit();
    return marker;
  }

  /** Submits some of the graph's commands, which include all that they must follow. */
  flush(trigger: Trigger, commands: readonly Command[] = this.graph.commands): void {
    if (commands.length === 0) return;
    const needless = prune(commands, this.graph.successorsOf(commands));
    const jobs = fuse(this, commands, needless);
    this.#take(commands);
    for (const command of needless) {
      this.device.reporter.pruned(command);
      endUses(command);
      finishCommand(command, undefined);
    }
    this.device.outbox.post(this, trigger, jobs);
  }

  /** Submits what is needed for a command to finish. A marker does not wait for the work recorded after it. */
  flushFor(command: Command): void {
    if (command.node === undefined) return;
    const { commands } = this.graph;
    this.flush("await", command.work.kind === "marker" ? commands.slice(0, commands.indexOf(command) + 1) : commands);
  }

  /** Fails every unflushed command. */
  abandon(error: AmpError): void {
    const { commands } = this.graph;
    this.#take(commands);
    for (const command of commands) finishCommand(command, error);
  }

  noteFailure({ id }: Command, error: AmpError): void {
    if (!this.#failure || id < this.#failure.command) this.#failure = { command: id, error };
  }

  failureBefore(marker: Command, takesFailure: boolean): AmpError | undefined {
    if (!this.#failure || this.#failure.command > marker.id) return undefined;
    const { error } = this.#failure;
    if (takesFailure) this.#failure = undefined;
    return error;
  }

  #take(commands: readonly Command[]): void {
    this.graph.remove(commands);
    const replicas = new Set<Replica>();
    for (const { accesses, work } of commands) {
      if (work.kind === "upload") this.#stagedBytes -= work.parcel.bytes.length;
      for (const { replica } of accesses) {
        replica.flushedAndUnfinished++;
        replicas.add(replica);
      }
    }
    for (const replica of replicas) replica.hazards.forgetFlushed();
    if (this.graph.commands.length === 0) this.device.pendingQueues.delete(this);
  }
}

/**
 * Submits these commands and just the work that they need, ahead of a command that depends on them from outside
 * their batch. An accelerator runs its batches in order, so no graph needs an edge into another.
 */
function pullIn(commands: readonly Command[]): void {
  const unflushed = commands.filter(({ node }) => node !== undefined);
  for (const queue of new Set(unflushed.map((command) => command.queue))) {
    queue.flush("dependency", queue.graph.withAncestors(unflushed.filter((command) => command.queue === queue)));
  }
}
