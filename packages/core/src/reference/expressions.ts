// Turns IR expressions and places into closures over one dispatch's arguments and memory.

import { storageBytes } from "../elements/element-type.ts";
import { addressOf, guardsHold } from "../ir/build.ts";
import { fitTo, meaningOf, type Operation } from "../ir/evaluate.ts";
import type { Expr, Kernel, Place, Site, Variable } from "../ir/nodes.ts";
import { operandsOf } from "../ir/walk.ts";
import { formatShape } from "../shapes/extent.ts";
import type { CheckedMemory } from "./checked-memory.ts";
import { kernelFault } from "./fault.ts";
import type { AccessKind } from "./race-detector.ts";
import type { Thread, ThreadGrid } from "./thread.ts";

export type Evaluator = (thread: Thread) => number;

/** Applies `update` to the place, if given, and returns its earlier value. */
export type PlaceAccess = (thread: Thread, update?: (earlier: number) => number) => number;

export class Expressions {
  readonly #kernel: Kernel;
  readonly #args: readonly number[];
  readonly #grid: ThreadGrid;
  readonly #memory: CheckedMemory;
  readonly #slots = new Map<Variable, number>();

  constructor(kernel: Kernel, args: readonly number[], grid: ThreadGrid, memory: CheckedMemory) {
    this.#kernel = kernel;
    this.#args = args;
    this.#grid = grid;
    this.#memory = memory;
  }

  get variableCount(): number {
    return this.#slots.size;
  }

  /** Where a variable lives in `Thread.variables`. */
  slotOf(variable: Variable): number {
    if (!this.#slots.has(variable)) this.#slots.set(variable, this.#slots.size);
    return this.#slots.get(variable)!;
  }

  evaluator(expr: Expr): Evaluator {
    switch (expr.kind) {
      case "constant":
        return always(expr.value);
      case "param":
        return always(fitTo[expr.type](this.#args[expr.slot]!));
      case "variable": {
        const slot = this.slotOf(expr);
        return (thread) => thread.variables[slot]!;
      }
      case "coordinate": {
        const { of, axis } = expr;
        return of === "extent" ? always(this.#grid.extent[axis]!) : (thread) => thread[of][axis]!;
      }
      case "load":
        return this.access(expr.place, "read");
      default:
        return this.#operation(expr);
    }
  }

  access(place: Place, kind: AccessKind): PlaceAccess {
    const inBounds = this.evaluator(guardsHold(place.guards));
    const address = this.evaluator(addressOf(place));
    const size = storageBytes[place.storage];
    const accessor = this.#memory.accessor(place, kind, (thread) => this.#describeElement(place, thread));
    return (thread, update) => {
      if (!inBounds(thread)) throw this.#outOfBounds(place, kind, thread);
      return accessor(thread, (address(thread) >>> 0) * size, update);
    };
  }

  fault(problem: string, thread: Thread, site: Site | undefined): Error {
    return kernelFault(this.#kernel.name, problem, { action: `in ${this.#grid.describe(thread.id)}`, site });
  }

  #operation(expr: Operation): Evaluator {
    const operands = operandsOf(expr).map((operand) => this.evaluator(operand));
    const [a, b, c] = operands as [Evaluator, Evaluator, Evaluator];
    // An operand that the user's `?:`, `&&` or `||` skips must not be reported.
    if (expr.kind === "select") return (thread) => (a(thread) ? b(thread) : c(thread));
    if (expr.kind === "binary" && expr.type === "bool") {
      if (expr.op === "and") return (thread) => a(thread) && b(thread);
      if (expr.op === "or") return (thread) => a(thread) || b(thread);
    }
    const apply = meaningOf(expr);
    if (operands.length === 1) return (thread) => apply(a(thread));
    if (operands.length === 2) return (thread) => apply(a(thread), b(thread));
    return (thread) => apply(...operands.map((operand) => operand(thread)));
  }

  #values(exprs: readonly Expr[], thread: Thread): number[] {
    return exprs.map((expr) => this.evaluator(expr)(thread));
  }

  #describeElement({ view, indices }: Place, thread: Thread): string {
    return (
      view.name +
      this.#values(indices, thread)
        .map((index) => `[${index}]`)
        .join("")
    );
  }

  #outOfBounds(place: Place, kind: AccessKind, thread: Thread): Error {
    const indices = this.#values(place.indices, thread);
    const extents = this.#values(place.view.extents, thread);
    const isInsideView = indices.every((index, axis) => index >= 0 && index < extents[axis]!);
    const bounds = isInsideView ? "the part of it that was indexed" : `its extent ${formatShape(extents)}`;
    const element = this.#describeElement(place, thread);
    const problem = `out-of-bounds ${kind === "read" ? "read of" : "write to"} ${element}, outside ${bounds}.`;
    return this.fault(problem, thread, place.site);
  }
}

function always(value: number): Evaluator {
  return () => value;
}
