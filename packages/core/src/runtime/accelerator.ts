import type { AcceleratorName, Backend, Capabilities, Limits, OpenOptions } from "../backend/backend.ts";
import { CPU_ACCESS, type CpuAccessType, checkCpuAccess } from "../data/cpu-access.ts";
import { AcceleratorViewRemovedError } from "../errors.ts";
import { Device } from "../scheduler/device.ts";
import { Queue, type QueuingMode } from "../scheduler/queue.ts";
import { AcceleratorView } from "./accelerator-view.ts";
import { BOOLEAN, checkOptions, checkValue, oneOf, POSITIVE_INTEGER } from "./check-options.ts";
import { queueOf } from "./queue-of.ts";
import { refuseNew } from "./refuse-new.ts";
import { openBackend, Registry } from "./registry.ts";

/** How `Accelerator.create` opens an accelerator. */
export interface AcceleratorOptions extends OpenOptions {
  /** The most bytes that it may hold. Past that, cached copies are evicted. The default is `limits.maxMemoryBytes`. */
  readonly memoryBudget?: number | undefined;
}

/** How a new accelerator view behaves. */
export interface AcceleratorViewOptions {
  /** `"automatic"` by default. */
  readonly queuingMode?: QueuingMode | undefined;
  /** Whether neighbouring launches may become one dispatch. On by default. */
  readonly fusion?: boolean | undefined;
}

/** What an accelerator has done since it was opened, and the memory that it holds now. */
export interface AcceleratorStats {
  /** Calls of `parallelForEach` that were recorded. */
  readonly launches: number;
  /** Kernels that were run, after pruning and fusion. */
  readonly dispatches: number;
  /** Batches handed to the accelerator. */
  readonly submits: number;
  /** Kernels turned into the accelerator's own code. */
  readonly compiles: number;
  /** Bytes of array data sent from the host. */
  readonly bytesUploaded: number;
  /** Bytes of array data sent to the host. */
  readonly bytesDownloaded: number;
  /** Bytes of the accelerator's memory held now, `bytesPooled` included. */
  readonly bytesAllocated: number;
  /** Bytes that no source uses, kept for the next one. */
  readonly bytesPooled: number;
}

/**
 * A device that runs kernels: `"webgpu"`, `"cpu"` or `"reference"`.
 * @example const queue = (await Accelerator.get()).defaultView;
 */
export class Accelerator implements Capabilities, Disposable {
  /** The name that `Accelerator.get` knows it by. */
  readonly name: AcceleratorName;
  /** The view that everybody shares, in automatic mode and with fusion. */
  readonly defaultView: AcceleratorView;
  /** Identifies the device on this machine. */
  declare readonly devicePath: string;
  /** What the device is, for people. */
  declare readonly description: string;
  /** The version of the device or its driver. */
  declare readonly version: string;
  /** Bytes of memory that belong to the device alone; 0 when it shares the host's or does not say. */
  declare readonly dedicatedMemory: number;
  /** Whether kernels are checked for faults and may print. */
  declare readonly isDebug: boolean;
  /** Whether it is software standing in for a GPU. */
  declare readonly isEmulated: boolean;
  /** Whether kernels may use `f64`. */
  declare readonly supportsDoublePrecision: boolean;
  /** Whether an array's memory can be handed to the host as a typed array. */
  declare readonly supportsCpuSharedMemory: boolean;
  /** `"gpu"` wants many small threads that share tiles; `"cpu"` wants few long ones over contiguous data. */
  declare readonly executionModel: "gpu" | "cpu";
  /** The operating-system threads that run kernels; 0 when a device does. */
  declare readonly threads: number;
  /** Why it is weaker here than it could be, such as a page without `SharedArrayBuffer`. */
  declare readonly caveats: readonly string[];
  /** The most that it accepts. */
  declare readonly limits: Limits;
  readonly #device: Device;
  #defaultCpuAccessType: CpuAccessType = "none";

