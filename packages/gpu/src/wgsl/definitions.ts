import { type Expr, forEachStatement, type Statement } from "@ampflow/core/internal";

/** Every value that each variable is given. */
export function definitionsIn(body: readonly Statement[]): Map<Expr, Expr[]> {
  const definitions = new Map<Expr, Expr[]>();
  forEachStatement(body, (statement) => {
    if (statement.kind === "declare") definitions.set(statement.variable, [statement.value]);
    if (statement.kind === "assign") definitions.get(statement.variable)?.push(statement.value);
  });
  return definitions;
}
