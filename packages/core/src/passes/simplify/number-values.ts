// Value numbering, in one forward walk.
//
// Every operation is given a variable of its own, so that operands are always stable leaves and two
// operations are equal when their operands are. A mutable variable stands for the leaf last assigned
// to it, and a load is keyed by how often its memory has changed. That one scheme folds constants,
// propagates copies, shares common subexpressions and forwards stores to loads. Branches and short
// loops whose conditions turn out constant are resolved on the way.

import { type Changeable, changesSeenIn, changesWithin } from "../../analysis/changes.ts";
import { isStable } from "../../ir/block-builder.ts";
import * as ir from "../../ir/build.ts";
import type { Operation } from "../../ir/evaluate.ts";
import type { Atomic, Expr, For, Guard, If, Load, Memory, Place, Statement, Store, Variable } from "../../ir/nodes.ts";
import { mapBodies, mapExpressions, mapOperands, mapPlace, operandsOf } from "../../ir/walk.ts";
import { asStored } from "../as-stored.ts";
import { fold, isCommutative } from "./fold.ts";
import { ScopedMap } from "./scoped-map.ts";
import { unroll } from "./unroll.ts";

/** The name of a variable that the source did not have. */
export const TEMPORARY = "tmp";

/** How many nodes unrolling may add to a kernel. */
const UNROLLING_BUDGET = 12_000;

export interface Numbered {
  readonly body: readonly Statement[];
  /** Whether a branch or a loop went away, so that another round may find more. */
  readonly isReshaped: boolean;
}

export function numberValues(body: readonly Statement[]): Numbered {
  const numbering = new ValueNumbering();
  return { body: numbering.nested(body), isReshaped: numbering.isReshaped };
}

/** A list of statements being written, from which a write is struck when the next one hides it. */
class Output {
  readonly #statements: (Statement | undefined)[] = [];
  /** The writes that nothing has been able to see yet, by target and by the key of the place in it. */
  readonly #unseen = new Map<Variable | Memory, Map<string, number>>();

  get isEnded(): boolean {
    return this.#statements.at(-1)?.kind === "break";
  }

  add(statement: Statement): void {
    if (statement.kind !== "declare") this.#unseen.clear();
    else if (statement.value.kind === "load") this.#unseen.delete(statement.value.place.view.memory);
    this.#statements.push(statement);
  }

  addWrite(statement: Statement, target: Variable | Memory, key = ""): void {
    const writes = this.#unseen.get(target) ?? new Map<string, number>();
    if (writes.has(key)) this.#statements[writes.get(key)!] = undefined;
    this.#unseen.set(target, writes.set(key, this.#statements.push(statement) - 1));
  }

  finish(): Statement[] {
    return this.#statements.filter((statement) => statement !== undefined);
  }
}

class ValueNumbering {
  isReshaped = false;
  #output = new Output();
  #budget = UNROLLING_BUDGET;
  #clock = 0;
  readonly #ids = new Map<object, number>();
  readonly #definitions = new Map<Expr, Expr>();
  readonly #available = new ScopedMap<string, Expr>();
  readonly #contents = new ScopedMap<Variable, Expr>();
  readonly #versions = new ScopedMap<Changeable, number>();

  nested(body: readonly Statement[]): Statement[] {
    const outer = this.#output;
    const inner = new Output();
    this.#output = inner;
    this.#available.scope(() => this.#contents.scope(() => this.#versions.scope(() => this.#statements(body))));
    this.#output = outer;
    return inner.finish();
  }

  #statements(body: readonly Statement[]): void {
    for (const statement of body) if (!this.#output.isEnded) this.#statement(statement);
  }

