// Makes each phase of a tiled kernel stand alone. A variable that outlives its phase is recomputed
// if it is a cheap function of the index, kept once in the spine if the whole tile agrees on it,
// and otherwise spilled to memory that each thread has to itself.

import {
  declaredBy,
  type Expr,
  forEachExpression,
  forEachStatement,
  forEachSubexpression,
  ir,
  isFloat,
  type Label,
  type Place,
  rewriteStatements,
  type Statement,
  storageBytes,
  type Variable,
} from "@ampflow/core/internal";
import { Divergence } from "../analysis/divergence.ts";
import { IRREGULAR, isUniform, UNIFORM } from "../analysis/variation.ts";
import type { Phase, Spine } from "./cut-at-barriers.ts";

export interface PhasedBody {
  /** Runs once a tile, as the tile's first thread. Each phase stands in it as an empty block. */
  readonly spine: readonly Statement[];
  readonly phases: ReadonlyMap<Label, readonly Statement[]>;
}

const MAX_RECOMPUTED_NODES = 48;

export function carryVariables(spine: readonly Spine[]): PhasedBody {
  return new Carrier(spine).result();
}

class Carrier {
  readonly #spine: readonly Spine[];
  readonly #divergence: Divergence;
  readonly #recomputed = new Map<Variable, { readonly value: Expr; readonly nodes: number }>();
  /** Written where only some threads run, so the last thread cannot speak for the tile. */
  readonly #partial = new Set<Variable>();
  readonly #homes = new Map<Variable, Variable | Place>();
  readonly #phases = new Map<Label, readonly Statement[]>();

  constructor(spine: readonly Spine[]) {
    this.#spine = spine;
    const whole = rebuild(spine, (phase) => {
      if (phase.isPartial) for (const variable of writtenIn(phase.body)) this.#partial.add(variable);
      return phase.body;
    });
    this.#divergence = new Divergence(whole, (leaf) =>
      leaf.kind === "coordinate" && (leaf.of === "tile" || leaf.of === "extent") ? UNIFORM : IRREGULAR,
    );
    forEachStatement(whole, (statement) => {
      if (statement.kind === "declare") this.#considerRecomputing(statement.variable, statement.value);
    });
  }

  result(): PhasedBody {
    // A first pass finds every variable that needs a home, so that the second knows what to save.
    this.#rewrite();
    this.#phases.clear();
    const body = this.#rewrite();
    const shared = [...this.#homes.values()].filter((home) => "kind" in home);
    const declarations = shared.map((variable) => declare(variable, ir.constant(variable.type, 0)));
    return { spine: [...declarations, ...body], phases: this.#phases };
  }

  #rewrite(): Statement[] {
    return rebuild(
      this.#spine,
      (phase) => this.#phase(phase),
      (condition) => this.#restore([condition]).flat(),
    );
  }

  #considerRecomputing(variable: Variable, value: Expr): void {
    if (variable.mutable || isFloat(variable.type)) return;
    let nodes = 0;
    forEachSubexpression(value, (node) => {
      if (node.kind === "load") nodes = Infinity;
      else if (node.kind !== "variable") nodes++;
      else nodes += this.#recomputed.get(node)?.nodes ?? (!node.mutable && this.#isShared(node) ? 1 : Infinity);
    });
    if (nodes <= MAX_RECOMPUTED_NODES) this.#recomputed.set(variable, { value, nodes });
  }

  #isShared(variable: Variable): boolean {
    return !this.#partial.has(variable) && isUniform(this.#divergence.of(variable));
  }

  #phase({ body, isPartial }: Phase): Statement[] {
    const [snapshots, restored] = this.#restore(freeIn(body));
    const saved = isPartial
      ? rewriteStatements(body, (statement) => [statement, ...this.#save(writtenBy(statement))])
      : [...body, ...this.#save(writtenIn(body))];
    const statements = [...restored, ...saved];

    let hasEffects = false;
    forEachStatement(statements, ({ kind }) => {
      hasEffects ||= kind === "store" || kind === "atomic";
    });
    // What leaves a phase without effects is the same in all threads, so one of them can run it.
    if (!hasEffects) return [...snapshots, ...statements];
    const label = { name: "phase" };
    this.#phases.set(label, statements);
    return [...snapshots, { kind: "block", label, body: [] }];
  }

  /** The snapshots run once, before any thread can change what the spine holds. */
  #restore(variables: Iterable<Variable>): [snapshots: Statement[], restored: Statement[]] {
    const snapshots: Statement[] = [];
    const restored = new Map<Variable, Statement>();
    const restore = (variable: Variable): void => {
      if (restored.has(variable)) return;
      const recomputed = this.#recomputed.get(variable)?.value;
      if (recomputed) forEachSubexpression(recomputed, (node) => node.kind === "variable" && restore(node));
      restored.set(variable, declare(variable, recomputed ?? this.#fetch(variable, snapshots)));
    };
    for (const variable of variables) restore(variable);
    return [snapshots, [...restored.values()]];
  }

  #fetch(variable: Variable, snapshots: Statement[]): Expr {
    const home =
      this.#homes.get(variable) ?? (this.#isShared(variable) ? { ...variable, mutable: true } : spillOf(variable));
    this.#homes.set(variable, home);
    if (!("kind" in home)) return variable.type === "bool" ? ir.ne(ir.load(home), 0) : ir.load(home);
    const snapshot = { ...variable, mutable: false };
    snapshots.push(declare(snapshot, home));
    return snapshot;
  }

  #save(variables: Iterable<Variable>): Statement[] {
    return [...variables].flatMap((variable): Statement[] => {
      const home = this.#homes.get(variable);
      if (!home) return [];
      if ("kind" in home) return [{ kind: "assign", variable: home, value: variable }];
      return [{ kind: "store", place: home, value: variable.type === "bool" ? ir.convert("i32", variable) : variable }];
    });
  }
}

