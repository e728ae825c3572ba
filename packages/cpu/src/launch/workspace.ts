// The part of the heap that describes what is running: scratch memory, records, and code for workers.

import type { DispatchStep } from "@ampflow/core/internal";
import type { Allocation, Heap } from "../heap/heap.ts";
import { ALIGNMENT, alignUp } from "../heap/layout.ts";
import type { CpuProgram, Plan } from "./cpu-program.ts";
import { Field } from "./record.ts";
import type { Variant } from "./variant.ts";

/** A step with its plan. */
export interface Dispatch {
  /** Its place in the batch. */
  readonly position: number;
  readonly step: DispatchStep;
  readonly program: CpuProgram;
  readonly plan: Plan;
}

/** A larger workspace goes back to the heap after its batch. */
const KEPT_BYTES = 256 * 1024;

export class Workspace {
  readonly #heap: Heap;
  #allocation: Allocation;

  constructor(heap: Heap) {
    this.#heap = heap;
    this.#allocation = heap.allocate(KEPT_BYTES);
  }

  /** Lays out a dispatch for thread 0 alone, and gives the word at which its record starts. */
  layOutOne(dispatch: Dispatch): number {
    const { scratchBytes } = dispatch.plan.variant;
    const scratch = this.#reserve(scratchBytes + recordBytes(dispatch));
    const record = (scratch + scratchBytes) / 4;
    this.#write(record, dispatch, scratch, 0);
    return record;
  }

  /** Lays out linked dispatches for any of `threads`, and gives the word at which each record starts. */
  layOutJob(dispatches: readonly Dispatch[], threads: number): number[] {
    const variants = new Set(dispatches.map(({ plan }) => plan.variant));
    const stride = [...variants].reduce((most, { scratchBytes }) => Math.max(most, scratchBytes), 0);
    let size = stride * threads;
    const take = (bytes: number) => {
      size += bytes;
      return size - bytes;
    };
    const offsets = dispatches.map((dispatch) => take(recordBytes(dispatch)));
    const code = new Map<Variant, number>([...variants].map((each) => [each, take(alignUp(each.bytes.length, 8))]));

    const start = this.#reserve(size);
    const bytes = this.#heap.bytesOf(this.#allocation);
    for (const [variant, offset] of code) bytes.set(variant.bytes, offset);

    const { i32 } = this.#heap.views;
    const records = offsets.map((offset) => (start + offset) / 4);
    for (const [n, dispatch] of dispatches.entries()) {
      const [record, { variant, chunks }] = [records[n]!, dispatch.plan];
      this.#write(record, dispatch, start, stride);
      i32[record + Field.chunks] = chunks;
      i32[record + Field.next] = records[n + 1] ?? 0;
      i32[record + Field.moduleId] = variant.id;
      i32[record + Field.codeAddress] = start + code.get(variant)!;
      i32[record + Field.codeLength] = variant.bytes.length;
    }
    return records;
  }

  shrink(): void {
    if (this.#allocation.byteLength === KEPT_BYTES) return;
    this.#heap.free(this.#allocation);
    this.#allocation = this.#heap.allocate(KEPT_BYTES);
  }

  #reserve(bytes: number): number {
    if (bytes > this.#allocation.byteLength) {
      const larger = this.#heap.allocate(bytes);
      this.#heap.free(this.#allocation);
      this.#allocation = larger;
    }
    return this.#allocation.address;
  }

  /** Writes what generated code reads. This runs for every launch, hence the plain loops. */
  #write(record: number, { step, program, plan }: Dispatch, scratch: number, stride: number): void {
    const { i32, f32, f64 } = this.#heap.views;
    const { layout, kernel } = program;
    const { geometry } = plan;
    const { memories, args } = step;
    i32[record + Field.stop] = 0;
    i32[record + Field.scratchAddress] = scratch;
    i32[record + Field.scratchStride] = stride;
    for (let n = 0; n < geometry.length; n++) i32[record + layout.geometry + n] = geometry[n]!;
    for (let n = 0; n < memories.length; n++) i32[record + layout.buffers + n] = (memories[n] as Allocation).address;
    for (let n = 0; n < args.length; n++) {
      const { type } = kernel.params[n]!;
      const word = record + layout.params + 2 * n;
      if (type === "f64") f64[word / 2] = args[n]!;
      else if (type === "f32") f32[word] = args[n]!;
      else i32[word] = args[n]!;
    }
  }
}

function recordBytes({ program }: Dispatch): number {
  return alignUp(4 * program.layout.words, ALIGNMENT);
}
