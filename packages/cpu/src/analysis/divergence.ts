// Which values differ between the threads of a gang, and where those threads part ways.
//
// Everything starts uniform, and variation spreads from the coordinates until nothing changes:
// through operands; to a variable that is assigned where only some threads run; and to a block or
// loop that only some threads leave. Counted loops have been lowered to plain ones by now.

import type { Assign, Break, Coordinate, Expr, Statement, Variable } from "@ampflow/core/internal";
import { THREAD } from "../lowering/addresses.ts";
import { homeDepths, type Placed, placeStatements, type Scope } from "./scopes.ts";
import { either, IRREGULAR, isUniform, propagate, UNIFORM, type Variation } from "./variation.ts";

/** Says how the threads in question differ in a coordinate, or in their number. */
export type Seed = (leaf: Coordinate | typeof THREAD) => Variation;

export class Divergence {
  readonly statements: readonly Placed[];
  readonly #seed: Seed;
  readonly #homeDepths: ReadonlyMap<Variable, number>;
  readonly #variables = new Map<Variable, Variation>();
  readonly #masked = new Set<Statement>();
  readonly #leaky = new Set<Statement>();
  #changes = 0;

  /** Variables from outside `body` count as uniform. */
  constructor(body: readonly Statement[], seed: Seed) {
    this.statements = placeStatements(body);
    this.#seed = seed;
    this.#homeDepths = homeDepths(this.statements);
    let before: number;
    do {
      before = this.#changes;
      for (const { statement, scope } of this.statements) this.#visit(statement, scope);
    } while (this.#changes > before);
  }

  /** How many statements need masks. */
  get maskedCount(): number {
    return this.#masked.size;
  }

  readonly of = (expr: Expr): Variation => {
    if (expr.kind === "coordinate" || expr === THREAD) return this.#seed(expr as Coordinate | Variable);
    if (expr.kind === "variable") return this.#variables.get(expr) ?? UNIFORM;
    const variation = propagate(expr, this.of);
    return expr.kind === "load" && expr.place.view.memory.kind === "local"
      ? either(variation, this.#private)
      : variation;
  };

  /**
   * Whether it is an `if` whose condition varies, a block or loop that threads leave apart, a `break`
   * that only some take, or an assignment that must spare the threads that are not running.
   */
  isMasked(statement: Statement): boolean {
    return this.#masked.has(statement);
  }

  /** Whether fewer threads may come out of it than went in. */
  losesThreads(statement: Statement): boolean {
    return this.#leaky.has(statement);
  }

  /** Of a value that each thread has to itself. */
  get #private(): Variation {
    const { lanes, rows } = this.#seed(THREAD);
    return { lanes: lanes === 0 ? 0 : "irregular", rows: rows === 0 ? 0 : "irregular" };
  }

  #visit(statement: Statement, scope: Scope): void {
    if (statement.kind === "declare") this.#widen(statement.variable, this.of(statement.value));
    else if (statement.kind === "assign") this.#assign(statement, scope);
    else if (statement.kind === "break") this.#break(statement, scope);
    else if (statement.kind === "atomic" && statement.result) this.#widen(statement.result, this.#private);
    else if (statement.kind === "if" && !isUniform(this.of(statement.condition))) this.#mask(statement);
  }

  #assign(statement: Assign, scope: Scope): void {
    const depth = this.#homeDepths.get(statement.variable);
    if (depth === undefined) return;
    if (scope.path.slice(depth).some(({ owner }) => this.isMasked(owner))) this.#mask(statement);
    this.#widen(statement.variable, this.isMasked(statement) ? IRREGULAR : this.of(statement.value));
  }

  #break(statement: Break, { path }: Scope): void {
    const depth = path.findLastIndex(({ owner }) => "label" in owner && owner.label === statement.label);
    const crossed = path.slice(depth + 1).map(({ owner }) => owner);
    if (!this.isMasked(statement) && !crossed.some((owner) => this.isMasked(owner))) return;

    this.#mask(path[depth]!.owner);
    for (const left of [...crossed, statement]) {
      this.#leaky.add(left);
      if (left.kind !== "if") this.#mask(left);
    }
  }

  #mask(statement: Statement): void {
    if (!this.isMasked(statement)) this.#changes++;
    this.#masked.add(statement);
  }

  #widen(variable: Variable, variation: Variation): void {
    const earlier = this.#variables.get(variable);
    const wider = earlier ? either(earlier, variation) : variation;
    if (earlier && (earlier.lanes !== wider.lanes || earlier.rows !== wider.rows)) this.#changes++;
    this.#variables.set(variable, wider);
  }
}
