// Turns a function into bytes. A value that is used once, nearby, stays on the operand stack; the
// others get a local, which is handed on after its last use so that large kernels keep small frames.

import { list, sized, unsigned } from "./bytes.ts";
import { type Cell, type Instruction, inputsOf, type Region, type Value, type WasmFunction } from "./code.ts";
import { type Liveness, livenessOf } from "./liveness.ts";
import { type Opcode, opcodes, type WasmType } from "./opcodes.ts";

export const typeCodes: Readonly<Record<WasmType, number>> = { i32: 0x7f, f32: 0x7d, f64: 0x7c, v128: 0x7b };

const [BLOCK, LOOP, IF, ELSE, END, BR, BR_IF, CALL] = [0x02, 0x03, 0x04, 0x05, 0x0b, 0x0c, 0x0d, 0x10] as const;
const [DROP, LOCAL_GET, LOCAL_SET, NO_RESULT] = [0x1a, 0x20, 0x21, 0x40] as const;

/** Bounds the recursion over values that stay on the stack. */
const MAX_TREE_HEIGHT = 40;

export interface EncodedFunction {
  readonly parameterCount: number;
  readonly bytes: readonly number[];
  /** How often each instruction appears inside a loop. */
  readonly loopInstructions: ReadonlyMap<Opcode, number>;
}

/** `spare` is a parameter that points to 16 bytes which the function may overwrite at any time. */
export function encodeFunction(source: WasmFunction, spare?: Value): EncodedFunction {
  return new FunctionEncoder(source, spare).encode();
}

/** These are written out at each use. */
function isScalarConstant(instruction: Instruction): boolean {
  return instruction.kind === "value" && instruction.constant !== undefined && instruction.type !== "v128";
}

/** Zeros take one instruction to make, and loads stay put anyway. */
function needsPinning({ type, motion, op, constant }: Value): boolean {
  return type === "v128" && motion === "free" && !op.includes("load") && !Object.is(constant, 0);
}

class FunctionEncoder {
  readonly #source: WasmFunction;
  readonly #spare: Value | undefined;
  readonly #liveness: Liveness;
  readonly #bytes: number[] = [];
  readonly #loopInstructions = new Map<Opcode, number>();
  readonly #localTypes: WasmType[] = [];
  readonly #locals = new Map<Value | Cell, number>();
  readonly #spareLocals: Record<WasmType, number[]> = { i32: [], f32: [], f64: [], v128: [] };
  readonly #usesLeft = new Map<Value, number>();
  /** The values that are computed where they are used, with the height of each one's tree. */
  readonly #deferred = new Map<Value, number>();

  constructor(source: WasmFunction, spare: Value | undefined) {
    this.#spare = spare;
    this.#source = source;
    this.#liveness = livenessOf(source.root);
    for (const [index, parameter] of source.parameters.entries()) this.#locals.set(parameter, index);
  }

  encode(): EncodedFunction {
    this.#region(this.#source.root);
    const locals = list(this.#localTypes.map((type) => [1, typeCodes[type]]));
    const bytes = sized(locals.concat(this.#bytes, END));
    return { parameterCount: this.#source.parameters.length, bytes, loopInstructions: this.#loopInstructions };
  }

  #region(region: Region): void {
    for (const instruction of region.body) {
      if (this.#liveness.live.has(instruction) && !isScalarConstant(instruction))
        this.#instruction(instruction, region);
    }
    for (const instruction of region.body) if (instruction.kind === "value") this.#release(instruction);
  }

  #instruction(instruction: Instruction, region: Region): void {
    if (instruction.kind !== "value") for (const input of inputsOf(instruction)) this.#push(input);
    switch (instruction.kind) {
      case "value":
        this.#define(instruction);
        break;
      case "set":
        this.#bytes.push(LOCAL_SET, ...this.#localOf(instruction.cell));
        break;
      case "nest":
        this.#bytes.push(instruction.region.isLoop ? LOOP : BLOCK, NO_RESULT);
        this.#region(instruction.region);
        this.#bytes.push(END);
        break;
      case "if":
        this.#bytes.push(IF, NO_RESULT);
        this.#region(instruction.whenTrue);
        if (instruction.whenFalse.body.length > 0) this.#bytes.push(ELSE);
        this.#region(instruction.whenFalse);
        this.#bytes.push(END);
        break;
      case "branch":
        this.#bytes.push(instruction.condition ? BR_IF : BR, ...unsigned(region.depth - instruction.target.depth));
        break;
      case "call":
        this.#bytes.push(CALL, ...unsigned(instruction.callee));
    }
  }

  #define(value: Value): void {
    const uses = this.#liveness.uses.get(value) ?? [];
    const height = 1 + Math.max(0, ...value.args.map((arg) => this.#deferred.get(arg) ?? 0));
    const isUsedOnceHere = uses.length === 1 && uses[0] === value.region && height < MAX_TREE_HEIGHT;
    if (value.motion === "free" && isUsedOnceHere) {
      this.#deferred.set(value, height);
      return;
    }
    const isHoisted = uses.some(({ loops }) => loops > value.region.loops);
    if (isHoisted && this.#spare && needsPinning(value)) this.#pin(value, this.#spare);
    else this.#compute(value);
    if (uses.length > 0) this.#bytes.push(LOCAL_SET, ...this.#localOf(value));
    else if (!value.op.includes("store")) this.#bytes.push(DROP);
    // A value that a deeper loop reads must outlast that loop, and is released with its region.
    if (!isHoisted) this.#usesLeft.set(value, uses.length);
  }

  /** V8 sinks hoisted arithmetic and constants back into loops, but leaves a load where it is. */
  #pin(value: Value, spare: Value): void {
    const address = [LOCAL_GET, ...this.#localOf(spare)];
    this.#bytes.push(...address);
    this.#compute(value);
    this.#bytes.push(...opcodes["v128.store"].bytes, 0, 0, ...address, ...opcodes["v128.load"].bytes, 0, 0);
  }

  #compute(value: Value): void {
    for (const arg of value.args) this.#push(arg);
    if (value.op === "get" || value.op === "parameter") {
      this.#bytes.push(LOCAL_GET, ...this.#localOf(value.cell ?? value));
      return;
    }
    this.#bytes.push(...opcodes[value.op].bytes, ...value.immediates);
    if (value.region.loops > 0) this.#loopInstructions.set(value.op, (this.#loopInstructions.get(value.op) ?? 0) + 1);
  }

  #push(value: Value): void {
    if (this.#deferred.has(value) || isScalarConstant(value)) {
      this.#compute(value);
      return;
    }
    this.#bytes.push(LOCAL_GET, ...this.#localOf(value));
    const usesLeft = this.#usesLeft.get(value);
    if (usesLeft === 1) this.#release(value);
    else if (usesLeft) this.#usesLeft.set(value, usesLeft - 1);
  }

  #localOf(owner: Value | Cell): number[] {
    // A cell lives around loops, where a spare local may still be in use by an earlier instruction.
    const local =
      this.#locals.get(owner) ??
      ("op" in owner ? this.#spareLocals[owner.type].pop() : undefined) ??
      this.#source.parameters.length + this.#localTypes.push(owner.type) - 1;
    this.#locals.set(owner, local);
    return unsigned(local);
  }

  #release(value: Value): void {
    const local = this.#locals.get(value);
    if (local === undefined) return;
    this.#locals.delete(value);
    this.#spareLocals[value.type].push(local);
  }
}
