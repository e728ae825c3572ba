// Atomic operations, one lane after another.

import type { Atomic } from "@ampflow/core/internal";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { type Lanes, laneNumbers, laneOf, pack, uniform, vector } from "./lanes.ts";
import { isFull } from "./masks.ts";
import { scalarAtomic } from "./scalar-atomics.ts";
import { scalarTypeOf } from "./scalar-operators.ts";
import type { Tally } from "./tallies.ts";

export interface AtomicRequest {
  readonly statement: Atomic;
  readonly address: Lanes;
  readonly value: Lanes;
  readonly expected: Lanes | undefined;
  /** The lanes that take part: a `uniform` condition if the gang is one scalar thread, else a vector. */
  readonly active: Lanes;
  readonly tally: Tally | undefined;
}

/** Gives the earlier values, and zero in lanes that take no part. */
export function atomic(asm: Assembler, request: AtomicRequest): Lanes {
  const { statement, address, value, expected, active, tally } = request;
  const { code } = asm;
  const { type } = statement.value;
  const inLane = (lane: number, takesPart: Value): Value => {
    const earlier = code.cell(code.scalar(scalarTypeOf(type), 0));
    code.if(takesPart, () => {
      const operands = {
        address: laneOf(asm, address, "i32", lane),
        value: laneOf(asm, value, type, lane),
        expected: expected && laneOf(asm, expected, type, lane),
      };
      if (tally) tally.add(operands.address, operands.value);
      else code.set(earlier, scalarAtomic(asm, statement, operands));
    });
    return code.get(earlier);
  };

  if (active.kind !== "vector") return uniform(inLane(0, active.first));
  const lanes = active.parts[0]!;
  const bit = (lane: number) => code.op("i32.and", code.op("i32x4.bitmask", lanes), code.int(1 << lane));
  const results = laneNumbers.map((lane) => inLane(lane, isFull(lanes) ? code.int(1) : bit(lane)));
  return vector(pack(asm, results));
}
