import { AcceleratorViewRemovedError, type AmpError, OutOfMemoryError } from "@ampflow/core";
import type {
  Backend,
  BatchResult,
  ByteRuns,
  Capabilities,
  DeviceMemory,
  Kernel,
  Program,
  Step,
  TextureLayout,
} from "@ampflow/core/internal";
import { Batch } from "./batch/batch.ts";
import { GpuProgram } from "./batch/gpu-program.ts";
import { writeDirectly } from "./batch/transfers.ts";
import { Workspace } from "./batch/workspace.ts";
import { capabilitiesOf } from "./device/capabilities.ts";
import { firstError, type Verdict, watchErrors } from "./device/error-scopes.ts";
import { Interop } from "./interop.ts";
import { allocateBuffer, allocateTexture, type GpuMemory } from "./memory/gpu-memory.ts";
import { type FormatTable, formatTable } from "./textures/formats.ts";
import { checkKernel } from "./wgsl/check-kernel.ts";

/** How long a failed batch waits to learn whether the cause was the loss of the device, in milliseconds. */
const LOSS_NOTICE_DELAY = 20;

/** Runs batches on one `GPUDevice`. */
export class WebGpuBackend implements Backend {
  readonly device: GPUDevice;
  readonly formats: FormatTable;
  readonly capabilities: Capabilities;
  readonly lost: Promise<AmpError>;
  readonly interop: Interop = new Interop(this);
  readonly #ownsDevice: boolean;
  readonly #workspace: Workspace;
  readonly #checked = new WeakSet<Kernel>();
  readonly #allocated = new Set<GpuMemory>();
  readonly #unsettled = new Set<(error: AmpError) => void>();
  #removal: AmpError | undefined;

  /** A device that the back end does not own outlives it. */
  constructor(device: GPUDevice, ownsDevice: boolean) {
    this.device = device;
    this.formats = formatTable(device);
    this.capabilities = capabilitiesOf(device);
    this.#ownsDevice = ownsDevice;
    this.#workspace = new Workspace(device, this.capabilities);
    this.lost = new Promise((resolve) => {
      void device.lost.then(({ reason, message }) => {
        if (this.#removal) return;
        const error = new AcceleratorViewRemovedError(
          `The WebGPU device was lost (${message || reason}). Accelerator.get() opens a new one.`,
        );
        this.#remove(error);
        resolve(error);
      });
    });
  }

  allocate(byteLength: number, texture?: TextureLayout): DeviceMemory {
    const { maxArrayBytes } = this.capabilities.limits;
    if (byteLength > maxArrayBytes) {
      throw new OutOfMemoryError(
        `Cannot allocate ${byteLength} bytes: this WebGPU device's limit is ${maxArrayBytes}.`,
      );
    }
    const format = texture && this.formats(texture.format);
    const memory = format ? allocateTexture(this.device, texture, format) : allocateBuffer(this.device, byteLength);
    this.#allocated.add(memory);
    return memory;
  }

  free(memory: DeviceMemory): void {
    // WebGPU holds on to a destroyed resource for as long as submitted work needs it.
    if (this.#allocated.delete(memory as GpuMemory)) (memory as GpuMemory).handle.destroy();
  }

  write(target: DeviceMemory, runs: readonly ByteRuns[], bytes: Uint8Array): void {
    if (this.#removal) return;
    const memory = target as GpuMemory;
    const [isWritten, verdict] = watchErrors(this.device, "submission", `upload ${bytes.byteLength} bytes`, () =>
      writeDirectly(this.device.queue, memory, runs, bytes),
    );
    const outcome = isWritten ? verdict : this.#uploadAlone({ kind: "upload", memory, runs, bytes });
    memory.verdict = firstError([memory.verdict, outcome]);
  }

  validate(kernel: Kernel): void {
    if (this.#checked.has(kernel)) return;
    checkKernel(kernel, this.formats, this.device.limits);
    this.#checked.add(kernel);
  }

  compile(kernel: Kernel): Program {
    this.validate(kernel);
    return new GpuProgram(kernel, this.formats, this.#workspace);
  }

  submit(steps: readonly Step[], { timed }: { readonly timed: boolean }): Promise<BatchResult> {
    if (this.#removal) return Promise.reject(this.#removal);
    return new Promise((resolve, reject) => {
      this.#unsettled.add(reject);
      new Batch(this.#workspace, timed)
        .run(steps)
        .then(resolve, (error) => new Promise((wake) => setTimeout(wake, LOSS_NOTICE_DELAY)).then(() => reject(error)))
        .finally(() => this.#unsettled.delete(reject));
    });
  }

  dispose(): void {
    if (this.#removal) return;
    this.#remove(new AcceleratorViewRemovedError("The webgpu accelerator was disposed of."));
    if (this.#ownsDevice) this.device.destroy();
  }

  #uploadAlone(step: Step): Verdict {
    return this.submit([step], { timed: false }).then(
      ({ failures }) => failures[0]?.error,
      (error: AmpError) => error,
    );
  }

  #remove(error: AmpError): void {
    this.#removal = error;
    for (const reject of this.#unsettled) reject(error);
    for (const memory of this.#allocated) this.free(memory);
    this.#workspace.clear();
  }
}
