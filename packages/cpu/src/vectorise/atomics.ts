// Atomic operations, one lane after another. Memory that only one worker can see, such as a tile's,
// takes a plain load and store.

import { type Atomic, ir } from "@ampflow/core/internal";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import type { Opcode } from "../wasm/opcodes.ts";
import { type Lanes, laneNumbers, laneOf, pack, uniform, vector } from "./lanes.ts";
import { scalarLoads } from "./loads.ts";
import { isFull } from "./masks.ts";
import { scalarOperation, scalarTypeOf } from "./scalar-operators.ts";
import { scalarStores } from "./stores.ts";

export interface AtomicRequest {
  readonly statement: Atomic;
  readonly address: Lanes;
  readonly value: Lanes;
  readonly expected: Lanes | undefined;
  /** The lanes that take part: a `uniform` condition if the gang is one scalar thread, else a vector. */
  readonly active: Lanes;
}

interface Operands {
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

/** Gives the earlier values, and zero in lanes that take no part. */
export function atomic(asm: Assembler, { statement, address, value, expected, active }: AtomicRequest): Lanes {
  const { code } = asm;
  const { type } = statement.value;
  const isContended = asm.features.isShared && statement.place.view.memory.kind === "buffer";
  const inLane = (lane: number, takesPart: Value): Value => {
    const earlier = code.cell(code.scalar(scalarTypeOf(type), 0));
    code.if(takesPart, () => {
      const operands = {
        address: laneOf(asm, address, "i32", lane),
        value: laneOf(asm, value, type, lane),
        expected: expected && laneOf(asm, expected, type, lane),
      };
      code.set(earlier, (isContended ? contended : plain)(asm, statement, operands));
    });
    return code.get(earlier);
  };

  if (active.kind !== "vector") return uniform(inLane(0, active.first));
  const lanes = active.parts[0]!;
  const bit = (lane: number) => code.op("i32.and", code.op("i32x4.bitmask", lanes), code.int(1 << lane));
  const results = laneNumbers.map((lane) => inLane(lane, isFull(lanes) ? code.int(1) : bit(lane)));
  return vector(pack(asm, results));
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
  const isFloat = ir.loadedType(statement.place.storage) === "f32";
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
