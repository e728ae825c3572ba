// Sets of lanes. The full and the empty set are constants that fold away, so code in which all
// threads run has no masks in it.

import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { shuffleWords } from "./lanes.ts";

/** The threads that are running: one vector for each of the gang's. */
export type Mask = readonly Value[];

export function isFull(lanes: Value): boolean {
  return lanes.constant === -1;
}

function isEmpty(lanes: Value): boolean {
  return lanes.constant === 0;
}

export function intersect({ code }: Assembler, a: Value, b: Value): Value {
  return isFull(a) || isEmpty(b) ? b : isFull(b) || isEmpty(a) ? a : code.op("v128.and", a, b);
}

export function unite({ code }: Assembler, a: Value, b: Value): Value {
  return isEmpty(a) || isFull(b) ? b : isEmpty(b) || isFull(a) ? a : code.op("v128.or", a, b);
}

export function complement({ code }: Assembler, lanes: Value): Value {
  return lanes.op === "v128.not" ? lanes.args[0]! : code.op("v128.not", lanes);
}

export function without(asm: Assembler, a: Value, b: Value): Value {
  if (isFull(a) || b.op === "v128.not") return intersect(asm, a, complement(asm, b));
  return asm.code.op("v128.andnot", a, b);
}

/** An `i32` that is not zero if any thread is running. */
export function anyOf(asm: Assembler, mask: Mask): Value {
  const union = mask.reduce((a, b) => unite(asm, a, b));
  return union.constant === undefined ? asm.code.op("v128.any_true", union) : asm.code.int(union.constant);
}

export function noneOf(asm: Assembler, mask: Mask): Value {
  const any = anyOf(asm, mask);
  return any.constant === undefined ? asm.code.op("i32.eqz", any) : asm.code.int(Number(any.constant === 0));
}

/** Chooses between two values, part by part. */
export function blend(asm: Assembler, lanes: Value, inside: readonly Value[], outside: readonly Value[]): Value[] {
  if (lanes.op === "v128.not") return blend(asm, lanes.args[0]!, outside, inside);
  if (lanes.constant !== undefined) return [...(isFull(lanes) ? inside : outside)];
  return widen(asm, lanes, inside.length).map((bits, part) => {
    const [a, b] = [inside[part]!, outside[part]!];
    if (Object.is(b.constant, 0)) return asm.code.op("v128.and", a, bits);
    if (Object.is(a.constant, 0)) return asm.code.op("v128.andnot", b, bits);
    return asm.code.op(asm.features.hasRelaxedSimd ? "i32x4.relaxed_laneselect" : "v128.bitselect", a, b, bits);
  });
}

function widen(asm: Assembler, lanes: Value, parts: number): Value[] {
  if (parts === 1) return [lanes];
  return [0, 2].map((low) => shuffleWords(asm, lanes, lanes, [low, low, low + 1, low + 1]));
}