function rebuild(
  spine: readonly Spine[],
  phase: (phase: Phase) => readonly Statement[],
  beforeTest: (condition: Variable) => readonly Statement[] = () => [],
): Statement[] {
  const nested = (body: readonly Spine[]) => rebuild(body, phase, beforeTest);
  return spine.flatMap((node): readonly Statement[] => {
    if (node.kind === "phase") return phase(node);
    if (node.kind === "break") return [node];
    if (node.kind !== "if") return [{ ...node, body: nested(node.body) }];
    const test = beforeTest(node.condition);
    return [...test, { ...node, whenTrue: nested(node.whenTrue), whenFalse: nested(node.whenFalse) }];
  });
}

function declare(variable: Variable, value: Expr): Statement {
  return { kind: "declare", variable, value };
}

function spillOf({ name, type }: Variable): Place {
  const storage = type === "bool" ? "i32" : type;
  const bytes = storageBytes[storage];
  const memory = { kind: "local", name, byteLength: bytes } as const;
  const view = { name, memory, elementBytes: bytes, alignment: bytes, origin: ir.int(0), extents: [], strides: [] };
  return ir.placeIn(view, [], storage);
}

function writtenBy(statement: Statement): readonly Variable[] {
  return statement.kind === "assign" ? [statement.variable] : declaredBy(statement);
}

function writtenIn(body: readonly Statement[]): Set<Variable> {
  const written = new Set<Variable>();
  forEachStatement(body, (statement) => {
    for (const variable of writtenBy(statement)) written.add(variable);
  });
  return written;
}

/** The variables that `body` uses but does not declare. */
function freeIn(body: readonly Statement[]): Set<Variable> {
  const free = writtenIn(body);
  forEachExpression(body, (expr) => expr.kind === "variable" && free.add(expr));
  forEachStatement(body, (statement) => {
    for (const variable of declaredBy(statement)) free.delete(variable);
  });
  return free;
}
