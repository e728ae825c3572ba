// What a kernel's code finds around it: the launch's record, and its worker's scratch memory.

import type { Kernel, Memory, Param } from "@ampflow/core/internal";
import { ALIGNMENT, alignUp } from "../heap/layout.ts";
import { Field, RecordLayout } from "../launch/record.ts";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { scalarTypeOf } from "./scalar-operators.ts";

/** The start of scratch memory takes the stores of idle lanes. */
const DUMP_BYTES = ALIGNMENT;

export class Frame {
  readonly asm: Assembler;
  readonly #layout: RecordLayout;
  readonly #record: Value;
  readonly #scratch: Value;
  readonly #offsets = new Map<Memory, number>();
  #scratchBytes = DUMP_BYTES;

  /** The function's first two parameters are the addresses of the record and of the scratch memory. */
  constructor(asm: Assembler, kernel: Kernel) {
    this.asm = asm;
    this.#layout = new RecordLayout(kernel);
    [this.#record, this.#scratch] = asm.code.parameters as [Value, Value];
  }

  get scratchBytes(): number {
    return this.#scratchBytes;
  }

  get dump(): Value {
    return this.#scratch;
  }

  param({ type, slot }: Param): Value {
    return this.asm.memory.loadFixed(`${scalarTypeOf(type)}.load`, this.#record, 4 * (this.#layout.params + 2 * slot));
  }

  extent(axis: number): Value {
    return this.#word(this.#layout.axis(axis, "extent"));
  }

  /** A local array is there once for each of `threads`. */
  baseOf(memory: Memory, threads: number): Value {
    if (memory.kind === "buffer") return this.#word(this.#layout.buffers + memory.slot);
    if (!this.#offsets.has(memory)) {
      this.#offsets.set(memory, this.#scratchBytes);
      const bytes = memory.kind === "local" ? alignUp(memory.byteLength, 8) * threads : memory.byteLength;
      this.#scratchBytes += alignUp(bytes, ALIGNMENT);
    }
    return this.asm.integers.add(this.#scratch, this.#offsets.get(memory)!);
  }

  returnIfStopped(): void {
    const { code, integers, memory, features } = this.asm;
    if (!features.isShared) return;
    code.branch(code.root, memory.atomic("i32.atomic.load", integers.add(this.#record, 4 * Field.stop)));
  }

  #word(position: number): Value {
    return this.asm.memory.loadFixed("i32.load", this.#record, 4 * position);
  }
}
