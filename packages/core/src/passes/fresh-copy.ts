import type { Expr, Label, Statement, Variable } from "../ir/nodes.ts";
import { declaredBy, mapBodies, mapExpressions, mapOperands } from "../ir/walk.ts";

/** A copy of `body` that declares variables and labels of its own, so that it can stand beside the original. */
export function freshCopy(body: readonly Statement[]): Statement[] {
  const copies = new Map<Variable | Label, Variable | Label>();
  const copyOf = <Name extends Variable | Label>(name: Name) => (copies.get(name) as Name | undefined) ?? name;
  const copyExpr = (expr: Expr): Expr => (expr.kind === "variable" ? copyOf(expr) : mapOperands(expr, copyExpr));

  function copyBody(statements: readonly Statement[]): Statement[] {
    return statements.map((statement) => {
      for (const variable of declaredBy(statement)) copies.set(variable, { ...variable });
      if ("body" in statement) copies.set(statement.label, { ...statement.label });
      return rename(mapBodies(mapExpressions(statement, copyExpr), copyBody));
    });
  }

  function rename(statement: Statement): Statement {
    switch (statement.kind) {
      case "declare":
      case "assign":
        return { ...statement, variable: copyOf(statement.variable) };
      case "atomic":
        return { ...statement, result: statement.result && copyOf(statement.result) };
      case "textureRead":
        return { ...statement, results: statement.results.map(copyOf) };
      case "for":
        return { ...statement, label: copyOf(statement.label), counter: copyOf(statement.counter) };
      case "block":
      case "loop":
      case "break":
        return { ...statement, label: copyOf(statement.label) };
      case "store":
      case "if":
      case "barrier":
      case "report":
      case "textureWrite":
        return statement;
    }
  }

  return copyBody(body);
}
