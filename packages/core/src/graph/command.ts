import type { Launch } from "../compiler/launch.ts";
import type { AmpError } from "../errors.ts";
import type { TransferCause } from "../events/events.ts";
import type { Parcel } from "../planner/host-memory.ts";
import { EMPTY, type Region } from "../planner/region.ts";
import type { Queue } from "../scheduler/queue.ts";
import type { Replica } from "../scheduler/replica.ts";
import type { GraphNode } from "./command-graph.ts";
import { Completion } from "./completion.ts";

/** All that one command does to one source's memory on its accelerator. */
export class Access {
  readonly replica: Replica;
  /** The bytes whose earlier contents matter: those that it may read, and those that it only may write. */
  readonly needs: Region;
  /** The bytes that it may write. */
  readonly written: Region;
  /** The bytes that it certainly writes. */
  readonly overwritten: Region;
  /** Found by pruning: the bytes that can be seen afterwards, at least among those that the batch writes. */
  liveAfter: Region = EMPTY;
  /** Found by pruning: the id of the next command of the batch to touch this memory. */
  nextUser: number | undefined = undefined;

  constructor(replica: Replica, needs: Region, written: Region, overwritten: Region) {
    this.replica = replica;
    this.needs = needs;
    this.written = written;
    this.overwritten = overwritten;
  }

  static reading(replica: Replica, region: Region): Access {
    return new Access(replica, region, EMPTY, EMPTY);
  }

  static overwriting(replica: Replica, region: Region): Access {
    return new Access(replica, EMPTY, region, region);
  }
}

export interface LaunchWork {
  readonly kind: "launch";
  readonly launch: Launch;
  readonly label: string | undefined;
  readonly signal: AbortSignal | undefined;
}

export interface DownloadWork {
  readonly kind: "download";
  readonly bytes: Uint8Array;
  readonly cause: TransferCause;
  /** If it ran but fails because some of its bytes were damaged: the others, as they lie in `bytes`. */
  intact?: Region;
}

/** What a command does. Uploads, downloads and clears cover the region of their one access. */
export type Work =
  | LaunchWork
  | DownloadWork
  | { readonly kind: "upload"; readonly parcel: Parcel; readonly cause: TransferCause }
  | { readonly kind: "clear" }
  /** From the first access to the last, which may be the same. */
  | { readonly kind: "copy"; readonly from: Region; readonly to: Region }
  /** Does nothing, and ends once its access could be served. */
  | { readonly kind: "synchronize" }
  /** Ends after all that its view recorded earlier. That of `wait()` takes the failure that it reports. */
  | { readonly kind: "marker"; readonly takesFailure: boolean };

let lastId = 0;

/** A node of the graph. Ids rise in the order of recording. */
export class Command<W extends Work = Work> extends Completion {
  readonly id: number = ++lastId;
  readonly queue: Queue;
  work: W;
  readonly accesses: readonly Access[];
  /** Set when it is known at the call that it needs lost data. It then fails without running. */
  readonly doom: AmpError | undefined;
  /** Its place in the queue's graph, until it is flushed. */
  node: GraphNode | undefined = undefined;
  /** Found by fusion: its place in the batch. */
  position = 0;

  constructor(queue: Queue, work: W, accesses: readonly Access[], doom?: AmpError) {
    super();
    this.queue = queue;
    this.work = work;
    this.accesses = accesses;
    this.doom = doom;
  }
}

const NOTHING_LEFT: Work = { kind: "synchronize" };

/**
 * Lets go of the arguments of a launch or an upload that has become a step. A program can record far ahead of its
 * accelerator, and the garbage collector's cost grows with what the unfinished commands hold.
 */
export function shedWork(command: Command): void {
  if (command.work.kind === "launch" || command.work.kind === "upload") command.work = NOTHING_LEFT;
}

export type LaunchCommand = Command<LaunchWork>;
export type DownloadCommand = Command<DownloadWork>;

export function isLaunch(command: Command): command is LaunchCommand {
  return command.work.kind === "launch";
}

/** The downloads that an upload's bytes are waiting for. */
export function downloadsAwaitedBy({ work }: Command): Command[] {
  if (work.kind !== "upload") return [];
  return work.parcel.arrivals.flatMap(({ download }) => (download instanceof Command ? download : []));
}
