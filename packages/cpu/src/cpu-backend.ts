// The `cpu` accelerator: kernels as WebAssembly SIMD, over one heap, on a pool of threads.

import {
  AcceleratorViewRemovedError,
  AmpError,
  InvalidArgumentError,
  KernelFaultError,
  UnsupportedFeatureError,
} from "@ampflow/core";
import {
  type Backend,
  type BatchResult,
  type ByteRuns,
  type Capabilities,
  type DeviceMemory,
  describeValue,
  type Kernel,
  type OpenBackend,
  type Program,
  type Step,
  unpackRuns,
} from "@ampflow/core/internal";
import { Batch, type Machine } from "./batch.ts";
import { type Allocation, Heap } from "./heap/heap.ts";
import { Clearing } from "./launch/clearing.ts";
import { CpuProgram } from "./launch/cpu-program.ts";
import { Workspace } from "./launch/workspace.ts";
import { canShareMemory, hardwareThreads, mustProbeWorkers } from "./pool/platform.ts";
import { Pool } from "./pool/pool.ts";
import { type Features, probeFeatures } from "./wasm/features.ts";

const MAX_THREADS = 256;

class CpuBackend implements Backend {
  /** Dead workers are replaced, so it is never lost. */
  readonly lost = new Promise<AmpError>(() => {});
  readonly share?: (memory: DeviceMemory) => Uint8Array;
  readonly #features: Features;
  readonly #disposal: AbortController;
  /** Dropped on disposal, so that the heap can be collected. */
  #machine: Machine | undefined;
  #capabilities: Capabilities;
  /** Settles when all batches have, if any has not. */
  #busy: Promise<void> | undefined;

  constructor(machine: Machine, features: Features, disposal: AbortController) {
    this.#machine = machine;
    this.#features = features;
    this.#disposal = disposal;
    this.#capabilities = capabilitiesOf(machine, features);
    if (features.isShared) this.share = (memory) => this.#open.heap.bytesOf(memory as Allocation);
  }

  get capabilities(): Capabilities {
    if (this.#machine?.pool.obstacle && this.#capabilities.caveats.length === 0) {
      this.#capabilities = capabilitiesOf(this.#machine, this.#features);
    }
    return this.#capabilities;
  }

  allocate(byteLength: number): DeviceMemory {
    return this.#open.heap.allocate(byteLength);
  }

  free(memory: DeviceMemory): void {
    const release = () => this.#machine?.heap.free(memory as Allocation);
    if (this.#busy) this.#busy.then(release);
    else release();
  }

  write(memory: DeviceMemory, runs: readonly ByteRuns[], bytes: Uint8Array): void {
    unpackRuns(this.#open.heap.bytesOf(memory as Allocation), runs, bytes);
  }

  compile(kernel: Kernel): Program {
    return new CpuProgram(kernel, this.#features, this.#open.pool.threads);
  }

  submit(steps: readonly Step[], { timed }: { readonly timed: boolean }): Promise<BatchResult> {
    const result = this.#run(this.#busy, steps, timed);
    const settle = () => {
      if (this.#busy === busy) this.#busy = undefined;
    };
    const busy: Promise<void> = result.then(settle, settle);
    this.#busy = busy;
    return result;
  }

  dispose(): void {
    this.#machine = undefined;
    this.#disposal.abort(new AcceleratorViewRemovedError("The cpu accelerator was disposed of."));
  }

  get #open(): Machine {
    if (!this.#machine) throw this.#disposal.signal.reason;
    return this.#machine;
  }

  async #run(earlier: Promise<void> | undefined, steps: readonly Step[], timed: boolean): Promise<BatchResult> {
    if (earlier) await earlier;
    try {
      const result = await new Batch(this.#open, steps, timed).run();
      this.#disposal.signal.throwIfAborted();
      return result;
    } catch (cause) {
      if (cause instanceof AmpError) throw cause;
      throw new KernelFaultError(`The cpu accelerator could not run a batch: ${cause}`, { cause });
    }
  }
}

function capabilitiesOf({ heap, pool }: Machine, { isShared, hasRelaxedSimd }: Features): Capabilities {
  const threads = pool.threads === 1 ? "one thread" : `${pool.threads} threads`;
  return {
    devicePath: "cpu",
    description: `WebAssembly ${hasRelaxedSimd ? "relaxed " : ""}SIMD on ${threads}`,
    version: "1",
    dedicatedMemory: 0,
    isDebug: false,
    isEmulated: true,
    supportsDoublePrecision: true,
    supportsCpuSharedMemory: isShared,
    executionModel: "cpu",
    threads: pool.threads,
    caveats: pool.obstacle ? [`Kernels run on ${threads}, because ${pool.obstacle}.`] : [],
    limits: {
      maxArrayBytes: heap.capacity,
      maxMemoryBytes: heap.capacity,
      maxBindings: 1024,
      maxTileThreads: 1024,
      maxTileStaticBytes: 32 * 1024,
      maxTextureExtent: [16384, 16384, 2048],
    },
  };
}

/** Opens a CPU back end with a heap and workers of its own. */
export const openCpuBackend: OpenBackend = async ({ threads = Math.min(hardwareThreads(), MAX_THREADS) }) => {
  if (!Number.isInteger(threads) || threads < 1 || threads > MAX_THREADS) {
    const given = describeValue(threads);
    throw new InvalidArgumentError(`threads must be a whole number from 1 to ${MAX_THREADS}, but it is ${given}.`);
  }
  const features = featuresOrRefusal();
  const disposal = new AbortController();
  const heap = new Heap(features.isShared);
  const pool = new Pool(heap, threads, disposal.signal);
  if (mustProbeWorkers) await pool.probe();
  const machine = { heap, pool, workspace: new Workspace(heap), clearing: new Clearing(features, pool.threads) };
  return new CpuBackend(machine, features, disposal);
};

function featuresOrRefusal(): Features {
  try {
    return probeFeatures(canShareMemory());
  } catch (cause) {
    const problem = `The cpu accelerator needs WebAssembly with SIMD, which failed here (${cause}).`;
    const advice = "If the page has a Content-Security-Policy, allow script-src 'wasm-unsafe-eval'.";
    throw new UnsupportedFeatureError(`${problem} ${advice}`, { cause });
  }
}
