// Writes the kernel of a group: the members' bodies one after another, over shared buffers, views and registers.

import * as ir from "../../ir/build.ts";
import type {
  BufferMemory,
  Expr,
  Kernel,
  Load,
  Operand,
  Param,
  Place,
  Statement,
  Store,
  Variable,
  View,
} from "../../ir/nodes.ts";
import { mapExpressions, mapOperands, mapPlace, rewriteStatements } from "../../ir/walk.ts";
import { asStored } from "../as-stored.ts";
import { freshCopy } from "../fresh-copy.ts";
import { TEMPORARY } from "../simplify/number-values.ts";
import { NO_CELL } from "./member.ts";
import type { Routing } from "./routing.ts";
import type { Wiring } from "./wiring.ts";

/** Which member supplies something, and from which of its own slots. */
export interface Origin {
  readonly member: number;
  readonly slot: number;
}

export interface Composition {
  readonly kernel: Kernel;
  /** For each of the kernel's params, and each of its views. */
  readonly args: readonly Origin[];
  readonly views: readonly Origin[];
  /** The group's number for each of the kernel's buffers. */
  readonly sources: readonly number[];
}

/** `dead` holds the numbers of the written sources that nothing after the group can see. */
export function compose(members: readonly Wiring[], routing: Routing, dead: ReadonlySet<number>): Composition {
  const shared = new SharedNames();
  const kernels = members.map(({ outline }) => outline.kernel);
  const { rank, checks } = kernels[0]!;
  const bodies = members.flatMap((wiring, member): Statement[] => {
    const body = freshCopy(new MemberWriter(wiring, member, shared, routing, dead).write());
    return checks ? [{ kind: "block", label: { name: kernels[member]!.name }, body, part: member }] : body;
  });
  const registers = [...shared.registers.values()].map(
    (variable): Statement => ({ kind: "declare", variable, value: ir.constant(variable.type, 0) }),
  );
  const distinct = [...new Set(kernels)];
  const kernel: Kernel = {
    name: [...new Set(distinct.map(({ name }) => name))].join(" + "),
    sourceText: distinct.map(({ sourceText }) => sourceText).join("\n\n"),
    rank,
    tile: undefined,
    checks,
    params: [...shared.params.keys()],
    buffers: [...shared.buffers.values()],
    scratch: distinct.flatMap(({ scratch }) => scratch),
    views: [...shared.views.keys()],
    textures: [],
    body: [...registers, ...bodies],
  };
  return {
    kernel,
    args: [...shared.params.values()],
    views: [...shared.views.values()],
    sources: [...shared.buffers.keys()],
  };
}

/** Each is made when it is first needed, so the kernel has none to spare. */
class SharedNames {
  readonly params = new Map<Param, Origin>();
  readonly views = new Map<View, Origin>();
  readonly viewsByNumber = new Map<number, View>();
  readonly buffers = new Map<number, BufferMemory>();
  readonly registers = new Map<number, Variable>();
}

class MemberWriter {
  readonly #wiring: Wiring;
  readonly #member: number;
  readonly #shared: SharedNames;
  readonly #routing: Routing;
  readonly #dead: ReadonlySet<number>;
  readonly #params = new Map<Param, Operand>();
  readonly #views = new Map<View, View>();

  constructor(wiring: Wiring, member: number, shared: SharedNames, routing: Routing, dead: ReadonlySet<number>) {
    this.#wiring = wiring;
    this.#member = member;
    this.#shared = shared;
    this.#routing = routing;
    this.#dead = dead;
  }

  write(): Statement[] {
    const { kernel } = this.#wiring.outline;
    // A fault names the view as its own member did.
    if (!kernel.checks) for (const [at, view] of kernel.views.entries()) this.#adopt(view, this.#wiring.views[at]!);
    return rewriteStatements(kernel.body, (statement) => this.#statement(statement));
  }

  /** Uses an earlier member's view, and its extents, in place of an equal one. */
  #adopt(view: View, number: number): void {
    const earlier = this.#shared.viewsByNumber.get(number);
    if (!earlier) return;
    this.#views.set(view, earlier);
    for (const [axis, extent] of view.extents.entries()) {
      if (extent.kind === "param") this.#params.set(extent, earlier.extents[axis]!);
    }
  }

