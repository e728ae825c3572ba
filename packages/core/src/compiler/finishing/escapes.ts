// A value can outlive the block that computed it, as when a helper returns a view from inside a branch.
// The variables behind it move to the top of the kernel.

import { constant } from "../../ir/build.ts";
import type { Expr, Statement, Variable } from "../../ir/nodes.ts";
import {
  bodiesOf,
  declaredBy,
  expressionsOf,
  forEachSubexpression,
  mapExpressions,
  rewriteExpression,
  rewriteStatements,
} from "../../ir/walk.ts";

export function hoistEscapes(body: readonly Statement[]): readonly Statement[] {
  const hoisted = new Map<Expr, Variable>();
  for (const variable of escapesIn(body)) hoisted.set(variable, { ...variable, mutable: true });
  if (hoisted.size === 0) return body;

  const rewritten = rewriteStatements(body, (original): Statement | Statement[] => {
    const statement = mapExpressions(original, (expr) =>
      rewriteExpression(expr, (inner) => hoisted.get(inner) ?? inner),
    );
    if (statement.kind === "declare" || statement.kind === "assign") {
      const variable = hoisted.get(statement.variable);
      return variable ? { kind: "assign", variable, value: statement.value } : statement;
    }
    const copies = declaredBy(statement)
      .filter((value) => hoisted.has(value))
      .map((value): Statement => ({ kind: "assign", variable: hoisted.get(value)!, value }));
    return statement.kind === "for" ? { ...statement, body: [...copies, ...statement.body] } : [statement, ...copies];
  });
  const declare = (variable: Variable): Statement => ({ kind: "declare", variable, value: constant(variable.type, 0) });
  return [...[...hoisted.values()].map(declare), ...rewritten];
}

function escapesIn(body: readonly Statement[]): Set<Variable> {
  const escapes = new Set<Variable>();
  const inScope = new Set<Variable>();
  const use = (expr: Expr) => {
    if (expr.kind === "variable" && !inScope.has(expr)) escapes.add(expr);
  };
  const walk = (statements: readonly Statement[]) => {
    for (const statement of statements) {
      for (const expr of expressionsOf(statement)) forEachSubexpression(expr, use);
      if (statement.kind === "assign") use(statement.variable);
      for (const variable of declaredBy(statement)) inScope.add(variable);
      for (const nested of bodiesOf(statement)) walk(nested);
      if (statement.kind === "for") inScope.delete(statement.counter);
    }
    for (const variable of statements.flatMap(declaredBy)) inScope.delete(variable);
  };
  walk(body);
  return escapes;
}
