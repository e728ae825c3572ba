// Stores for four lanes. Only the bytes of running lanes are ever written, since the bytes between
// them may belong to another worker. A scatter sends its idle lanes to a dump instead of branching.

import { ir, type Storage, storageBytes } from "@ampflow/core/internal";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import type { Opcode } from "../wasm/opcodes.ts";
import { type Lanes, laneNumbers, laneOf, partsOf, splat, vector, vectorOf } from "./lanes.ts";
import { anyOf, blend, isFull } from "./masks.ts";

export const scalarStores: Readonly<Record<Storage, Opcode>> = {
  u8: "i32.store8",
  i8: "i32.store8",
  u16: "i32.store16",
  i16: "i32.store16",
  u32: "i32.store",
  i32: "i32.store",
  f32: "f32.store",
  f64: "f64.store",
};

export interface StoreRequest {
  readonly storage: Storage;
  readonly address: Lanes;
  readonly value: Lanes;
  /** The lanes that write. */
  readonly active: Value;
}

/** `dump` is the address of eight bytes that nobody reads. */
export function store(asm: Assembler, request: StoreRequest, dump: Value): void {
  const { code } = asm;
  const { storage, address, value, active } = request;
  const scatterActive = () => {
    const targets = blend(asm, active, [vectorOf(asm, address, "i32")], [splat(asm, dump)]);
    scatter(asm, storage, vector(...targets), value);
  };

  if (address.kind === "uniform" && value.kind === "uniform") {
    const write = () => asm.memory.store(scalarStores[storage], address.first, value.first);
    if (isFull(active)) write();
    else code.if(anyOf(asm, [active]), write);
  } else if (address.kind === "affine" && address.step.constant === storageBytes[storage]) {
    const write = () => contiguous(asm, storage, address.first, value);
    if (isFull(active)) write();
    else code.if(code.op("i32x4.all_true", active), write, () => code.if(anyOf(asm, [active]), scatterActive));
  } else if (isFull(active)) scatter(asm, storage, address, value);
  else scatterActive();
}

function contiguous(asm: Assembler, storage: Storage, start: Value, value: Lanes): void {
  const { code, integers, memory } = asm;
  const size = storageBytes[storage];
  const parts = partsOf(asm, value, ir.loadedType(storage));
  if (size >= 4) {
    for (const [n, part] of parts.entries()) memory.store("v128.store", integers.add(start, 16 * n), part);
    return;
  }
  const lowBytes = Array.from({ length: 16 }, (_, byte) => (4 * Math.floor(byte / size) + (byte % size)) % 16);
  const packed = code.op("i8x16.swizzle", parts[0]!, code.vector(lowBytes));
  memory.store(size === 1 ? "v128.store32_lane" : "v128.store64_lane", start, { vector: packed, lane: 0 });
}

function scatter(asm: Assembler, storage: Storage, address: Lanes, value: Lanes): void {
  const size = storageBytes[storage];
  for (const lane of laneNumbers) {
    const target = laneOf(asm, address, "i32", lane);
    if (value.kind !== "vector") asm.memory.store(scalarStores[storage], target, laneOf(asm, value, "i32", lane));
    else {
      const [part, position] = size === 8 ? [lane >> 1, lane & 1] : [0, (4 * lane) / size];
      asm.memory.store(`v128.store${8 * size}_lane` as Opcode, target, { vector: value.parts[part]!, lane: position });
    }
  }
}
