// Loads for four lanes. None of them branches: an address that may be wild is clamped into the heap,
// reading a neighbour's bytes is harmless, and what a failed guard must not see is zeroed afterwards.

import { ir, type Storage, storageBytes } from "@ampflow/core/internal";
import { MAX_INTERLEAVED_BYTES } from "../analysis/accesses.ts";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import type { Opcode } from "../wasm/opcodes.ts";
import { type Lanes, laneNumbers, laneOf, partsOf, shuffleWords, splat, uniform, vector, vectorOf } from "./lanes.ts";
import { blend } from "./masks.ts";

export const scalarLoads: Readonly<Record<Storage, Opcode>> = {
  u8: "i32.load8_u",
  i8: "i32.load8_s",
  u16: "i32.load16_u",
  i16: "i32.load16_s",
  u32: "i32.load",
  i32: "i32.load",
  f32: "f32.load",
  f64: "f64.load",
};

export interface LoadRequest {
  readonly storage: Storage;
  readonly address: Lanes;
  /** The lanes that are in bounds, unless all are. */
  readonly guard: Lanes | undefined;
  /** Whether some lanes may not be running, and so may hold any address. */
  readonly isMasked: boolean;
  readonly mayChange: boolean;
}

export function load(asm: Assembler, request: LoadRequest): Lanes {
  const { code, memory } = asm;
  const { storage, address, guard, isMasked, mayChange } = request;
  if (address.kind === "uniform" && (!guard || guard.kind === "uniform")) {
    const guarded = guard ? code.op("select", address.first, code.int(0), guard.first) : address.first;
    return uniform(memory.load(scalarLoads[storage], isMasked ? memory.clamp(guarded) : guarded, mayChange));
  }
  const parts = new VectorLoad(asm, request).parts();
  const zeros = parts.map(() => code.repeated("i32", 0));
  return vector(...(guard ? blend(asm, vectorOf(asm, guard, "bool"), parts, zeros) : parts));
}

class VectorLoad {
  readonly #asm: Assembler;
  readonly #request: LoadRequest;
  readonly #size: number;
  readonly #isSigned: boolean;
  readonly #mayBeWild: boolean;

  constructor(asm: Assembler, request: LoadRequest) {
    this.#asm = asm;
    this.#request = request;
    this.#size = storageBytes[request.storage];
    this.#isSigned = request.storage.startsWith("i");
    this.#mayBeWild = request.isMasked || request.guard !== undefined;
  }

  parts(): readonly Value[] {
    const { address, storage } = this.#request;
    if (address.kind === "uniform") {
      const scalar = this.#read(scalarLoads[storage], this.#tame(address.first));
      return partsOf(this.#asm, uniform(scalar), ir.loadedType(storage));
    }
    const step = address.kind === "affine" ? address.step.constant : undefined;
    if (address.kind === "vector" || step === undefined) return this.#gather();
    if (step === this.#size) return this.#contiguous(this.#tame(address.first));
    if (step === -this.#size) return this.#reversed(this.#tame(laneOf(this.#asm, address, "i32", 3)));
    const fitsWindow = step > 0 && (step % 4 === 0 ? step <= MAX_INTERLEAVED_BYTES : 4 * step <= 16);
    return fitsWindow && this.#size < 8 ? [this.#interleaved(address.first, step)] : this.#gather();
  }

  #tame(address: Value): Value {
    return this.#mayBeWild ? this.#asm.memory.clamp(address) : address;
  }

  #read(op: Opcode, address: Value, offset = 0): Value {
    return this.#asm.memory.load(op, this.#asm.integers.add(address, offset), this.#request.mayChange);
  }

  #contiguous(start: Value): Value[] {
    const { code } = this.#asm;
    const sign = this.#isSigned ? "s" : "u";
    if (this.#size === 2) return [this.#read(`v128.load16x4_${sign}`, start)];
    if (this.#size >= 4) return (this.#size === 8 ? [0, 16] : [0]).map((at) => this.#read("v128.load", start, at));
    const shorts = code.op(`i16x8.extend_low_i8x16_${sign}`, this.#read("v128.load32_zero", start));
    return [code.op(`i32x4.extend_low_i16x8_${sign}`, shorts)];
  }

  #reversed(start: Value): Value[] {
    const order = this.#size === 8 ? [2, 3, 0, 1] : [3, 2, 1, 0];
    const reverse = (part: Value) => shuffleWords(this.#asm, part, part, order);
    return this.#contiguous(start).map(reverse).reverse();
  }

  /** Loads whole elements and picks one field from each, so the fields of an element share their loads. */
  #interleaved(first: Value, step: number): Value {
    const { code, integers } = this.#asm;
    const field = ((integers.splitConstant(first)[1] % step) + step) % step;
    const start = this.#tame(integers.add(first, -field));
    if (step % 4 === 0) return this.#widen(this.#words(start, step, field >> 2), field % 4);

    const picks = laneNumbers.flatMap((lane) => [lane * step + field, 0xff, 0xff, 0xff]);
    const bytes = code.op("i8x16.swizzle", this.#read("v128.load", start), code.vector(picks));
    return this.#isSigned ? this.#widen(bytes, 0) : bytes;
  }

  /** The same 32-bit word of four elements. */
  #words(start: Value, step: number, word: number): Value {
    const at = (offset: number) => this.#read("v128.load", start, offset);
    const shuffle = (a: Value, b: Value, from: number, words: number[]) =>
      shuffleWords(
        this.#asm,
        a,
        b,
        words.map((each) => from + each),
      );
    if (step === 4) return at(0);
    if (step === 8) return shuffle(at(0), at(16), word, [0, 2, 4, 6]);
    const window = (lane: number) => at(lane * step + 16 * (word >> 2));
    const pair = (lane: number) => shuffle(window(lane), window(lane + 1), word & 2, [0, 4, 1, 5]);
    return shuffle(pair(0), pair(2), 2 * (word & 1), [0, 1, 4, 5]);
  }

  /** Extends the scalar that starts at `byte` of each lane. */
  #widen(words: Value, byte: number): Value {
    const { code } = this.#asm;
    if (this.#size === 4) return words;
    const raised = code.op("i32x4.shl", words, code.int(8 * (4 - this.#size - byte)));
    return code.op(this.#isSigned ? "i32x4.shr_s" : "i32x4.shr_u", raised, code.int(8 * (4 - this.#size)));
  }

  #gather(): Value[] {
    const asm = this.#asm;
    const { address, mayChange } = this.#request;
    const tamed = this.#mayBeWild
      ? vector(asm.code.op("i32x4.min_u", vectorOf(asm, address, "i32"), splat(asm, asm.memory.limit)))
      : address;
    const [a, b, c, d] = laneNumbers.map((lane) => laneOf(asm, tamed, "i32", lane)) as [Value, Value, Value, Value];
    const insert = (op: Opcode) => (into: Value, at: Value, before: number) =>
      asm.memory.load(op, at, mayChange, { vector: into, lane: before + 1 });

    if (this.#size === 8) {
      const pair = (low: Value, high: Value) =>
        insert("v128.load64_lane")(this.#read("v128.load64_zero", low), high, 0);
      return [pair(a, b), pair(c, d)];
    }
    // Narrow scalars come as whole words too.
    return [this.#widen([b, c, d].reduce(insert("v128.load32_lane"), this.#read("v128.load32_zero", a)), 0)];
  }
}