  /** @internal */
  constructor(backend: Backend, name: AcceleratorName, memoryBudget?: number) {
    if (!backend?.capabilities) refuseNew("An accelerator", "await Accelerator.get()");
    // Read afresh each time, because a back end may learn late that it is weaker than it hoped.
    for (const key of Object.keys(backend.capabilities) as (keyof Capabilities)[]) {
      Object.defineProperty(this, key, { enumerable: true, get: () => backend.capabilities[key] });
    }
    this.name = name;
    this.#device = new Device(backend, name, memoryBudget);
    this.defaultView = new AcceleratorView(this, this.#device.defaultQueue);
  }

  /**
   * The shared accelerator of this name, opened on first use and again after a loss. Without a name, the default:
   * the one that `setDefault` or the variable `AMPFLOW_ACCELERATOR` names, else a hardware GPU, else `cpu`.
   * Rejects with the reason if it is absent.
   */
  static get(name?: AcceleratorName): Promise<Accelerator> {
    return name === undefined ? registry.getDefault() : registry.get(name);
  }

  /** Every accelerator that can be opened here, software ones included. */
  static async getAll(): Promise<Accelerator[]> {
    return (await registry.survey()).flatMap(({ accelerator }) => accelerator ?? []);
  }

  /**
   * Opens a private accelerator, with memory and statistics of its own. Dispose of it when done.
   * @example using single = await Accelerator.create("cpu", { threads: 1 });
   */
  static async create(name: AcceleratorName, options?: AcceleratorOptions): Promise<Accelerator> {
    const rules = { threads: POSITIVE_INTEGER, defaultLimits: BOOLEAN, memoryBudget: POSITIVE_INTEGER };
    checkOptions("Accelerator.create", options, rules);
    const { memoryBudget, ...rest } = options ?? {};
    return new Accelerator(await openBackend(name, rest, "Accelerator.create"), name, memoryBudget);
  }

  /** Chooses what `Accelerator.get()` gives. Throws once another default has been used. */
  static setDefault(name: AcceleratorName): void {
    registry.setDefault(name);
  }

  /** A view that runs each launch where its arrays live, else where its views are cached, else on the default. */
  static async getAutoSelectionView(): Promise<AcceleratorView> {
    return autoSelectionViewOver(await registry.getDefault());
  }

  /** Identifies it in events. */
  get id(): number {
    return this.#device.id;
  }

  /** Whether it was disposed of or lost. */
  get isDisposed(): boolean {
    return this.#device.removal !== undefined;
  }

  /** The most bytes that it may hold. */
  get memoryBudget(): number {
    return this.#device.memory.budget;
  }

  /** A snapshot of its counters. */
  get stats(): AcceleratorStats {
    const { counters, memory } = this.#device;
    return { ...counters, bytesAllocated: memory.allocated, bytesPooled: memory.pooled };
  }

  /** The `cpuAccessType` of new arrays that do not name one. It starts as `"none"`. */
  get defaultCpuAccessType(): CpuAccessType {
    return this.#defaultCpuAccessType;
  }

  set defaultCpuAccessType(type: CpuAccessType) {
    checkValue("defaultCpuAccessType", "the value", type, CPU_ACCESS);
    checkCpuAccess(this.#device, type, "defaultCpuAccessType");
    this.#defaultCpuAccessType = type;
  }

  /** Makes a view with a queue of its own. It shares the accelerator's memory, and not other views' failures. */
  createView(options?: AcceleratorViewOptions): AcceleratorView {
    checkOptions("createView", options, { queuingMode: oneOf("automatic", "immediate"), fusion: BOOLEAN });
    this.#device.assertPresent("createView");
    const { queuingMode = "automatic", fusion = true } = options ?? {};
    return new AcceleratorView(this, new Queue(this.#device, queuingMode, fusion));
  }

  /**
   * Stops its work and frees its memory at once. Unfinished commands fail with `AcceleratorViewRemovedError`,
   * as do reads of data that was valid only here, so synchronize what you need first.
   */
  dispose(): void {
    this.#device.remove(new AcceleratorViewRemovedError(`The ${this.name} accelerator was disposed of.`));
  }

  /** The same as `dispose`, for `using`. */
  [Symbol.dispose](): void {
    this.dispose();
  }
}

export const registry: Registry = new Registry((backend, name) => new Accelerator(backend, name));

const autoSelectionViews = new WeakMap<Accelerator, AcceleratorView>();

function autoSelectionViewOver(fallback: Accelerator): AcceleratorView {
  const view =
    autoSelectionViews.get(fallback) ??
    new AcceleratorView(fallback, queueOf(fallback.defaultView, "getAutoSelectionView"), true);
  autoSelectionViews.set(fallback, view);
  return view;
}
