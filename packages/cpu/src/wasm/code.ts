// A WebAssembly function before it is bytes: structured control over values that are assigned once.

import type { Opcode, WasmType } from "./opcodes.ts";

/** The result of one instruction. */
export interface Value {
  readonly kind: "value";
  readonly id: number;
  readonly type: WasmType;
  readonly op: Opcode | "parameter" | "get";
  readonly args: readonly Value[];
  /** The bytes that follow the opcode. */
  readonly immediates: readonly number[];
  /** `free` may run later or never; `ordered` keeps its place, or goes if unused; `effect` always runs. */
  readonly motion: "free" | "ordered" | "effect";
  readonly region: Region;
  /** What a `get` reads. */
  readonly cell?: Cell;
  /** The number in a scalar constant, or in every lane of a vector one. */
  readonly constant?: number;
}

/** A mutable local. */
export interface Cell {
  readonly type: WasmType;
}

/** A list of instructions. It is also the label of its block or loop. */
export interface Region {
  readonly depth: number;
  readonly isLoop: boolean;
  /** How many loops hold it, itself included. */
  readonly loops: number;
  readonly body: Instruction[];
}

export type Instruction =
  | Value
  | { readonly kind: "set"; readonly cell: Cell; readonly value: Value }
  | { readonly kind: "nest"; readonly region: Region }
  | { readonly kind: "if"; readonly condition: Value; readonly whenTrue: Region; readonly whenFalse: Region }
  /** To the end of a block or the start of a loop. A branch to the outermost region returns. */
  | { readonly kind: "branch"; readonly target: Region; readonly condition: Value | undefined }
  | { readonly kind: "call"; readonly callee: number; readonly args: readonly Value[] };

/** Takes `i32`s and returns nothing. */
export interface WasmFunction {
  readonly parameters: readonly Value[];
  readonly root: Region;
}

export function inputsOf(instruction: Instruction): readonly Value[] {
  switch (instruction.kind) {
    case "value":
    case "call":
      return instruction.args;
    case "set":
      return [instruction.value];
    case "if":
    case "branch":
      return instruction.condition ? [instruction.condition] : [];
    case "nest":
      return [];
  }
}

export function forEachInstruction(region: Region, visit: (instruction: Instruction, region: Region) => void): void {
  for (const instruction of region.body) {
    visit(instruction, region);
    if (instruction.kind === "nest") forEachInstruction(instruction.region, visit);
    if (instruction.kind !== "if") continue;
    forEachInstruction(instruction.whenTrue, visit);
    forEachInstruction(instruction.whenFalse, visit);
  }
}
