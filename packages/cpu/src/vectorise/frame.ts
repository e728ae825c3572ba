// What a kernel's code finds around it: the launch's record, and its worker's scratch memory.

import type { Kernel, Memory, Param, ScratchMemory } from "@ampflow/core/internal";
import { ALIGNMENT, alignUp } from "../heap/layout.ts";
import { Field, RecordLayout } from "../launch/record.ts";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { scalarTypeOf } from "./scalar-operators.ts";

/** The start of scratch memory takes the stores of idle lanes, and values on their way to being pinned. */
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

  clear(array: ScratchMemory): void {
    const { code, integers, memory } = this.asm;
    const zeros = code.repeated("i32", 0);
    integers.count(code.int(0), code.int(array.byteLength), ALIGNMENT, (offset) => {
      const line = integers.add(this.baseOf(array, 1), offset);
      for (let at = 0; at < ALIGNMENT; at += 16) memory.store("v128.store", integers.add(line, at), zeros);
    });
  }

  returnIfStopped(): void {
    const { code, integers, memory, features } = this.asm;
    if (!features.isShared) return;
    // Visibly aligned, which spares the engine its check.
    const record = code.op("i32.and", this.#record, code.int(-4));
    code.branch(code.root, memory.atomic("i32.atomic.load", integers.add(record, 4 * Field.stop)));
  }

  #word(position: number): Value {
    return this.asm.memory.loadFixed("i32.load", this.#record, 4 * position);
  }
}
