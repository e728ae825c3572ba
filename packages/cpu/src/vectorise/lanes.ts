// One value of the kernel, in four neighbouring threads. It stays out of vector registers for as
// long as it can: an address that is known to be `affine` is what makes an access contiguous.

import type { ValueType } from "@ampflow/core/internal";
import { LANES } from "../analysis/gang.ts";
import type { Assembler } from "../wasm/assembler.ts";
import { bytesOf } from "../wasm/bytes.ts";
import type { Value } from "../wasm/code.ts";
import type { ScalarType } from "../wasm/function-builder.ts";
import { scalarTypeOf } from "./scalar-operators.ts";

export type Lanes =
  | { readonly kind: "uniform"; readonly first: Value }
  /** Integers that go up evenly, wrapping as they do. */
  | { readonly kind: "affine"; readonly first: Value; readonly step: Value }
  /** One `v128`, or two for `f64`. A `bool` has all of its lane's bits set or clear. */
  | { readonly kind: "vector"; readonly parts: readonly Value[] };

export const laneNumbers: readonly number[] = Array.from({ length: LANES }, (_, lane) => lane);

export const shapes = { i32: "i32x4", f32: "f32x4", f64: "f64x2" } as const;

export function uniform(first: Value): Lanes {
  return { kind: "uniform", first };
}

export function affine(first: Value, step: Value): Lanes {
  return step.constant === 0 ? uniform(first) : { kind: "affine", first, step };
}

export function vector(...parts: Value[]): Lanes {
  return { kind: "vector", parts };
}

export function splat({ code, memory }: Assembler, value: Value): Value {
  const type = value.type as ScalarType;
  if (value.constant !== undefined) return code.repeated(type, value.constant);
  return memory.reloadAsSplat(value) ?? code.op(`${shapes[type]}.splat`, value);
}

/** Picks four of the eight 32-bit words of two vectors. */
export function shuffleWords({ code }: Assembler, a: Value, b: Value, words: readonly number[]): Value {
  const bytes = words.flatMap((word) => [0, 1, 2, 3].map((byte) => 4 * word + byte));
  return code.opWith("i8x16.shuffle", bytes, a, b);
}

export function partsOf(asm: Assembler, lanes: Lanes, type: ValueType): readonly Value[] {
  if (lanes.kind === "vector") return lanes.parts;
  if (lanes.kind === "affine") return [ramp(asm, lanes.first, lanes.step)];
  const whole = splat(asm, type === "bool" ? asm.integers.mul(lanes.first, -1) : lanes.first);
  return type === "f64" ? [whole, whole] : [whole];
}

/** For the types that fit one vector. */
export function vectorOf(asm: Assembler, lanes: Lanes, type: ValueType): Value {
  return partsOf(asm, lanes, type)[0]!;
}

export function laneOf({ code, integers }: Assembler, lanes: Lanes, type: ValueType, lane: number): Value {
  if (lanes.kind === "uniform") return lanes.first;
  if (lanes.kind === "affine") return integers.addMultiple(lanes.first, lanes.step, lane);
  if (type === "f64") return code.opWith("f64x2.extract_lane", [lane % 2], lanes.parts[lane >> 1]!);
  const value = code.opWith(`${shapes[scalarTypeOf(type)]}.extract_lane`, [lane], lanes.parts[0]!);
  return type === "bool" ? code.op("i32.and", value, code.int(1)) : value;
}

/** Packs four `i32`s or four `f32`s. */
export function pack(asm: Assembler, [first, ...rest]: readonly Value[]): Value {
  const op = `${shapes[first!.type as ScalarType]}.replace_lane` as const;
  return rest.reduce((packed, value, before) => asm.code.opWith(op, [before + 1], packed, value), splat(asm, first!));
}

function ramp(asm: Assembler, first: Value, step: Value): Value {
  const { code, integers } = asm;
  const constants = (start: number, by: number) =>
    code.vector(bytesOf(Int32Array.from(laneNumbers, (lane) => start + lane * by)));
  if (step.constant === undefined) {
    return code.op("i32x4.add", splat(asm, first), code.op("i32x4.mul", splat(asm, step), constants(0, 1)));
  }
  const [base, start] = integers.splitConstant(first);
  const offsets = constants(start, step.constant);
  return base.constant === 0 ? offsets : code.op("i32x4.add", splat(asm, base), offsets);
}