  #statement(statement: Statement): Statement | Statement[] {
    if (statement.kind === "store") return this.#store(statement);
    if (statement.kind !== "atomic") return mapExpressions(statement, this.#expression);
    const { place, result } = statement;
    if (!this.#isReached(place)) {
      return result ? { kind: "declare", variable: result, value: ir.constant(result.type, 0) } : [];
    }
    return mapExpressions({ ...statement, place: { ...place, view: this.#view(place.view) } }, this.#expression);
  }

  #store({ place, value }: Store): Statement[] {
    const source = this.#sourceOf(place);
    const isDead = source !== undefined && this.#dead.has(source);
    const cell = this.#cellOf(place);
    if (!this.#isReached(place)) return [];
    if (cell === NO_CELL) {
      const isElided = isDead && !this.#routing.loaded.has(source);
      return isElided ? [] : [{ kind: "store", place: this.#place(place), value: this.#expression(value) }];
    }

    const stored: Variable = { kind: "variable", type: value.type, name: TEMPORARY, mutable: false };
    const register = this.#register(cell, place);
    const contents = ir.select(this.#guardsHold(place), asStored(stored, place.storage), register);
    const needsStore = this.#routing.needsStore(cell, this.#member, isDead);
    return [
      { kind: "declare", variable: stored, value: this.#expression(value) },
      ...(needsStore ? [{ kind: "store", place: this.#place(place), value: stored } as const] : []),
      { kind: "assign", variable: register, value: contents },
    ];
  }

  #load(load: Load): Expr {
    const { place, type } = load;
    if (!this.#isReached(place)) return ir.constant(type, 0);
    const cell = this.#cellOf(place);
    const isInRegister =
      cell !== NO_CELL &&
      (!this.#wiring.outline.places!.get(place)!.seesEarlierValue || this.#routing.isSetBefore(cell, this.#member));
    return isInRegister
      ? ir.select(this.#guardsHold(place), this.#register(cell, place), 0)
      : { ...load, place: this.#place(place) };
  }

  readonly #expression = (expr: Expr): Expr => {
    if (expr.kind === "param") return this.#operand(expr);
    return expr.kind === "load" ? this.#load(expr) : mapOperands(expr, this.#expression);
  };

  #place(place: Place): Place {
    return mapPlace({ ...place, view: this.#view(place.view) }, this.#expression);
  }

  #guardsHold({ guards }: Place): Expr {
    return this.#expression(ir.guardsHold(guards));
  }

  #isReached(place: Place): boolean {
    return place.view.memory.kind !== "buffer" || (this.#wiring.outline.places?.has(place) ?? true);
  }

  #sourceOf({ view: { memory } }: Place): number | undefined {
    return memory.kind === "buffer" ? this.#wiring.sources[memory.slot] : undefined;
  }

  /** The group's number for the place's cell, if that has a register. */
  #cellOf(place: Place): number {
    const { outline, cells } = this.#wiring;
    const cell = cells[outline.places?.get(place)?.cell ?? NO_CELL] ?? NO_CELL;
    return this.#routing.hasRegister(this.#sourceOf(place)!, cell) ? cell : NO_CELL;
  }

  #register(cell: number, { view, storage }: Place): Variable {
    const type = ir.loadedType(storage);
    return getOrAdd(this.#shared.registers, cell, () => ({ kind: "variable", type, name: view.name, mutable: true }));
  }

  #operand(operand: Operand): Operand {
    if (operand.kind === "constant") return operand;
    return getOrAdd(this.#params, operand, () => {
      const param = { ...operand, slot: this.#shared.params.size };
      this.#shared.params.set(param, { member: this.#member, slot: operand.slot });
      return param;
    });
  }

  #view(view: View): View {
    return getOrAdd(this.#views, view, () => {
      const copy = {
        ...view,
        memory: view.memory.kind === "buffer" ? this.#buffer(view.memory) : view.memory,
        origin: this.#operand(view.origin),
        extents: view.extents.map((extent) => this.#operand(extent)),
        strides: view.strides.map((stride) => this.#operand(stride)),
      };
      const slot = this.#wiring.outline.kernel.views.indexOf(view);
      if (slot < 0) return copy;
      this.#shared.views.set(copy, { member: this.#member, slot });
      this.#shared.viewsByNumber.set(this.#wiring.views[slot]!, copy);
      return copy;
    });
  }

  #buffer(memory: BufferMemory): BufferMemory {
    const { buffers } = this.#shared;
    return getOrAdd(buffers, this.#wiring.sources[memory.slot]!, () => ({ ...memory, slot: buffers.size }));
  }
}

function getOrAdd<Key, Value>(map: Map<Key, Value>, key: Key, make: () => Value): Value {
  if (!map.has(key)) map.set(key, make());
  return map.get(key)!;
}
