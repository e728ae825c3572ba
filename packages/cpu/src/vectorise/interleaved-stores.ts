// Stores to the fields of one element, such as a pixel's channels, would each go lane by lane. They
// are held back for a moment instead, and if together they cover whole elements, they are shuffled
// into place and written as vectors. Nothing is written that the kernel did not write.

import { ir, type Storage, storageBytes } from "@ampflow/core/internal";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { shuffleWords, vectorOf } from "./lanes.ts";
import { isFull } from "./masks.ts";
import { type StoreRequest, store } from "./stores.ts";

interface Held {
  readonly request: StoreRequest;
  /** The first lane's address is `base + offset`. */
  readonly base: Value;
  readonly offset: number;
  readonly step: number;
}

export class InterleavedStores {
  readonly #asm: Assembler;
  readonly #dump: Value;
  #held: Held[] = [];

  constructor(asm: Assembler, dump: Value) {
    this.#asm = asm;
    this.#dump = dump;
  }

  store(request: StoreRequest): void {
    const held = this.#holdable(request);
    if (!held || !this.#held.every((other) => canPass(held, other))) this.flush();
    if (held) this.#held.push(held);
    else store(this.#asm, request, this.#dump);
  }

  /** Must come before any branch, and before anything that may read what is held. */
  flush(): void {
    let rest = this.#held.toSorted((a, b) => a.offset - b.offset);
    this.#held = [];
    while (rest.length > 0) {
      const { request, base, offset, step } = rest[0]!;
      const fields = rest.filter((other) => other.base === base && other.offset < offset + step);
      const values = fields.map((field) => vectorOf(this.#asm, field.request.value, ir.loadedType(request.storage)));
      if (fields.length * storageBytes[request.storage] === step) this.#write(rest[0]!, values);
      else for (const field of fields) store(this.#asm, field.request, this.#dump);
      rest = rest.filter((other) => !fields.includes(other));
    }
  }

  #holdable(request: StoreRequest): Held | undefined {
    const { address, storage, active } = request;
    if (address.kind !== "affine" || !isFull(active) || !canInterleave(storage, address.step.constant))
      return undefined;
    const [base, offset] = this.#asm.integers.splitConstant(address.first);
    return { request, base, offset, step: address.step.constant! };
  }

  #write({ base, offset, step }: Held, fields: readonly Value[]): void {
    const { integers, memory } = this.#asm;
    const vectors = step === 4 ? [this.#packed(fields)] : this.#zipped(fields);
    for (const [n, vector] of vectors.entries())
      memory.store("v128.store", integers.add(base, offset + 16 * n), vector);
  }

  /** Narrow fields, side by side in each lane. */
  #packed(fields: readonly Value[]): Value {
    const { code } = this.#asm;
    const bits = 32 / fields.length;
    const place = (field: Value, n: number) => {
      const low = n === fields.length - 1 ? field : code.op("v128.and", field, code.repeated("i32", 2 ** bits - 1));
      return n === 0 ? low : code.op("i32x4.shl", low, code.int(n * bits));
    };
    return fields.map(place).reduce((a, b) => code.op("v128.or", a, b));
  }

  /** Two or four whole words, element by element. */
  #zipped([a, b, c, d]: readonly Value[]): Value[] {
    const zip = (x: Value, y: Value) => [0, 2].map((n) => shuffleWords(this.#asm, x, y, [n, n + 4, n + 1, n + 5]));
    if (!c || !d) return zip(a!, b!);
    return zip(a!, c).flatMap((half, n) => zip(half, zip(b!, d)[n]!));
  }
}

function canInterleave(storage: Storage, step: number | undefined): boolean {
  const size = storageBytes[storage];
  return size < 4 ? step === 4 : size === 4 && (step === 8 || step === 16);
}

/** Whether two stores may change places: they are alike, and no one thread writes the same bytes in both. */
function canPass(a: Held, b: Held): boolean {
  const isAlike = a.base === b.base && a.step === b.step && a.request.storage === b.request.storage;
  return isAlike && a.offset !== b.offset;
}
