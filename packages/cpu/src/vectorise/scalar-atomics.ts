// One atomic operation on one scalar, with real atomic instructions or without.

import type { Atomic } from "@ampflow/core/internal";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import type { Opcode } from "../wasm/opcodes.ts";
import { scalarLoads } from "./loads.ts";
import { scalarOperation } from "./scalar-operators.ts";
import { scalarStores } from "./stores.ts";

export interface Operands {
  readonly address: Value;
  readonly value: Value;
  readonly expected: Value | undefined;
}

const instructions: Readonly<Partial<Record<Atomic["op"], Opcode>>> = {
  add: "i32.atomic.rmw.add",
  sub: "i32.atomic.rmw.sub",
  and: "i32.atomic.rmw.and",
  or: "i32.atomic.rmw.or",
  xor: "i32.atomic.rmw.xor",
  exchange: "i32.atomic.rmw.xchg",
  compareExchange: "i32.atomic.rmw.cmpxchg",
};

/** Gives the earlier value. Memory that only one worker can see, such as a tile's, takes a plain load and store. */
export function scalarAtomic(asm: Assembler, statement: Atomic, operands: Operands): Value {
  const isContended = asm.features.isShared && statement.place.view.memory.kind === "buffer";
  return (isContended ? contended : plain)(asm, statement, operands);
}

function updated(asm: Assembler, { op, value: expr }: Atomic, earlier: Value, { value, expected }: Operands): Value {
  if (op === "exchange") return value;
  if (op === "compareExchange") return asm.code.op("select", value, earlier, asm.code.op("i32.eq", earlier, expected!));
  return scalarOperation(asm, { kind: "binary", type: expr.type, op, left: expr, right: expr }, [earlier, value]);
}

function plain(asm: Assembler, statement: Atomic, operands: Operands): Value {
  const { storage } = statement.place;
  const earlier = asm.memory.load(scalarLoads[storage], operands.address, true);
  asm.memory.store(scalarStores[storage], operands.address, updated(asm, statement, earlier, operands));
  return earlier;
}

function contended(asm: Assembler, statement: Atomic, operands: Operands): Value {
  const { code, memory } = asm;
  const { address, value, expected } = operands;
  const isFloat = statement.place.storage === "f32";
  const instruction = instructions[statement.op];
  if (instruction && !isFloat) return memory.atomic(instruction, address, ...(expected ? [expected] : []), value);

  const fromBits = (bits: Value) => (isFloat ? code.op("f32.reinterpret_i32", bits) : bits);
  const seen = code.cell(memory.atomic("i32.atomic.load", address));
  code.block((done) =>
    code.loop((retry) => {
      const earlier = code.get(seen);
      const result = updated(asm, statement, fromBits(earlier), operands);
      const bits = isFloat ? code.op("i32.reinterpret_f32", result) : result;
      // Most calls of `min` and `max` change nothing, and need not take the cache line.
      code.branch(done, code.op("i32.eq", bits, earlier));
      code.set(seen, memory.atomic("i32.atomic.rmw.cmpxchg", address, earlier, bits));
      code.branch(retry, code.op("i32.ne", code.get(seen), earlier));
    }),
  );
  return fromBits(code.get(seen));
}
