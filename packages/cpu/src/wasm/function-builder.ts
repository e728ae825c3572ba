// Builds a function and optimises it on the way. An operation that was already computed is reused
// (value numbering), and one whose operands come from outside a loop is put before that loop
// (hoisting). The vectoriser leans on both: it emits every thread of a gang in full, and what the
// threads share collapses here.

import { bytesOf, signed } from "./bytes.ts";
import type { Cell, Instruction, Region, Value, WasmFunction } from "./code.ts";
import { type Opcode, opcodes, type WasmType } from "./opcodes.ts";

export type ScalarType = Exclude<WasmType, "v128">;

const arrayOf = { i32: Int32Array, f32: Float32Array, f64: Float64Array };

export class FunctionBuilder implements WasmFunction {
  readonly root: Region = { depth: 0, isLoop: false, loops: 0, body: [] };
  readonly parameters: readonly Value[];
  readonly #open: Region[] = [this.root];
  readonly #numbered = new Map<string, Value>();
  /** What cells are known to hold, since control flow last joined. */
  readonly #contents = new Map<Cell, Value>();
  #values = 0;
  #memoryVersion = 0;

  constructor(parameterCount: number) {
    this.parameters = Array.from({ length: parameterCount }, () =>
      this.#create("parameter", "i32", [], [], "free", this.root),
    );
  }

  /** Changes whenever memory may have. */
  get memoryVersion(): number {
    return this.#memoryVersion;
  }

  int(value: number): Value {
    return this.#constant("i32.const", signed(value), value | 0);
  }

  scalar(type: ScalarType, value: number): Value {
    return type === "i32" ? this.int(value) : this.#constant(`${type}.const`, bytesOf(arrayOf[type].of(value)), value);
  }

  /** A vector constant with `value` in every lane. */
  repeated(type: ScalarType, value: number): Value {
    const lanes = new arrayOf[type](type === "f64" ? 2 : 4).fill(value);
    return this.#constant("v128.const", bytesOf(lanes), lanes[0], type);
  }

  vector(bytes: readonly number[]): Value {
    return this.#constant("v128.const", bytes, undefined);
  }

  /** An operation that neither traps nor has an effect. */
  op(op: Opcode, ...args: Value[]): Value {
    return this.opWith(op, [], ...args);
  }

  opWith(op: Opcode, immediates: readonly number[], ...args: Value[]): Value {
    return this.#number(op, immediates, args, "free", this.#homeOf(args), "");
  }

  /** Whether an operation on `args` would be hoisted out of a loop. */
  isInvariant(args: readonly Value[]): boolean {
    return this.#homeOf(args) !== this.#current;
  }

  /** Reads memory, or computes, never earlier than here. Memory that `mayChange` is read again after any write. */
  read(op: Opcode, immediates: readonly number[], args: readonly Value[], mayChange: boolean): Value {
    const version = mayChange ? `@${this.#memoryVersion}` : "";
    return this.#number(op, immediates, args, mayChange ? "ordered" : "free", this.#current, version);
  }

  /** A store or an atomic operation. */
  effect(op: Opcode, immediates: readonly number[], ...args: Value[]): Value {
    this.#memoryVersion++;
    return this.#append(this.#create(op, opcodes[op].result, args, immediates, "effect", this.#current));
  }

  call(callee: number, args: readonly Value[]): void {
    this.#memoryVersion++;
    this.#emit({ kind: "call", callee, args });
  }

  cell(initial: Value): Cell {
    const cell = { type: initial.type };
    this.set(cell, initial);
    return cell;
  }

  get(cell: Cell): Value {
    const value =
      this.#contents.get(cell) ??
      this.#append({ ...this.#create("get", cell.type, [], [], "ordered", this.#current), cell });
    this.#contents.set(cell, value);
    return value;
  }

  set(cell: Cell, value: Value): void {
    this.#emit({ kind: "set", cell, value });
    this.#contents.set(cell, value);
  }

  block(body: (end: Region) => void): void {
    this.#emit({ kind: "nest", region: this.#nested(false, body) });
  }

  /** Runs once, unless it branches to `start`. */
  loop(body: (start: Region) => void): void {
    this.#contents.clear();
    this.#memoryVersion++;
    this.#emit({ kind: "nest", region: this.#nested(true, body) });
  }

  if(condition: Value, whenTrue: (end: Region) => void, whenFalse: (end: Region) => void = () => {}): void {
    if (condition.constant !== undefined) this.block(condition.constant ? whenTrue : whenFalse);
    else {
      const [first, second] = [this.#nested(false, whenTrue), this.#nested(false, whenFalse)];
      this.#emit({ kind: "if", condition, whenTrue: first, whenFalse: second });
    }
  }

  branch(target: Region, condition?: Value): void {
    if (condition?.constant !== 0) this.#emit({ kind: "branch", target, condition });
  }

  /** Goes through a finished region again, and lets `before` add instructions that need no hoisting. */
  amend(region: Region, before: (instruction: Instruction) => void): void {
    const outer = this.#open.splice(0, Infinity, ...new Array(region.depth).fill(this.root), region);
    for (const instruction of region.body.splice(0)) {
      before(instruction);
      this.#emit(instruction);
    }
    this.#open.splice(0, Infinity, ...outer);
  }

  get #current(): Region {
    return this.#open.at(-1)!;
  }

  #emit(instruction: Instruction): void {
    this.#current.body.push(instruction);
  }

  #nested(isLoop: boolean, body: (region: Region) => void): Region {
    const region = { depth: this.#open.length, isLoop, loops: this.#current.loops + Number(isLoop), body: [] };
    this.#open.push(region);
    body(region);
    this.#open.pop();
    this.#contents.clear();
    return region;
  }

  /** A nested region joins its parent once it is complete, so the parent's end is just before it. */
  #homeOf(args: readonly Value[]): Region {
    let depth = 0;
    for (const { region } of args) depth = Math.max(depth, region.depth);
    while (depth + 1 < this.#open.length && !this.#open[depth + 1]!.isLoop) depth++;
    return this.#open[depth]!;
  }

  #constant(op: Opcode, immediates: readonly number[], constant: number | undefined, laneType = ""): Value {
    const key = `${op} ${immediates}${laneType}`;
    const known = this.#numbered.get(key);
    if (known) return known;
    const value = { ...this.#create(op, opcodes[op].result, [], immediates, "free", this.root), constant };
    this.#numbered.set(key, value);
    return this.#append(value);
  }

  #number(
    op: Opcode,
    immediates: readonly number[],
    args: readonly Value[],
    motion: Value["motion"],
    region: Region,
    version: string,
  ): Value {
    let key = `${op}${version} ${immediates}`;
    for (const { id } of args) key += ` ${id}`;
    const known = this.#numbered.get(key);
    if (known && this.#open[known.region.depth] === known.region) return known;

    const value = this.#create(
      op,
      op === "select" ? args[0]!.type : opcodes[op].result,
      args,
      immediates,
      motion,
      region,
    );
    this.#numbered.set(key, value);
    return this.#append(value);
  }

  #create(
    op: Value["op"],
    type: WasmType,
    args: readonly Value[],
    immediates: readonly number[],
    motion: Value["motion"],
    region: Region,
  ): Value {
    return { kind: "value", id: this.#values++, type, op, args, immediates, motion, region };
  }

  #append(value: Value): Value {
    value.region.body.push(value);
    return value;
  }
}
