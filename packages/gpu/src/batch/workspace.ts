import type { Capabilities } from "@ampflow/core/internal";
import { BufferUsage } from "../device/flags.ts";
import { BufferPool } from "../memory/buffer-pool.ts";
import { STORAGE_USAGE } from "../memory/gpu-memory.ts";
import { ArgumentRing } from "./argument-ring.ts";
import type { GridLimits } from "./grid.ts";
import { type Pipeline, Pipelines } from "./pipelines.ts";

/** What the batches of one device share. */
export class Workspace implements GridLimits {
  readonly device: GPUDevice;
  readonly pipelines: Pipelines;
  readonly arguments: ArgumentRing;
  /** Buffers that shaders and copies pass bytes through. */
  readonly scratch: BufferPool;
  /** Buffers that the host can map. */
  readonly readback: BufferPool;
  readonly maxGroups: number;
  readonly groupThreads: number;
  /** Tailoring a shader saves a software adapter nanoseconds a thread, and a GPU picoseconds. */
  readonly threadsToRepayCompilation: number;
  /** Compiled when first needed. */
  byteMover: Pipeline | undefined;

  constructor(device: GPUDevice, { isEmulated, limits }: Capabilities) {
    this.device = device;
    this.pipelines = new Pipelines(device);
    this.arguments = new ArgumentRing(device);
    this.scratch = new BufferPool(device, STORAGE_USAGE);
    this.readback = new BufferPool(device, BufferUsage.MAP_READ | BufferUsage.COPY_DST);
    this.maxGroups = device.limits.maxComputeWorkgroupsPerDimension;
    this.groupThreads = limits.maxTileThreads >= 256 ? 256 : 128;
    this.threadsToRepayCompilation = isEmulated ? 2 ** 21 : 2 ** 33;
  }

  /** Drops everything that is kept between batches. After a failure, some of it may never have been allocated. */
  clear(): void {
    this.pipelines.forgetBindGroups();
    this.arguments.rewind(0);
    this.scratch.clear();
    this.readback.clear();
    this.byteMover = undefined;
  }
}
