// Every decision of the runtime, with its reason. Events are plain data and hold no array contents.
// Ids are unique in the process, each among its own kind. Times are those of `performance.now()`.

import type { Listing } from "../backend/backend.ts";
import type { AmpErrorCode } from "../errors.ts";

/** `"host"`, or the id of an accelerator. */
export type Location = "host" | number;

/** Part of a source. */
export interface RegionSummary {
  readonly source: number;
  /** How many bytes the region has. */
  readonly bytes: number;
  /** Half-open byte ranges that cover it. A region of many pieces is coarsened to a few. */
  readonly ranges: readonly (readonly [start: number, end: number])[];
}

/** Why something happened: a stable code, and a sentence with the particulars. */
export interface Reason<Code extends string = string> {
  readonly code: Code;
  readonly message: string;
}

/** Why the planner or the user moved data. */
export type TransferCause = "kernel-reads" | "partial-write" | "host-reads" | "requested" | "write-back" | "eviction";

/** Why two launches run as separate dispatches. */
export type FusionObstacle =
  | "disabled"
  | "different-domain"
  | "tiled"
  | "cross-thread"
  | "dependency-between"
  | "binding-limit"
  | "size-limit"
  | "texture"
  | "abort-signal";

/** The first mention of an accelerator view to a listener. */
export interface ViewEvent {
  readonly type: "view";
  readonly view: number;
  readonly accelerator: number;
  readonly acceleratorName: string;
  readonly description: string;
  readonly queuingMode: "automatic" | "immediate";
  readonly fusion: boolean;
}

/** The first mention of a source to a listener. */
export interface SourceEvent {
  readonly type: "source";
  readonly source: number;
  /** The name under which a kernel first captured it, if one has. */
  readonly label: string | undefined;
  readonly kind: "view" | "array" | "texture";
  readonly elementType: string;
  readonly shape: readonly number[];
  readonly bytes: number;
  readonly home: Location;
  /** The same for sources that wrap the same bytes of the same host buffer. */
  readonly hostData: string | undefined;
}

/** A command entered the graph. */
export interface RecordEvent {
  readonly type: "record";
  readonly command: number;
  readonly view: number;
  readonly kind: "parallelForEach" | "copy" | "synchronize" | "marker";
  readonly label: string;
  /** Whether the planner added it. */
  readonly inserted: boolean;
  readonly reads: readonly RegionSummary[];
  readonly writes: readonly RegionSummary[];
  /** The unfinished commands that it must follow. */
  readonly dependsOn: readonly number[];
  /** `file:line:column` of the user's call. */
  readonly callSite: string | undefined;
  readonly launch?: {
    readonly kernel: number;
    readonly extent: readonly number[];
    readonly tile: readonly number[] | undefined;
  };
  readonly transfer?: {
    readonly from: Location;
    readonly to: Location;
    readonly bytes: number;
    readonly reason: Reason<TransferCause>;
  };
}

/** The first mention of a kernel to a listener. */
export interface KernelEvent {
  readonly type: "kernel";
  readonly kernel: number;
  readonly name: string;
  readonly sourceText: string;
  readonly ir: string;
}

/** Where a source will be valid once everything recorded so far has run. */
export interface ResidencyEvent {
  readonly type: "residency";
  readonly source: number;
  readonly valid: readonly { readonly location: Location; readonly region: RegionSummary }[];
}

/** A source was disposed of, collected, or had contents discarded. */
export interface ReleaseEvent {
  readonly type: "release";
  readonly source: number;
  readonly how: "disposed" | "collected" | "discarded";
}

/** A command was dropped, because nobody could see its results. */
export interface PruneEvent {
  readonly type: "prune";
  readonly command: number;
  readonly reason: Reason<"overwritten" | "discarded" | "disposed" | "no-effect">;
}

/** Launches became one dispatch. */
export interface FuseEvent {
  readonly type: "fuse";
  readonly commands: readonly number[];
  /** Intermediates that passed in registers and were never stored. */
  readonly elided: readonly number[];
  /** Intermediates that passed in registers, and were stored too because they can still be read. */
  readonly kept: readonly number[];
}

/** A launch was not fused with an earlier one. */
export interface RefuseFusionEvent {
  readonly type: "refuseFusion";
  readonly command: number;
  readonly earlier: number;
  readonly reason: Reason<FusionObstacle>;
}

/** A compiled program, once for each listener. It comes just before the `complete` of a batch that ran it. */
export interface ProgramEvent {
  readonly type: "program";
  readonly program: number;
  readonly name: string;
  /** After fusion and the removal of needless bounds checks. */
  readonly ir: string;
  readonly listing: Listing;
}

/** A kernel was compiled for the accelerator. `time` is when that ended. */
export interface CompileEvent {
  readonly type: "compile";
  readonly program: number;
  /** The launches that needed it. */
  readonly commands: readonly number[];
  readonly duration: number;
}

/** Bytes crossed between the host and the accelerator. */
export interface TransferEvent {
  readonly type: "transfer";
  readonly command: number;
  readonly direction: "upload" | "download";
  readonly bytes: number;
}

/** A batch went to the accelerator. */
export interface SubmitEvent {
  readonly type: "submit";
  readonly batch: number;
  readonly view: number;
  readonly trigger: "flush" | "wait" | "await" | "immediate" | "pending-limit" | "dependency" | "memory";
  readonly steps: readonly {
    readonly kind: "dispatch" | "upload" | "download" | "copy" | "clear";
    readonly commands: readonly number[];
    readonly program?: number;
  }[];
  /** Every command that the batch completes, markers included. */
  readonly commands: readonly number[];
}

/** A batch ended. */
export interface CompleteEvent {
  readonly type: "complete";
  readonly batch: number;
  /** When each step ran, where the accelerator can measure it. */
  readonly timings: readonly { readonly step: number; readonly start: number; readonly duration: number }[];
}

/** A command failed, or depended on one that did. */
export interface FailEvent {
  readonly type: "fail";
  readonly command: number;
  readonly reason: Reason<AmpErrorCode>;
}

/** The accelerator's memory changed hands. */
export interface MemoryEvent {
  readonly type: "memory";
  readonly action: "allocate" | "reuse" | "pool" | "free" | "evict";
  readonly source: number | undefined;
  readonly bytes: number;
  /** The total afterwards, pools included. */
  readonly bytesAllocated: number;
}

/** An event without its stamp. */
export type EventBody =
  | ViewEvent
  | SourceEvent
  | RecordEvent
  | KernelEvent
  | ResidencyEvent
  | ReleaseEvent
  | PruneEvent
  | FuseEvent
  | RefuseFusionEvent
  | ProgramEvent
  | CompileEvent
  | TransferEvent
  | SubmitEvent
  | CompleteEvent
  | FailEvent
  | MemoryEvent;

/** One thing that the runtime did, when, and on which accelerator. */
export type AmpEvent = EventBody & { readonly time: number; readonly accelerator: number };
