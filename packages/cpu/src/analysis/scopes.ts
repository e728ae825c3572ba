// The nesting of a body, and how far each mutable variable's value has to reach within it.

import { bodiesOf, expressionsOf, forEachSubexpression, type Statement, type Variable } from "@ampflow/core/internal";

/** One list of statements. */
export interface Scope {
  /** The statements that hold it, outermost first, each with the scope that it opens. */
  readonly path: readonly { readonly owner: Statement; readonly scope: Scope }[];
}

export interface Placed {
  readonly statement: Statement;
  readonly scope: Scope;
}

/** Every statement in order, outer before inner. */
export function placeStatements(body: readonly Statement[]): Placed[] {
  const placed: Placed[] = [];
  const visit = (statements: readonly Statement[], scope: Scope): void => {
    for (const statement of statements) {
      placed.push({ statement, scope });
      for (const nested of bodiesOf(statement)) {
        const inner = { path: [...scope.path] };
        inner.path.push({ owner: statement, scope: inner });
        visit(nested, inner);
      }
    }
  };
  visit(body, { path: [] });
  return placed;
}

/**
 * For each mutable variable, the depth of the scope outside which nobody looks at it. A thread that
 * has left that scope, or never entered it, may hold any value there. It is deeper than the
 * declaration when all uses are nested, but stops at the first loop, which can bring a thread back.
 */
export function homeDepths(placed: readonly Placed[]): Map<Variable, number> {
  const declared = new Map<Variable, number>();
  const sharedPaths = new Map<Variable, Scope["path"]>();
  for (const { statement, scope } of placed) {
    const use = (variable: Variable) => {
      const shared = sharedPaths.get(variable) ?? scope.path;
      const stillShared = shared.filter((step, depth) => step.scope === scope.path[depth]?.scope);
      sharedPaths.set(variable, stillShared);
    };
    if (statement.kind === "declare" && statement.variable.mutable) declared.set(statement.variable, scope.path.length);
    if (statement.kind === "assign") use(statement.variable);
    for (const expr of expressionsOf(statement)) {
      forEachSubexpression(expr, (node) => node.kind === "variable" && node.mutable && use(node));
    }
  }

  const depths = new Map<Variable, number>();
  for (const [variable, depth] of declared) {
    const below = sharedPaths.get(variable)?.slice(depth) ?? [];
    const firstLoop = below.findIndex(({ owner }) => owner.kind === "loop");
    depths.set(variable, depth + (firstLoop < 0 ? below.length : firstLoop + 1));
  }
  return depths;
}
