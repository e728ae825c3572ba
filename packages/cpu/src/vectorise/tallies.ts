// Atomic additions that nobody watches, such as a histogram's. If a kernel does nothing to an array
// but add to it, and ignores the earlier values, then a worker may keep its own running sums. They
// live in a small table indexed by address, and reach the array when another address needs the
// entry or the sweep ends. That replaces most locked instructions, and the fight for cache lines.

import {
  type Atomic,
  forEachExpression,
  forEachStatement,
  type Memory,
  type ScratchMemory,
  type Statement,
} from "@ampflow/core/internal";
import type { Value } from "../wasm/code.ts";
import type { Frame } from "./frame.ts";
import { scalarLoads } from "./loads.ts";
import { scalarAtomic } from "./scalar-atomics.ts";
import { scalarTypeOf } from "./scalar-operators.ts";
import { scalarStores } from "./stores.ts";

/** An entry is an address, or 0 if it is free, and then the sum. */
const [ENTRIES, ENTRY_BYTES, SUM_OFFSET] = [1024, 8, 4];

export class Tally {
  readonly #frame: Frame;
  readonly #addition: Atomic;
  readonly #table: ScratchMemory = { kind: "tile", name: "tally", byteLength: ENTRIES * ENTRY_BYTES };

  constructor(frame: Frame, addition: Atomic) {
    this.#frame = frame;
    this.#addition = addition;
  }

  open(): void {
    this.#frame.clear(this.#table);
  }

  add(address: Value, value: Value): void {
    const { code, integers, memory } = this.#frame.asm;
    const { storage } = this.#addition.place;
    const position = code.op("i32.and", address, code.int(4 * (ENTRIES - 1)));
    const entry = integers.addMultiple(this.#frame.baseOf(this.#table, 1), position, ENTRY_BYTES / 4);
    const setSum = (sum: Value) => memory.store(scalarStores[storage], integers.add(entry, SUM_OFFSET), sum);
    const addToSum = () => setSum(code.op(`${scalarTypeOf(this.#addition.value.type)}.add`, this.#sumIn(entry), value));
    code.if(code.op("i32.eq", memory.load("i32.load", entry, true), address), addToSum, () => {
      this.#settle(entry);
      memory.store("i32.store", entry, address);
      setSum(value);
    });
  }

  close(): void {
    const { code, integers } = this.#frame.asm;
    integers.count(code.int(0), code.int(ENTRIES * ENTRY_BYTES), ENTRY_BYTES, (offset) =>
      this.#settle(integers.add(this.#frame.baseOf(this.#table, 1), offset)),
    );
  }

  #sumIn(entry: Value): Value {
    const { integers, memory } = this.#frame.asm;
    return memory.load(scalarLoads[this.#addition.place.storage], integers.add(entry, SUM_OFFSET), true);
  }

  #settle(entry: Value): void {
    const { asm } = this.#frame;
    const address = asm.memory.load("i32.load", entry, true);
    asm.code.if(address, () =>
      scalarAtomic(asm, this.#addition, { address, value: this.#sumIn(entry), expected: undefined }),
    );
  }
}

/** A tally for each array that `body` only adds to. */
export function talliesFor(frame: Frame, body: readonly Statement[]): Map<Memory, Tally> {
  const additions = new Map<Memory, Atomic>();
  const watched = new Set<Memory>();
  forEachExpression(body, (expr) => expr.kind === "load" && watched.add(expr.place.view.memory));
  forEachStatement(body, (statement) => {
    if (statement.kind !== "store" && statement.kind !== "atomic") return;
    const { view, storage } = statement.place;
    const isAlike = storage === (additions.get(view.memory)?.place.storage ?? storage);
    const isBlind = statement.kind === "atomic" && statement.op === "add" && !statement.result;
    if (isBlind && isAlike && view.memory.kind === "buffer") additions.set(view.memory, statement);
    else watched.add(view.memory);
  });
  const unwatched = [...additions].filter(([memory]) => !watched.has(memory));
  return new Map(unwatched.map(([memory, addition]) => [memory, new Tally(frame, addition)]));
}
