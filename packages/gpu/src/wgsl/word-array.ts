// One memory of a kernel, as a WGSL array of 32-bit words.
//
// WGSL gives an array one type. A memory that is used under a single type is declared as that type;
// any other is declared as `u32`, and its values are cast. A memory that sees an atomic or an 8- or
// 16-bit store is declared atomic throughout, so that threads that share a word leave each other alone.

import {
  type AtomicOp,
  forEachAccess,
  ir,
  type Kernel,
  type Memory,
  type NumberType,
  type Storage,
  storageBytes,
} from "@ampflow/core/internal";
import { type Code, call, infix, literal, OPAQUE_ZERO, prefix, primary, reinterpret } from "./code.ts";
import type { ShaderWriter } from "./shader-writer.ts";

/** What a kernel does with one memory. */
export interface MemoryUse {
  readonly storages: Set<Storage>;
  isWritten: boolean;
  needsAtomics: boolean;
}

export function memoryUses(kernel: Kernel): Map<Memory, MemoryUse> {
  const uses = new Map<Memory, MemoryUse>();
  forEachAccess(kernel.body, ({ view: { memory }, storage }, access) => {
    const use = uses.get(memory) ?? { storages: new Set(), isWritten: false, needsAtomics: false };
    uses.set(memory, use);
    use.storages.add(storage);
    use.isWritten ||= access !== "load";
    use.needsAtomics ||= memory.kind !== "local" && (access === "atomic" || (access === "store" && isNarrow(storage)));
  });
  return uses;
}

function isNarrow(storage: Storage): boolean {
  return storageBytes[storage] < 4;
}

const ATOMIC_BUILTINS: Readonly<Record<Exclude<AtomicOp, "compareExchange">, string>> = {
  add: "atomicAdd",
  sub: "atomicSub",
  min: "atomicMin",
  max: "atomicMax",
  and: "atomicAnd",
  or: "atomicOr",
  xor: "atomicXor",
  exchange: "atomicExchange",
};

const u32 = (value: number) => literal("u32", value);

// Names inside an array's functions start with an underscore, as no name of the user's does.
const AT = primary("_at");
const VALUE = primary("_value");

/** Addresses are `i32`s, in units of the storage type that is accessed. */
export class WordArray {
  readonly name: string;
  readonly isWritten: boolean;
  readonly #writer: ShaderWriter;
  readonly #word: NumberType;
  readonly #isAtomic: boolean;
  readonly #length: number | undefined;

  /** Without `byteLength`, the driver looks the length up to check each access. */
  constructor(writer: ShaderWriter, memory: Memory, use: MemoryUse, byteLength: number | undefined) {
    const { storages, isWritten, needsAtomics } = use;
    const [only] = storages.size === 1 ? storages : [];
    this.name = writer.names.of(memory);
    this.isWritten = isWritten;
    this.#writer = writer;
    this.#word = only === "i32" || (only === "f32" && !needsAtomics) ? only : "u32";
    this.#isAtomic = needsAtomics;
    this.#length = byteLength === undefined ? undefined : Math.max(1, Math.ceil(byteLength / 4));
  }

  get type(): string {
    const element = this.#isAtomic ? `atomic<${this.#word}>` : this.#word;
    return this.#length === undefined ? `array<${element}>` : `array<${element}, ${this.#length}>`;
  }

  load(storage: Storage, address: Code): Code {
    return this.#extract(storage, address, (index) => this.#readWord(index));
  }

  /** Gives zero unless `isInside`. It does not branch, so that neighbouring loads can overlap. */
  loadIf(isInside: Code, storage: Storage, address: Code): Code {
    const writer = this.#writer;
    const signature = `(_inside: bool, _at: i32) -> ${ir.loadedType(storage)}`;
    const name = writer.define(`read_${this.name}_${storage}`, signature, () => {
      const value = this.load(storage, primary("select(0, _at, _inside)"));
      writer.write(`return select(0, ${value.text}, _inside);`);
    });
    return call(name, isInside, address);
  }

  /** Loads so that WGSL knows that every thread of the tile gets the same value. */
  loadUniformly(storage: Storage, address: Code): Code {
    return this.#extract(storage, address, (index) => call("workgroupUniformLoad", this.#pointer(index)));
  }

  store(storage: Storage, address: Code, value: Code): void {
    if (isNarrow(storage)) this.#storeNarrow(storage, address, value);
    else this.#writeWord(address, reinterpret(value, ir.loadedType(storage), this.#word));
  }

