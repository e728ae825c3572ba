// Keeps only the statements that an effect depends on. The lowering emits freely (shadows, flags, the
// fields of an element that nobody reads), and this is where what was not needed goes.

import type { Label, Statement, Variable } from "../../ir/nodes.ts";
import { bodiesOf, declaredBy, expressionsOf, forEachSubexpression, mapBodies } from "../../ir/walk.ts";

const EFFECTS = new Set<Statement["kind"]>(["store", "atomic", "barrier", "report", "textureWrite", "loop"]);

export function withoutDeadCode(body: readonly Statement[]): Statement[] {
  const parents = new Map<Statement, Statement | undefined>();
  /** The statements that give each variable a value, or jump to each label. */
  const providers = new Map<Variable | Label, Statement[]>();
  const live = new Set<Statement>();

  const index = (statements: readonly Statement[], parent?: Statement) => {
    for (const statement of statements) {
      parents.set(statement, parent);
      if (EFFECTS.has(statement.kind)) live.add(statement);
      for (const key of providedBy(statement)) {
        if (!providers.has(key)) providers.set(key, []);
        providers.get(key)!.push(statement);
      }
      for (const nested of bodiesOf(statement)) index(nested, statement);
    }
  };
  index(body);

  const needed = new Set<Variable | Label>();
  const need = (key: Variable | Label) => {
    if (needed.has(key)) return;
    needed.add(key);
    for (const provider of providers.get(key) ?? []) live.add(provider);
  };
  for (const statement of live) {
    const parent = parents.get(statement);
    if (parent) live.add(parent);
    if ("body" in statement) need(statement.label);
    for (const expr of expressionsOf(statement)) {
      forEachSubexpression(expr, (inner) => inner.kind === "variable" && need(inner));
    }
  }

  const sweep = (statements: readonly Statement[]): Statement[] =>
    statements
      .filter((statement) => live.has(statement))
      .map((statement) =>
        statement.kind === "atomic" && statement.result && !needed.has(statement.result)
          ? { ...statement, result: undefined }
          : mapBodies(statement, sweep),
      );
  return sweep(body);
}

function providedBy(statement: Statement): readonly (Variable | Label)[] {
  if (statement.kind === "assign") return [statement.variable];
  return statement.kind === "break" ? [statement.label] : declaredBy(statement);
}
