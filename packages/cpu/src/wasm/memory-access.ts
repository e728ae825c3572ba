// Loads and stores: constants move into the instruction's offset, and loads that a loop does not
// change are hoisted.

import { MAX_LOAD_SPAN, MAX_STATIC_OFFSET, PAGE_BYTES } from "../heap/layout.ts";
import { unsigned } from "./bytes.ts";
import type { Value } from "./code.ts";
import type { FunctionBuilder } from "./function-builder.ts";
import type { Integers } from "./integers.ts";
import type { Opcode } from "./opcodes.ts";

/** One lane of a vector, as the target of a load or the source of a store. */
export interface VectorLane {
  readonly vector: Value;
  readonly lane: number;
}

const WORD_ALIGNED = 2;

export class MemoryAccess {
  readonly #code: FunctionBuilder;
  readonly #integers: Integers;
  /** The version of memory that each load of changing memory saw. */
  readonly #versions = new Map<Value, number>();

  constructor(code: FunctionBuilder, integers: Integers) {
    this.#code = code;
    this.#integers = integers;
  }

  /** The highest address that any load can start from. */
  get limit(): Value {
    const size = this.#integers.mul(this.#code.opWith("memory.size", [0]), PAGE_BYTES);
    return this.#integers.add(size, -MAX_LOAD_SPAN);
  }

  /** Leaves a real address as it is, and makes any other harmless to load from. */
  clamp(address: Value): Value {
    return this.#code.op("select", address, this.limit, this.#code.op("i32.lt_u", address, this.limit));
  }

  /** Loads from an address that is valid, and holds one value, for the whole call. */
  loadFixed(op: Opcode, base: Value, offset: number): Value {
    return this.#code.opWith(op, [0, ...unsigned(offset)], base);
  }

  load(op: Opcode, address: Value, mayChange: boolean, into?: VectorLane): Value {
    const [vector, lane] = into ? [[into.vector], [into.lane]] : [[], []];
    // Once hoisted, it runs even when the loop or branch that held it does not.
    if (!mayChange && this.#code.isInvariant([address, ...vector])) {
      return this.#code.opWith(op, [0, 0, ...lane], this.clamp(address), ...vector);
    }
    const [base, offset] = this.#split(address);
    const value = this.#code.read(op, [0, ...offset, ...lane], [base, ...vector], mayChange);
    if (mayChange) this.#versions.set(value, this.#code.memoryVersion);
    return value;
  }

  /** Loads a scalar again, into every lane, if it came from memory that still holds it. */
  reloadAsSplat(value: Value): Value | undefined {
    if (value.op !== `${value.type}.load` || this.#code.isInvariant([value])) return undefined;
    const mayChange = value.motion === "ordered";
    if (mayChange && this.#versions.get(value) !== this.#code.memoryVersion) return undefined;
    const op = value.type === "f64" ? "v128.load64_splat" : "v128.load32_splat";
    return this.#code.read(op, value.immediates, value.args, mayChange);
  }

  store(op: Opcode, address: Value, source: Value | VectorLane): void {
    const [base, offset] = this.#split(address);
    if ("lane" in source) this.#code.effect(op, [0, ...offset, source.lane], base, source.vector);
    else this.#code.effect(op, [0, ...offset], base, source);
  }

  atomic(op: Opcode, address: Value, ...operands: Value[]): Value {
    const [base, offset] = this.#split(address);
    return this.#code.effect(op, [WORD_ALIGNED, ...offset], base, ...operands);
  }

  #split(address: Value): [base: Value, offset: number[]] {
    const [base, offset] = this.#integers.splitConstant(address);
    return offset > 0 && offset <= MAX_STATIC_OFFSET ? [base, unsigned(offset)] : [address, [0]];
  }
}
