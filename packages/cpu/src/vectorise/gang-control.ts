// Runs statements for a gang. Control flow that all of its threads share is ordinary branching.
// Where they part, both sides run under masks: a `break` takes threads out of the mask until the
// end of their label, and code is skipped once the mask is empty. So no loop starts or repeats
// without a running thread.

import {
  type Block,
  forEachExpression,
  forEachStatement,
  type If,
  type Label,
  type Loop,
  type Place,
  type Statement,
} from "@ampflow/core/internal";
import type { Divergence } from "../analysis/divergence.ts";
import { workloadOf } from "../analysis/workload.ts";
import type { Assembler } from "../wasm/assembler.ts";
import type { Cell, Region } from "../wasm/code.ts";
import { type GangContext, GangValues } from "./gang-values.ts";
import { laneOf, vectorOf } from "./lanes.ts";
import { anyOf, intersect, type Mask, noneOf, unite, without } from "./masks.ts";
import type { Variables } from "./variables.ts";

/** A side of an `if` with no gather and no more operations than this costs less to run than to test and skip. */
const CHEAP_OPERATIONS = 12;

export interface ControlContext extends GangContext {
  /** Whether an innermost loop may run long enough to need a way of stopping it. Outer loops always have one. */
  readonly hasLongLoops: boolean;
  /** Emits the phase that an empty block stands for, if it does stand for one. */
  readonly phase?: (label: Label, outer: Variables) => void;
}

interface Target {
  readonly end: Region;
  /** The threads that have left, where those are not simply the ones that came in. */
  readonly left: readonly Cell[] | undefined;
}

export class GangControl {
  readonly #context: ControlContext;
  readonly #asm: Assembler;
  readonly #divergence: Divergence;
  readonly #values: GangValues;
  readonly #targets = new Map<Label, Target>();
  readonly #empty: Mask;
  readonly #scattered: ReadonlySet<Place>;

  constructor(context: ControlContext) {
    const { gang, accesses } = context.arrangement;
    this.#context = context;
    this.#asm = context.frame.asm;
    this.#divergence = context.arrangement.divergence;
    this.#values = new GangValues(context);
    this.#empty = new Array(gang.vectors * gang.rows).fill(this.#asm.code.repeated("i32", 0));
    this.#scattered = new Set(accesses.filter(({ pattern }) => pattern === "scattered").map(({ place }) => place));
  }

  run(mask?: Mask): void {
    const { body } = this.#context.arrangement;
    this.#statements(body, mask ?? this.#empty.map(() => this.#asm.code.repeated("i32", -1)), undefined);
  }

  /** Gives the threads that reach the end. If none is left on the way, it jumps to `exit`. */
  #statements(body: readonly Statement[], entering: Mask, exit: Region | undefined): Mask {
    let mask = entering;
    for (const statement of body) {
      if (!["declare", "assign", "store"].includes(statement.kind)) this.#values.flush();
      mask = this.#statement(statement, mask);
      if (exit && this.#divergence.losesThreads(statement)) this.#asm.code.branch(exit, noneOf(this.#asm, mask));
      if (statement.kind === "break") break;
    }
    this.#values.flush();
    return mask;
  }

  #statement(statement: Statement, mask: Mask): Mask {
    const values = this.#values;
    switch (statement.kind) {
      case "declare":
        values.variables.declare(statement.variable, values.evaluate(statement.value, mask));
        return mask;
      case "assign":
        values.assign(statement, mask);
        return mask;
      case "store":
        values.store(statement, mask);
        return mask;
      case "atomic":
        values.atomic(statement, mask);
        return mask;
      case "if":
        return this.#divergence.isMasked(statement) ? this.#maskedIf(statement, mask) : this.#sharedIf(statement, mask);
      case "block":
      case "loop":
        return this.#labelled(statement, mask);
      case "break": {
        const { end, left } = this.#targets.get(statement.label)!;
        this.#admit(left, mask);
        if (!this.#divergence.isMasked(statement)) this.#asm.code.branch(end);
        return this.#empty;
      }
      case "report":
        return mask;
      case "for":
      case "barrier":
      case "textureRead":
      case "textureWrite":
        throw new TypeError(`A ${statement.kind} statement was not lowered`);
    }
  }

