// Checks that all threads of a tile reach each barrier together.
//
// Every value, and every point in the control flow, is a node of a graph whose edges say "depends on".
// A barrier is sound unless a path leads from it to something that differs between threads. A variable
// is one node wherever it is assigned, which is coarser than WGSL's analysis, so what passes here
// passes there. Tile memory counts as uniform where all threads read one cell and none can have
// written since a barrier; such loads are marked, because WGSL has to be told about them.

import type { Barrier, Expr, Label, Load, Memory, Statement, Variable } from "../../ir/nodes.ts";
import { declaredBy, expressionsOf, forEachStatement, operandsOf } from "../../ir/walk.ts";
import { compileError, type Trace } from "../syntax/diagnostic.ts";

interface Node {
  readonly dependencies: Node[];
  /** Why it differs between threads, if it does so by itself. */
  readonly variation?: string | undefined;
  readonly load?: Load;
}

/** What holds at a point of the kernel. */
interface State {
  readonly control: Node;
  /** The tile memories that may have been written since the last barrier. */
  readonly written: ReadonlySet<Memory>;
}

interface Jump extends State {
  readonly label: Label;
}

type Loop = Extract<Statement, { kind: "for" | "loop" }>;

const START: State = { control: { dependencies: [] }, written: new Set() };

export function checkUniformity(body: readonly Statement[], traces: ReadonlyMap<Barrier, Trace>): void {
  if (traces.size === 0) return;
  const graph = new Graph(new Map());
  graph.walk(body, START);

  const reached = new Set<Node>();
  for (const [barrier, control] of graph.barriers) {
    const pending = [control];
    for (const node of pending) {
      if (reached.has(node)) continue;
      reached.add(node);
      if (node.variation) throw compileError(divergence(node.variation), traces.get(barrier)!);
      if (node.load) Object.assign(node.load, { steersBarrier: true });
      for (const next of node.dependencies) pending.push(next);
    }
  }
}

function divergence(variation: string): string {
  return (
    `All threads of a tile must reach this barrier together, but whether it runs depends on ${variation}. ` +
    "Put the condition around the work only, with no `return`, `break` or `continue` that skips the barrier. " +
    "A barrier may depend on literals, captured numbers, the tile index, and tile memory read just after another barrier."
  );
}

class Graph {
  readonly barriers = new Map<Barrier, Node>();
  readonly #variables = new Map<Variable, Node>();
  /** The jumps so far whose targets are still open. */
  #jumps: Jump[] = [];
  readonly #carried: Map<Loop, ReadonlySet<Memory>>;

  constructor(carried: Map<Loop, ReadonlySet<Memory>>) {
    this.#carried = carried;
  }

  walk(statements: readonly Statement[], entry: State): State {
    let state = entry;
    for (const statement of statements) {
      const earlier = this.#jumps.length;
      const written = this.#statement(statement, state);
      const exits = this.#jumps.slice(earlier).map(({ control }) => control);
      const control = exits.length > 0 ? { dependencies: [state.control, ...exits] } : state.control;
      state = { control, written };
    }
    return state;
  }

  /** Returns what may have been written after the statement. */
  #statement(statement: Statement, state: State): ReadonlySet<Memory> {
    const inputs = expressionsOf(statement).map((expr) => this.#value(expr, state));
    const steered = { ...state, control: { dependencies: [state.control, ...inputs] } };
    switch (statement.kind) {
      case "declare":
        this.#variable(statement.variable).dependencies.push(...inputs);
        return state.written;
      case "assign":
        this.#variable(statement.variable).dependencies.push(steered.control);
        return state.written;
      case "store":
      case "atomic":
      case "textureRead": {
        const variation = statement.kind === "atomic" ? "the result of an atomic operation" : "a texel";
        for (const result of declaredBy(statement))
          this.#variable(result).dependencies.push({ dependencies: [], variation });
        return new Set([...state.written, ...writtenBy([statement])]);
      }
      case "barrier":
        this.barriers.set(statement, state.control);
        return statement.fence === "global" ? state.written : new Set();
      case "break":
        this.#jumps.push({ ...state, label: statement.label });
        return new Set();
      case "if":
        return new Set(
          [statement.whenTrue, statement.whenFalse].flatMap((arm) => [...this.walk(arm, steered).written]),
        );
      case "block":
        return this.#close(statement.label, this.walk(statement.body, state).written);
      case "for":
      case "loop":
        return this.#loop(statement, steered);
      case "report":
      case "textureWrite":
        return state.written;
    }
  }

  #loop(loop: Loop, { control, written }: State): ReadonlySet<Memory> {
    const head: Node = { dependencies: [control] };
    if (loop.kind === "for") this.#variable(loop.counter).dependencies.push(head);
    const atHead = new Set([...written, ...this.#carriedBy(loop)]);
    const end = this.walk(loop.body, { control: head, written: atHead });
    head.dependencies.push(end.control);
    return this.#close(loop.label, loop.kind === "for" ? atHead : new Set());
  }

  /** What a turn may write after its last barrier, and so carries into the next. A walk of its own finds that, once. */
  #carriedBy(loop: Loop): ReadonlySet<Memory> {
    const carried = this.#carried.get(loop) ?? new Graph(this.#carried).walk(loop.body, START).written;
    this.#carried.set(loop, carried);
    return carried;
  }

  /** Threads come together again at the end of a block or a loop. */
  #close(label: Label, written: ReadonlySet<Memory>): ReadonlySet<Memory> {
    const arriving = this.#jumps.filter((jump) => jump.label === label);
    this.#jumps = this.#jumps.filter((jump) => jump.label !== label);
    return new Set([...written, ...arriving.flatMap((jump) => [...jump.written])]);
  }

  #variable(variable: Variable): Node {
    if (!this.#variables.has(variable)) this.#variables.set(variable, { dependencies: [] });
    return this.#variables.get(variable)!;
  }

  #value(expr: Expr, state: State): Node {
    if (expr.kind === "variable") return this.#variable(expr);
    const dependencies = operandsOf(expr).map((operand) => this.#value(operand, state));
    if (expr.kind === "coordinate" && (expr.of === "global" || expr.of === "local")) {
      return { dependencies, variation: `the thread's ${expr.of} index` };
    }
    if (expr.kind !== "load") return { dependencies };
    const { name, memory } = expr.place.view;
    if (memory.kind !== "tile") {
      return { dependencies, variation: `an element of ${memory.kind === "local" ? "a local array" : `\`${name}\``}` };
    }
    const variation = state.written.has(memory)
      ? `\`${name}\`, which may have been written since the last barrier`
      : undefined;
    return { dependencies: [...dependencies, state.control], variation, load: expr };
  }
}

function writtenBy(statements: readonly Statement[]): Memory[] {
  const memories: Memory[] = [];
  forEachStatement(statements, (statement) => {
    const isWrite = statement.kind === "store" || statement.kind === "atomic";
    if (isWrite && statement.place.view.memory.kind === "tile") memories.push(statement.place.view.memory);
  });
  return memories;
}
