// Folds the lowering's temporaries back into expressions, so that the IR reads like the source.
// Declarations have no effects, so a temporary can move to a use that only declarations separate it from.

import { not } from "../../ir/build.ts";
import type { Expr, Statement, Variable } from "../../ir/nodes.ts";
import { forEachExpression, mapBodies, mapExpressions, operandsOf, rewriteExpression } from "../../ir/walk.ts";

const MOST_NODES = 40;

interface Movable {
  readonly value: Expr;
  /** Of its declaration, in the list being built. */
  readonly position: number;
}

export function inlineTemporaries(body: readonly Statement[], temporaries: ReadonlySet<Variable>): Statement[] {
  const uses = new Map<Expr, number>();
  forEachExpression(body, (expr) => {
    if (expr.kind === "variable") uses.set(expr, (uses.get(expr) ?? 0) + 1);
  });

  const rewrite = (statements: readonly Statement[]): Statement[] => {
    const kept: (Statement | undefined)[] = [];
    const movable = new Map<Expr, Movable>();
    const substitute = (expr: Expr): Expr => {
      const found = movable.get(expr);
      if (!found) return expr;
      uses.set(expr, uses.get(expr)! - 1);
      if (uses.get(expr) === 0) kept[found.position] = undefined;
      return found.value;
    };
    for (const original of statements) {
      const statement = mapExpressions(original, (expr) => rewriteExpression(expr, substitute));
      if (statement.kind === "assign" && statement.value === statement.variable) continue;
      if (statement.kind !== "declare") movable.clear();
      else if (temporaries.has(statement.variable)) {
        const { variable, value } = statement;
        const isCopy = value.kind === "variable" && value.mutable;
        const isSingle = uses.get(variable) === 1 && sizeOf(value) <= MOST_NODES;
        if (isCopy || isSingle) movable.set(variable, { value, position: kept.length });
      }
      kept.push(withPlainTest(mapBodies(statement, rewrite)));
    }
    return kept.filter((statement) => statement !== undefined);
  };
  return rewrite(body);
}

function sizeOf(expr: Expr): number {
  return operandsOf(expr).reduce((size, operand) => size + sizeOf(operand), 1);
}

/** `if (c) {} else { a }` is `if (!c) { a }`. */
function withPlainTest(statement: Statement): Statement {
  if (statement.kind !== "if" || statement.whenTrue.length > 0) return statement;
  const { condition, whenFalse } = statement;
  const opposite = condition.kind === "unary" ? condition.operand : not(condition);
  return { kind: "if", condition: opposite, whenTrue: whenFalse, whenFalse: [] };
}