  #sharedIf(statement: If, mask: Mask): Mask {
    const condition = laneOf(this.#asm, this.#values.evaluate(statement.condition, mask)[0]!, "bool", 0);
    const out = this.#survivorsOf(statement);
    const side = (body: readonly Statement[]) => (end: Region) => this.#hold(out, this.#statements(body, mask, end));
    this.#asm.code.if(condition, side(statement.whenTrue), side(statement.whenFalse));
    return this.#read(out) ?? mask;
  }

  #maskedIf(statement: If, mask: Mask): Mask {
    const asm = this.#asm;
    const condition = this.#values.evaluate(statement.condition, mask).map((lanes) => vectorOf(asm, lanes, "bool"));
    const side = (body: readonly Statement[], choose: typeof intersect): Mask => {
      const chosen = mask.map((running, n) => choose(asm, running, condition[n]!));
      if (this.#isCheap(body)) return this.#statements(body, chosen, undefined);
      const out = this.#survivorsOf(statement);
      asm.code.if(anyOf(asm, chosen), (end) => this.#hold(out, this.#statements(body, chosen, end)));
      return this.#read(out) ?? chosen;
    };
    const [first, second] = [side(statement.whenTrue, intersect), side(statement.whenFalse, without)];
    return this.#divergence.losesThreads(statement) ? first.map((lanes, n) => unite(asm, lanes, second[n]!)) : mask;
  }

  #isCheap(body: readonly Statement[]): boolean {
    const { operations, loops } = workloadOf(body);
    if (operations > CHEAP_OPERATIONS || loops.length > 0) return false;
    let gathers = false;
    forEachExpression(body, (expr) => {
      gathers ||= expr.kind === "load" && this.#scattered.has(expr.place);
    });
    return !gathers;
  }

  #labelled(statement: Block | Loop, mask: Mask): Mask {
    const left = this.#survivorsOf(statement);
    this.#context.phase?.(statement.label, this.#values.variables);
    this.#asm.code.block((end) => {
      this.#targets.set(statement.label, { end, left });
      if (statement.kind === "loop") this.#repeat(statement, mask, end);
      else this.#admit(left, this.#statements(statement.body, mask, end));
    });
    return this.#read(left) ?? mask;
  }

  #repeat(loop: Loop, mask: Mask, end: Region): void {
    const { code } = this.#asm;
    const running = this.#divergence.isMasked(loop) ? mask.map((lanes) => code.cell(lanes)) : undefined;
    let mayRunLong = this.#context.hasLongLoops;
    forEachStatement(loop.body, ({ kind }) => {
      mayRunLong ||= kind === "loop";
    });
    code.loop((start) => {
      if (mayRunLong) this.#context.frame.returnIfStopped();
      this.#hold(running, this.#statements(loop.body, this.#read(running) ?? mask, end));
      code.branch(start);
    });
  }

  /** Empty cells for the threads that come out of `statement`, unless all will. */
  #survivorsOf(statement: Statement): Cell[] | undefined {
    return this.#divergence.losesThreads(statement) ? this.#empty.map((none) => this.#asm.code.cell(none)) : undefined;
  }

  #read(cells: readonly Cell[] | undefined): Mask | undefined {
    return cells?.map((cell) => this.#asm.code.get(cell));
  }

  #hold(cells: readonly Cell[] | undefined, mask: Mask): void {
    for (const [n, cell] of cells?.entries() ?? []) this.#asm.code.set(cell, mask[n]!);
  }

  #admit(cells: readonly Cell[] | undefined, mask: Mask): void {
    this.#hold(cells, this.#read(cells)?.map((lanes, n) => unite(this.#asm, lanes, mask[n]!)) ?? []);
  }
}
