// Spots a phase that only the first threads of a tile take part in, such as `if (local < stride)`
// in a tree reduction or `if (local === 0)` after one, so that the rest need not be visited.

import { declaredBy, type Expr, type Statement, type Variable } from "@ampflow/core/internal";

/** A number, or a variable from outside the phase, that every active thread's local index along `axis` is below. */
export function activePrefix(body: readonly Statement[], axis: number): number | Variable | undefined {
  const last = body.at(-1);
  const opening = body.slice(0, -1);
  if (last?.kind !== "if" || last.whenFalse.length > 0 || opening.some(({ kind }) => kind !== "declare"))
    return undefined;

  const resolve = (expr: Expr): Expr => {
    const declaration = opening.find((statement) => declaredBy(statement)[0] === expr);
    return declaration?.kind === "declare" ? resolve(declaration.value) : expr;
  };
  const boundIn = (test: Expr): number | Variable | undefined => {
    const condition = resolve(test);
    if (condition.kind === "binary" && condition.op === "and")
      return boundIn(condition.left) ?? boundIn(condition.right);
    if (condition.kind !== "compare" || condition.op === "ne") return undefined;

    const [index, bound] = [resolve(condition.left), resolve(condition.right)];
    if (index.kind !== "coordinate" || index.of !== "local" || index.axis !== axis) return undefined;
    if (bound.kind === "constant") return Math.min(bound.value + Number(condition.op !== "lt"), 2 ** 31 - 1);
    return bound.kind === "variable" && condition.op === "lt" ? bound : undefined;
  };
  return boundIn(last.condition);
}
