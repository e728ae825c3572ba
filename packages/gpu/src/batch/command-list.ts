import type { Verdict } from "../device/error-scopes.ts";
import type { ArgumentSlot } from "./argument-ring.ts";
import type { Bound, Pipeline } from "./pipelines.ts";
import type { Workspace } from "./workspace.ts";

/** The commands of one submission. Consecutive dispatches share a compute pass. */
export class CommandList {
  readonly workspace: Workspace;
  /** On the allocations and compilations that the commands rely on. */
  readonly verdicts: Set<Verdict> = new Set();
  readonly #encoder: GPUCommandEncoder;
  readonly #borrowed: GPUBuffer[] = [];
  readonly #reusable: GPUBuffer[] = [];
  #pass: GPUComputePassEncoder | undefined;
  #pipeline: Pipeline | undefined;

  constructor(workspace: Workspace) {
    this.workspace = workspace;
    this.#encoder = workspace.device.createCommandEncoder();
  }

  /** For commands that stand outside a pass. */
  get encoder(): GPUCommandEncoder {
    this.#pass?.end();
    this.#pass = undefined;
    this.#pipeline = undefined;
    return this.#encoder;
  }

  /** A buffer that no other command of this list uses, so that the queue can fill it beforehand. */
  stagingBuffer(byteLength: number): GPUBuffer {
    const buffer = this.workspace.scratch.take(byteLength);
    this.#borrowed.push(buffer);
    return buffer;
  }

  /** Lends a buffer to the commands that `use` adds. Later commands may get the same one. */
  withScratch(byteLength: number, use: (buffer: GPUBuffer) => void): void {
    const position = this.#reusable.findIndex(({ size }) => size >= byteLength);
    const buffer = position < 0 ? this.stagingBuffer(byteLength) : this.#reusable.splice(position, 1)[0]!;
    use(buffer);
    this.#reusable.push(buffer);
  }

  /** Starts a new pass, which records when it begins and ends. */
  beginTimedPass(timestampWrites: GPUComputePassTimestampWrites): void {
    this.#pass = this.encoder.beginComputePass({ timestampWrites });
  }

  dispatch(pipeline: Pipeline, bound: readonly Bound[], { page, start }: ArgumentSlot, x: number, y = 1, z = 1): void {
    this.#pass ??= this.#encoder.beginComputePass();
    if (pipeline !== this.#pipeline) {
      this.#pipeline = pipeline;
      this.#pass.setPipeline(pipeline.handle);
      this.verdicts.add(pipeline.verdict);
    }
    this.#pass.setBindGroup(0, this.workspace.pipelines.bindGroup(pipeline, page.buffer, bound), [start * 4]);
    this.#pass.dispatchWorkgroups(x, y, z);
  }

  submit(): void {
    this.workspace.arguments.upload();
    this.workspace.device.queue.submit([this.encoder.finish()]);
  }

  /** Returns what was borrowed, whether or not the list was submitted. */
  release(): void {
    this.workspace.arguments.rewind();
    for (const buffer of this.#borrowed.splice(0)) this.workspace.scratch.give(buffer);
  }
}
