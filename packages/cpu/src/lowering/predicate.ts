// For scalar code: removes the branch around a short, data-dependent store, as in "keep it if it
// passes". Such a branch is mispredicted half of the time, which costs more than always running its
// body. The condition becomes one more guard of each access, and a `select` in each assignment.

import {
  type Expr,
  forEachSubexpression,
  type If,
  ir,
  isFloat,
  mapExpressions,
  type Place,
  rewriteExpression,
  rewriteStatements,
  type Statement,
  type Variable,
} from "@ampflow/core/internal";
import { workloadOf } from "../analysis/workload.ts";

const MAX_OPERATIONS = 16;

export function predicateStores(body: readonly Statement[]): Statement[] {
  const loaded = new Set<Variable>();
  const isFromData = (expr: Expr) => {
    let found = false;
    forEachSubexpression(expr, (node) => {
      found ||= node.kind === "load" || (node.kind === "variable" && loaded.has(node));
    });
    return found;
  };
  return rewriteStatements(body, (statement) => {
    if ("variable" in statement && isFromData(statement.value)) loaded.add(statement.variable);
    return statement.kind === "if" && isShortStore(statement) && isFromData(statement.condition)
      ? flatten(statement)
      : statement;
  });
}

function isShortStore({ whenTrue, whenFalse }: If): boolean {
  // Engines compile a `select` of floats to a branch.
  const isSimple = (statement: Statement) =>
    statement.kind === "assign"
      ? !isFloat(statement.value.type)
      : statement.kind === "declare" || statement.kind === "store";
  const hasStore = whenTrue.some(({ kind }) => kind === "store");
  return (
    whenFalse.length === 0 && hasStore && whenTrue.every(isSimple) && workloadOf(whenTrue).operations <= MAX_OPERATIONS
  );
}

function flatten({ condition, whenTrue }: If): Statement[] {
  const holds: Variable = { kind: "variable", type: "bool", name: "holds", mutable: false };
  const guard = { index: ir.int(0), extent: ir.convert("i32", holds) };
  const guarded = (place: Place): Place => ({ ...place, guards: [...place.guards, guard] });
  const guardLoad = (expr: Expr) => (expr.kind === "load" ? ir.load(guarded(expr.place)) : expr);

  const statements = whenTrue.map((original): Statement => {
    const statement = mapExpressions(original, (expr) => rewriteExpression(expr, guardLoad));
    if (statement.kind === "store") return { ...statement, place: guarded(statement.place) };
    if (statement.kind !== "assign") return statement;
    return { ...statement, value: ir.select(holds, statement.value, statement.variable) };
  });
  return [{ kind: "declare", variable: holds, value: condition }, ...statements];
}
