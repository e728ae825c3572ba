// The `reference` accelerator: slow, simple, and strict about what the fast ones forgive.

import type {
  Backend,
  BatchResult,
  ByteRuns,
  Capabilities,
  DeviceMemory,
  DispatchStep,
  OpenBackend,
  Program,
  Step,
  StepFailure,
  StepTiming,
} from "../backend/backend.ts";
import { unpackRuns } from "../backend/byte-runs.ts";
import { moveBytes } from "../backend/host-steps.ts";
import {
  AbortedError,
  AcceleratorViewRemovedError,
  type AmpError,
  KernelFaultError,
  OutOfMemoryError,
} from "../errors.ts";
import type { Kernel } from "../ir/nodes.ts";
import { printKernel } from "../ir/print.ts";
import { verifyKernel } from "../ir/verify.ts";
import { emulateTextures } from "../passes/emulate-textures.ts";
import { interpret } from "./interpreter.ts";

/** New memory is filled with this, so that nothing comes to rely on its being zero. */
const UNDEFINED_BYTE = 0xcd;

interface ReferenceProgram extends Program {
  readonly kernel: Kernel;
}

function bytesIn(memory: DeviceMemory): Uint8Array {
  return memory as Uint8Array;
}

class ReferenceBackend implements Backend {
  readonly capabilities: Capabilities = {
    devicePath: "reference",
    description: "Checking interpreter",
    version: "1",
    dedicatedMemory: 0,
    isDebug: true,
    isEmulated: true,
    supportsDoublePrecision: true,
    supportsCpuSharedMemory: true,
    executionModel: "cpu",
    threads: 1,
    caveats: [],
    limits: {
      maxArrayBytes: 2 ** 30,
      maxMemoryBytes: 2 ** 32,
      maxBindings: 1024,
      maxTileThreads: 1024,
      maxTileStaticBytes: 32 * 1024,
      maxTextureExtent: [16384, 16384, 2048],
    },
  };
  readonly lost = new Promise<AmpError>(() => {});
  #isDisposed = false;

  allocate(byteLength: number): DeviceMemory {
    try {
      return new Uint8Array(byteLength).fill(UNDEFINED_BYTE);
    } catch (cause) {
      throw new OutOfMemoryError(`The reference accelerator could not allocate ${byteLength} bytes.`, { cause });
    }
  }

  /** The garbage collector does it. */
  free(): void {}

  write(memory: DeviceMemory, runs: readonly ByteRuns[], bytes: Uint8Array): void {
    unpackRuns(bytesIn(memory), runs, bytes);
  }

  share(memory: DeviceMemory): Uint8Array {
    return bytesIn(memory);
  }

  compile(source: Kernel): ReferenceProgram {
    const kernel = emulateTextures(source);
    verifyKernel(kernel);
    return { kernel, listing: () => ({ language: "text", text: printKernel(kernel), slowAccesses: [] }) };
  }

  async submit(steps: readonly Step[], { timed }: { readonly timed: boolean }): Promise<BatchResult> {
    // Like a device, it does the work after the caller has moved on.
    await undefined;
    if (this.#isDisposed) throw new AcceleratorViewRemovedError("The reference accelerator was disposed of.");

    const failures: StepFailure[] = [];
    const timings: StepTiming[] = [];
    for (const [position, step] of steps.entries()) {
      const start = performance.now();
      if (step.kind === "dispatch") failures.push(...dispatch(step).map((failure) => ({ ...failure, step: position })));
      else moveBytes(step, bytesIn);
      if (timed) timings.push({ step: position, start, duration: performance.now() - start });
    }
    return { failures, timings };
  }

  dispose(): void {
    this.#isDisposed = true;
  }
}

function dispatch({ program, extent, args, memories, signal }: DispatchStep): Omit<StepFailure, "step">[] {
  const { kernel } = program as ReferenceProgram;
  if (signal?.aborted) return [{ error: new AbortedError(`${kernel.name} was aborted.`, { cause: signal.reason }) }];
  try {
    return interpret(kernel, extent, args, memories.map(bytesIn));
  } catch (cause) {
    return [{ error: new KernelFaultError(`The interpreter could not run ${kernel.name}: ${cause}`, { cause }) }];
  }
}

export const openReferenceBackend: OpenBackend = async () => new ReferenceBackend();
