import { type Term, typed } from "./build.ts";
import type { Expr, Label, Statement, Variable } from "./nodes.ts";

/** Collects statements in order. Inside a callback, the same builder adds to the nested body. */
export class BlockBuilder {
  #statements: Statement[] = [];

  get statements(): readonly Statement[] {
    return this.#statements;
  }

  emit(statement: Statement): void {
    this.#statements.push(statement);
  }

  /** Evaluates `value` here, and returns an expression that is cheap to repeat and never changes. */
  let(name: string, value: Expr): Expr {
    return isStable(value) ? value : this.#declare(name, value, false);
  }

  /** Declares a mutable variable. */
  var(name: string, value: Expr): Variable {
    return this.#declare(name, value, true);
  }

  assign(variable: Variable, value: Term): void {
    this.emit({ kind: "assign", variable, value: typed(variable.type, value) });
  }

  if(condition: Expr, whenTrue: () => void, whenFalse?: () => void): void {
    this.emit({
      kind: "if",
      condition,
      whenTrue: this.collect(whenTrue),
      whenFalse: whenFalse ? this.collect(whenFalse) : [],
    });
  }

  block(name: string, body: (label: Label) => void): void {
    const label = { name };
    this.emit({ kind: "block", label, body: this.collect(() => body(label)) });
  }

  loop(name: string, body: (label: Label) => void): void {
    const label = { name };
    this.emit({ kind: "loop", label, body: this.collect(() => body(label)) });
  }

  /** Counts up by one. */
  for(name: string, from: Term, to: Term, body: (counter: Variable, label: Label) => void): void {
    const label = { name };
    const counter: Variable = { kind: "variable", type: "i32", name, mutable: false };
    const statements = this.collect(() => body(counter, label));
    this.emit({
      kind: "for",
      label,
      counter,
      from: typed("i32", from),
      to: typed("i32", to),
      step: 1,
      body: statements,
    });
  }

  break(label: Label): void {
    this.emit({ kind: "break", label });
  }

  /** Returns what `body` emits instead of adding it here. */
  collect(body: () => void): Statement[] {
    const outer = this.#statements;
    this.#statements = [];
    try {
      body();
      return this.#statements;
    } finally {
      this.#statements = outer;
    }
  }

  #declare(name: string, value: Expr, mutable: boolean): Variable {
    const variable: Variable = { kind: "variable", type: value.type, name, mutable };
    this.emit({ kind: "declare", variable, value });
    return variable;
  }
}

/** Whether `expr` is a leaf with the same value wherever it is in scope. */
export function isStable(expr: Expr): boolean {
  if (expr.kind === "variable") return !expr.mutable;
  return expr.kind === "constant" || expr.kind === "param" || expr.kind === "coordinate";
}