  /** Returns the earlier value. The call must be made exactly once. */
  atomic(op: AtomicOp, type: NumberType, address: Code, value: Code, expected: Code | undefined): Code {
    const toWord = (code: Code) => reinterpret(code, type, this.#word);
    if (op === "compareExchange") return call(this.#compareExchange(type), address, expected!, value);
    const isNative = op === "min" || op === "max" ? type === this.#word : type !== "f32" || op === "exchange";
    if (!isNative) return call(this.#retryingUpdate(op, type), address, value);
    return reinterpret(call(ATOMIC_BUILTINS[op], this.#pointer(address), toWord(value)), this.#word, type);
  }

  #cell(index: Code): Code {
    // A constant index out of range is an error even in code that never runs.
    const isRefused =
      index.constant !== undefined && !(index.constant >= 0 && index.constant < (this.#length ?? Infinity));
    return primary(`${this.name}[${(isRefused ? infix(u32(index.constant! >>> 0), "|", OPAQUE_ZERO) : index).text}]`);
  }

  #pointer(index: Code): Code {
    return prefix("&", this.#cell(index));
  }

  #readWord(index: Code): Code {
    return this.#isAtomic ? call("atomicLoad", this.#pointer(index)) : this.#cell(index);
  }

  #writeWord(index: Code, word: Code): void {
    const statement = this.#isAtomic
      ? call("atomicStore", this.#pointer(index), word).text
      : `${this.#cell(index).text} = ${word.text}`;
    this.#writer.write(`${statement};`);
  }

  /** The word that holds a narrow scalar, and the scalar's lowest bit in it. */
  #locate(storage: Storage, address: Code): { index: Code; shift: Code } {
    const bytes = storageBytes[storage];
    const perWord = 4 / bytes;
    const at = this.#writer.share("at", reinterpret(address, "i32", "u32"));
    if (at.constant !== undefined) {
      return { index: u32(Math.floor(at.constant / perWord)), shift: u32((at.constant % perWord) * bytes * 8) };
    }
    return {
      index: infix(at, ">>", u32(Math.log2(perWord))),
      shift: infix(infix(at, "&", u32(perWord - 1)), "*", u32(bytes * 8)),
    };
  }

  #extract(storage: Storage, address: Code, readWord: (index: Code) => Code): Code {
    if (!isNarrow(storage)) return reinterpret(readWord(address), this.#word, ir.loadedType(storage));
    const { index, shift } = this.#locate(storage, address);
    const bits = storageBytes[storage] * 8;
    const low = infix(readWord(index), ">>", shift);
    if (storage.startsWith("u")) return call("i32", infix(low, "&", u32(2 ** bits - 1)));
    return infix(call("i32", infix(low, "<<", u32(32 - bits))), ">>", u32(32 - bits));
  }

  #storeNarrow(storage: Storage, address: Code, value: Code): void {
    const writer = this.#writer;
    const bits = storageBytes[storage] * 8;
    const name = writer.define(`write_${this.name}_${bits}`, "(_at: i32, _value: i32)", () => {
      const { index, shift } = this.#locate(storage, AT);
      writer.write([
        `let _shift = ${shift.text};`,
        `let _mask = ${2 ** bits - 1}u << _shift;`,
        "let _ones = (u32(_value) << _shift) & _mask;",
      ]);
      const cell = this.#cell(index).text;
      // Only the bits that must change are touched, so threads that store one value may race.
      if (this.#isAtomic) writer.write([`atomicAnd(&${cell}, _ones | ~_mask);`, `atomicOr(&${cell}, _ones);`]);
      else writer.write(`${cell} = (${cell} & ~_mask) | _ones;`);
    });
    writer.write(`${call(name, address, value).text};`);
  }

  /** WGSL's compare-exchange may fail though the values match, and the IR's may not. */
  #compareExchange(type: NumberType): string {
    const writer = this.#writer;
    const signature = `(_at: i32, _expected: ${type}, _value: ${type}) -> ${type}`;
    return writer.define(`compare_exchange_${this.name}`, signature, () => {
      const expected = reinterpret(primary("_expected"), type, this.#word);
      const earlier = reinterpret(primary("_outcome.old_value"), this.#word, type);
      writer.nest("loop", [
        this.#tryExchange(expected, reinterpret(VALUE, type, this.#word)),
        `if _outcome.exchanged || _outcome.old_value != ${expected.text} { return ${earlier.text}; }`,
      ]);
    });
  }

  /** Float addition, and a signed minimum or maximum on unsigned words. */
  #retryingUpdate(op: AtomicOp, type: NumberType): string {
    const writer = this.#writer;
    return writer.define(`atomic_${op}_${this.name}`, `(_at: i32, _value: ${type}) -> ${type}`, () => {
      const seen = primary("_seen");
      const earlier = reinterpret(seen, this.#word, type);
      const updated = op === "add" ? infix(earlier, "+", VALUE) : call(op, earlier, VALUE);
      writer.write(`var _seen = ${this.#readWord(AT).text};`);
      writer.nest("loop", [
        this.#tryExchange(seen, reinterpret(updated, type, this.#word)),
        `if _outcome.exchanged { return ${earlier.text}; }`,
        "_seen = _outcome.old_value;",
      ]);
    });
  }

  #tryExchange(expected: Code, word: Code): string {
    return `let _outcome = ${call("atomicCompareExchangeWeak", this.#pointer(AT), expected, word).text};`;
  }
}