  #statement(statement: Statement): void {
    switch (statement.kind) {
      case "declare":
      case "assign": {
        const { variable } = statement;
        const value = this.#leaf(statement.value, variable.mutable ? undefined : variable);
        if (statement.kind === "assign") this.#output.addWrite({ ...statement, value }, variable);
        else if (variable.mutable) this.#output.add({ ...statement, value });
        this.#contents.set(variable, value);
        break;
      }
      case "store":
        this.#store(statement);
        break;
      case "atomic":
        this.#atomic(statement);
        break;
      case "if":
        this.#if(statement);
        break;
      case "for":
        this.#for(statement);
        break;
      case "block":
      case "loop":
        this.#compound(statement, statement);
        break;
      case "barrier":
        this.#change("barrier");
        this.#output.add(statement);
        break;
      case "break":
      case "report":
      case "textureRead":
      case "textureWrite":
        this.#output.add(mapExpressions(statement, this.#leafOf));
        break;
    }
  }

  #store(store: Store): void {
    const value = this.#leaf(store.value);
    const place = this.#place(store.place);
    if (!place) return;
    this.#output.addWrite({ ...store, place, value }, place.view.memory, this.#keyOfPlace(place));
    this.#change(place.view.memory);
    if (place.guards.length > 0) return;
    this.#available.set(this.#keyOfLoad(place), this.#leaf(asStored(value, place.storage)));
  }

  #atomic(atomic: Atomic): void {
    const { result, expected } = atomic;
    const operands = { value: this.#leaf(atomic.value), expected: expected && this.#leaf(expected) };
    const place = this.#place(atomic.place);
    if (place) {
      this.#output.add({ ...atomic, ...operands, place });
      this.#change(place.view.memory);
    } else if (result) {
      this.#contents.set(result, ir.constant(result.type, 0));
    }
  }

  #if(branch: If): void {
    const condition = this.#leaf(branch.condition);
    if (condition.kind === "constant") this.#replaceWith(condition.value ? branch.whenTrue : branch.whenFalse);
    else this.#compound(branch, { ...branch, condition });
  }

  #for(original: For): void {
    const loop = { ...original, from: this.#leaf(original.from), to: this.#leaf(original.to) };
    const unrolled = unroll(loop, this.#budget);
    this.#budget -= unrolled?.size ?? 0;
    if (unrolled) this.#replaceWith(unrolled.body);
    else this.#compound(original, loop);
  }

  #replaceWith(body: readonly Statement[]): void {
    this.isReshaped = true;
    this.#statements(body);
  }

  /** `header` is `original` with its own expressions numbered. */
  #compound(original: Statement, header: Statement): void {
    const changes = changesWithin(original);
    const forget = () => {
      for (const target of changes) this.#change(target);
    };
    if (header.kind === "loop" || header.kind === "for") forget();
    this.#output.add(mapBodies(header, (body) => this.nested(body)));
    forget();
  }

  #change(target: Changeable): void {
    if (target !== "barrier" && target.kind === "variable") this.#contents.set(target, undefined);
    else this.#versions.set(target, ++this.#clock);
  }

  readonly #leafOf = (expr: Expr): Expr => this.#leaf(expr);

  /** A stable leaf with the value of `expr`. If that has to be computed, `holder` is declared for it. */
  #leaf(expr: Expr, holder?: Variable): Expr {
    if (expr.kind === "variable") return this.#read(expr, holder);
    if (expr.kind === "load") return this.#load(expr, holder);
    if (isStable(expr)) return expr;

    const operation = mapOperands(expr, this.#leafOf) as Operation;
    const folded = fold(operation, this.#definitionOf);
    return folded ? this.#leaf(folded, holder) : this.#share(this.#keyOfOperation(operation), operation, holder);
  }

  readonly #definitionOf = (expr: Expr): Expr => this.#definitions.get(expr) ?? expr;

  #read(variable: Variable, holder: Variable | undefined): Expr {
    const known = this.#contents.get(variable);
    if (known || !variable.mutable) return known ?? variable;
    const snapshot = this.#declare(variable, holder);
    this.#contents.set(variable, snapshot);
    return snapshot;
  }

  #load(load: Load, holder: Variable | undefined): Expr {
    const place = this.#place(load.place);
    if (!place) return ir.constant(load.type, 0);
    if (load.steersBarrier) return this.#declare({ ...load, place }, holder);
    return this.#share(this.#keyOfLoad(place), { ...load, place }, holder);
  }

  /** The place over leaves and without needless guards, or nothing if a guard always fails. */
  #place(original: Place): Place | undefined {
    const place = mapPlace(original, this.#leafOf);
    const guards = new Map<string, Guard>();
    for (const guard of place.guards) {
      const { index, extent } = guard;
      if (index.kind !== "constant" || extent.kind !== "constant") guards.set(this.#keyOf([index, extent]), guard);
      else if (index.value < 0 || index.value >= extent.value) return undefined;
    }
    return { ...place, guards: [...guards.values()] };
  }

  #share(key: string, value: Expr, holder: Variable | undefined): Expr {
    const known = this.#available.get(key);
    if (known) return known;
    const variable = this.#declare(value, holder);
    this.#available.set(key, variable);
    this.#definitions.set(variable, value);
    return variable;
  }

  #declare(value: Expr, holder: Variable | undefined): Variable {
    const variable = holder ?? { kind: "variable", type: value.type, name: TEMPORARY, mutable: false };
    this.#output.add({ kind: "declare", variable, value });
    return variable;
  }

  #keyOfOperation(expr: Operation): string {
    const detail = "op" in expr ? expr.op : "half" in expr ? expr.half : "callee" in expr ? expr.callee.name : "";
    const operands = operandsOf(expr).map((operand) => this.#keyOfLeaf(operand));
    return `${expr.kind} ${detail} ${expr.type} ${isCommutative(expr) ? operands.sort() : operands}`;
  }

  #keyOfLoad(place: Place): string {
    return `${this.#keyOfPlace(place)} ${changesSeenIn(place.view.memory).map((seen) => this.#versions.get(seen))}`;
  }

  #keyOfPlace({ view, storage, offset, indices, guards }: Place): string {
    const bounds = guards.flatMap(({ index, extent }) => [index, extent]);
    return `${this.#idOf(view)} ${storage} ${this.#keyOf([offset, ...indices, ...bounds])}`;
  }

  #keyOf(leaves: readonly Expr[]): string {
    return leaves.map((leaf) => this.#keyOfLeaf(leaf)).join();
  }

  #keyOfLeaf(leaf: Expr): string {
    if (leaf.kind === "constant") return `${leaf.type}:${Object.is(leaf.value, -0) ? "-0" : leaf.value}`;
    return leaf.kind === "coordinate" ? leaf.of + leaf.axis : `#${this.#idOf(leaf)}`;
  }

  #idOf(node: object): number {
    if (!this.#ids.has(node)) this.#ids.set(node, this.#ids.size);
    return this.#ids.get(node)!;
  }
}
