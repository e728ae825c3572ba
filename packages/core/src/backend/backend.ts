// All that core knows of an accelerator. A back end moves bytes and runs IR; it plans nothing.

import type { AmpError } from "../errors.ts";
import type { Kernel } from "../ir/nodes.ts";
import type { TexelFormat } from "../ir/texture-nodes.ts";

/** What an accelerator is and what it can do. */
export interface Capabilities {
  /** Identifies the device on this machine. */
  readonly devicePath: string;
  readonly description: string;
  readonly version: string;
  /** Bytes of memory that belong to the device alone; 0 when it shares the host's or does not say. */
  readonly dedicatedMemory: number;
  /** Whether kernels are checked for faults and may print. */
  readonly isDebug: boolean;
  /** Whether it is software standing in for a GPU. */
  readonly isEmulated: boolean;
  readonly supportsDoublePrecision: boolean;
  /** Whether an array's memory can be handed to the host as a typed array. */
  readonly supportsCpuSharedMemory: boolean;
  /** `"gpu"` wants many small threads that share tiles; `"cpu"` wants few long ones over contiguous data. */
  readonly executionModel: "gpu" | "cpu";
  /** The operating-system threads that run kernels; 0 when a device does. */
  readonly threads: number;
  /** Why it is weaker here than it could be, such as a page without `SharedArrayBuffer`. */
  readonly caveats: readonly string[];
  readonly limits: Limits;
}

/** The most that an accelerator accepts. */
export interface Limits {
  /** Bytes in one array. */
  readonly maxArrayBytes: number;
  /** Bytes in all arrays together. */
  readonly maxMemoryBytes: number;
  /** Distinct sources in one dispatch. */
  readonly maxBindings: number;
  readonly maxTileThreads: number;
  readonly maxTileStaticBytes: number;
  /** Texels a side, at ranks 1, 2 and 3. */
  readonly maxTextureExtent: readonly [number, number, number];
}

/** Memory that a back end allocated. Only that back end knows what else it holds. */
export interface DeviceMemory {
  readonly byteLength: number;
}

/** Says that a memory holds a texture. Transfers then cover whole mip levels. */
export interface TextureLayout {
  readonly format: TexelFormat;
  readonly extent: readonly number[];
  readonly mipLevels: number;
}

/** A compiled kernel. The back end releases what it holds once the program is collected. */
export interface Program {
  /** The generated code or a summary of it, for people. Built on demand. */
  listing(): Listing;
}

/** What a kernel became on one accelerator. */
export interface Listing {
  readonly language: "wgsl" | "text";
  readonly text: string;
  /** Accesses that run one lane at a time. */
  readonly slowAccesses: readonly {
    readonly view: string;
    readonly pattern: "strided" | "scattered";
    readonly lineText: string;
  }[];
}

/** `count` runs of `length` bytes, `stride` bytes apart. None of these need be aligned. */
export interface ByteRuns {
  readonly offset: number;
  readonly length: number;
  readonly count: number;
  readonly stride: number;
}

export interface DispatchStep {
  readonly kind: "dispatch";
  readonly program: Program;
  /** The domain, in threads. */
  readonly extent: readonly number[];
  /** One for each of the kernel's params, to be fitted to its type. */
  readonly args: readonly number[];
  /** One for each of the kernel's buffers. */
  readonly memories: readonly DeviceMemory[];
  /** Stops the step, which then fails with `AbortedError`, where the back end is able to. */
  readonly signal?: AbortSignal | undefined;
}

/** Moves the runs, in order, from or to the packed `bytes`, which belong to the back end until the batch settles. */
export interface TransferStep {
  readonly kind: "upload" | "download";
  readonly memory: DeviceMemory;
  readonly runs: readonly ByteRuns[];
  readonly bytes: Uint8Array;
}

/** Each pair has one length and count. Within one memory, what is read and what is written never overlap. */
export interface CopyStep {
  readonly kind: "copy";
  readonly source: DeviceMemory;
  readonly destination: DeviceMemory;
  readonly runs: readonly { readonly from: ByteRuns; readonly to: ByteRuns }[];
}

/** Fills the runs with zeros. */
export interface ClearStep {
  readonly kind: "clear";
  readonly memory: DeviceMemory;
  readonly runs: readonly ByteRuns[];
}

export type Step = DispatchStep | TransferStep | CopyStep | ClearStep;

/** One step failed, and what it writes is undefined. The other steps ran. */
export interface StepFailure {
  readonly step: number;
  /** When only one `part` block of a fused kernel failed. */
  readonly part?: number | undefined;
  readonly error: AmpError;
}

/** When a step ran, in milliseconds on the clock of `performance.now()`. */
export interface StepTiming {
  readonly step: number;
  readonly start: number;
  readonly duration: number;
}

export interface BatchResult {
  readonly failures: readonly StepFailure[];
  /** Empty unless asked for and measurable. */
  readonly timings: readonly StepTiming[];
}

export interface Backend {
  readonly capabilities: Capabilities;
  /** Resolves if the device is lost. Batches in flight then reject with the same error. */
  readonly lost: Promise<AmpError>;

  /** The contents are undefined. Throws `OutOfMemoryError`, or fails the batches that use the memory with it. */
  allocate(byteLength: number, texture?: TextureLayout): DeviceMemory;
  /** Batches already submitted may still use the memory; the back end holds it until they end. */
  free(memory: DeviceMemory): void;
  /** Takes the packed bytes before it returns. No unsettled batch uses these runs. */
  write(memory: DeviceMemory, runs: readonly ByteRuns[], bytes: Uint8Array): void;
  /** The memory itself, valid until it is freed. Present when `supportsCpuSharedMemory`. */
  share?(memory: DeviceMemory): Uint8Array;

  /** Throws `UnsupportedFeatureError` for a limit that `capabilities` cannot express. Called when recording. */
  validate?(kernel: Kernel): void;
  /** Core caches the result for as long as the kernel lives. */
  compile(kernel: Kernel): Program;
  /**
   * Runs the steps in order, after every batch submitted earlier, and keeps the process alive until
   * they end. Rejects, with an `AmpError`, when the whole batch failed.
   */
  submit(steps: readonly Step[], options: { readonly timed: boolean }): Promise<BatchResult>;

  /** Stops running work where it can, rejects unsettled batches and releases everything. */
  dispose(): void;
}

/** The built-in accelerators. */
export type AcceleratorName = "webgpu" | "cpu" | "reference";

/** How to open an accelerator. */
export interface OpenOptions {
  /** For `cpu`: how many threads run kernels. */
  readonly threads?: number | undefined;
  /** For `webgpu`: ask for WebGPU's default limits rather than the adapter's best. */
  readonly defaultLimits?: boolean | undefined;
}

/** Opens a new back end, or rejects with an `UnsupportedFeatureError` that says why it is absent. */
export type OpenBackend = (options: OpenOptions) => Promise<Backend>;
