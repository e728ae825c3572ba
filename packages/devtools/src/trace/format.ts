// The trace format, version 1. A saved trace must open in every later release, so these types are
// its own and never follow the runtime's events. Times are milliseconds since the recording began.
// A recording can begin and end in the middle of a program, so any id may name a row that is absent.

export const TRACE_FORMAT = "ampflow-trace";
export const TRACE_VERSION = 1;

/** What a program asked of its accelerators, what they did, and why. Plain JSON, without array contents. */
export interface Trace {
  readonly format: "ampflow-trace";
  readonly version: 1;
  readonly title: string;
  readonly duration: number;
  /** Present when the recording reached its size limit, at `time`, and kept nothing after that. */
  readonly truncated?: { readonly time: number; readonly maxBytes: number; readonly droppedCommands: number };
  readonly accelerators: readonly TraceAccelerator[];
  readonly views: readonly TraceView[];
  readonly sources: readonly TraceSource[];
  readonly kernels: readonly TraceKernel[];
  readonly programs: readonly TraceProgram[];
  /** In the order they were recorded. */
  readonly commands: readonly TraceCommand[];
  readonly fusions: readonly TraceFusion[];
  readonly compiles: readonly TraceCompile[];
  readonly transfers: readonly TraceTransfer[];
  readonly batches: readonly TraceBatch[];
  readonly residency: readonly TraceResidency[];
  readonly memory: readonly TraceMemory[];
}

/** `"host"`, or the id of an accelerator. */
export type TraceLocation = "host" | number;

/** A stable code, and a sentence with the particulars. */
export interface TraceReason {
  readonly code: string;
  readonly message: string;
}

export type ByteRange = readonly [start: number, end: number];

/** `bytes` bytes, all within the half-open `ranges`, which may cover more. */
export interface TraceBytes {
  readonly bytes: number;
  readonly ranges: readonly ByteRange[];
}

export interface TraceRegion extends TraceBytes {
  readonly source: number;
}

export interface TraceAccelerator {
  readonly id: number;
  readonly name: string;
  readonly description: string;
}

export interface TraceView {
  readonly id: number;
  readonly accelerator: number;
  readonly queuingMode: string;
  readonly fusion: boolean;
}

export interface TraceSource {
  readonly id: number;
  readonly label?: string;
  readonly kind: string;
  readonly elementType: string;
  readonly shape: readonly number[];
  readonly bytes: number;
  readonly home: TraceLocation;
  /** The same for sources that wrap the same host memory. */
  readonly hostData?: string;
  readonly released?: { readonly time: number; readonly how: string };
}

/** A kernel as its author wrote it. */
export interface TraceKernel {
  readonly id: number;
  readonly name: string;
  readonly sourceText: string;
  readonly ir: string;
}

/** One or more kernels as an accelerator ran them. */
export interface TraceProgram {
  readonly id: number;
  readonly name: string;
  readonly ir: string;
  readonly language: string;
  readonly listing: string;
  readonly slowAccesses: readonly { readonly view: string; readonly pattern: string; readonly lineText: string }[];
}

export interface TraceCommand {
  readonly id: number;
  readonly view: number;
  readonly time: number;
  readonly kind: "launch" | "copy" | "synchronize" | "marker";
  readonly label: string;
  readonly callSite?: string;
  /** Whether the planner added it. */
  readonly inserted: boolean;
  readonly reads: readonly TraceRegion[];
  readonly writes: readonly TraceRegion[];
  readonly dependsOn: readonly number[];
  readonly launch?: { readonly kernel: number; readonly extent: readonly number[]; readonly tile?: readonly number[] };
  readonly transfer?: {
    readonly from: TraceLocation;
    readonly to: TraceLocation;
    readonly bytes: number;
    readonly reason: TraceReason;
  };
  readonly notFused?: readonly { readonly earlier: number; readonly reason: TraceReason }[];
  readonly pruned?: TraceReason;
  readonly failed?: TraceReason;
}

/** Launches that became one dispatch. */
export interface TraceFusion {
  readonly commands: readonly number[];
  /** Sources that passed between them in registers, and were never stored. */
  readonly elided: readonly number[];
  /** Sources that passed in registers, and were stored too because they could still be read. */
  readonly kept: readonly number[];
}

export interface TraceCompile {
  readonly accelerator: number;
  readonly program: number;
  readonly commands: readonly number[];
  readonly start: number;
  readonly duration: number;
}

/** Bytes that did cross between the host and an accelerator. */
export interface TraceTransfer {
  readonly accelerator: number;
  readonly time: number;
  readonly command: number;
  readonly direction: "upload" | "download";
  readonly bytes: number;
}

export interface TraceBatch {
  readonly id: number;
  readonly view: number;
  readonly trigger: string;
  readonly start: number;
  /** Absent if the recording ended first. */
  readonly end?: number;
  readonly commands: readonly number[];
  readonly steps: readonly TraceStep[];
}

export interface TraceStep {
  readonly kind: string;
  readonly commands: readonly number[];
  readonly program?: number;
  /** Present where the accelerator measured it. */
  readonly timing?: { readonly start: number; readonly duration: number };
}

/** Where a source is valid once the first `commandCount` commands of the trace have run. */
export interface TraceResidency {
  readonly source: number;
  readonly commandCount: number;
  readonly valid: readonly (TraceBytes & { readonly location: TraceLocation })[];
}

export interface TraceMemory {
  readonly accelerator: number;
  readonly time: number;
  readonly action: string;
  readonly source?: number;
  readonly bytes: number;
  /** The accelerator's total afterwards, pools included. */
  readonly bytesAllocated: number;
}
