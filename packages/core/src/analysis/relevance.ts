// Which arguments can change what a launch touches. The analysis sees no others, so it can be reused
// when they change, and a wrong guess here costs only precision. A branch on arguments alone is not
// followed: a flag should not change what is compiled.

import { isFloat, isInteger } from "../ir/evaluate.ts";
import type { Compare, Expr, Kernel, Statement, Variable } from "../ir/nodes.ts";
import { forEachAccess, forEachExpression, forEachStatement, operandsOf } from "../ir/walk.ts";

export interface Relevance {
  /** The slots of the params that matter. */
  readonly slots: readonly number[];
  /** The integer comparisons that depend on the thread or a loop's counter, and on no data. */
  readonly positionTests: readonly Compare[];
}

const ON_POSITION = 1;
const ON_DATA = 2;

export function relevanceIn({ body, views, textures }: Kernel): Relevance {
  const definitions = new Map<Variable, Expr[]>();
  const dependences = new Map<Expr, number>();
  const roots: Expr[] = [...views, ...textures].flatMap(({ extents }) => extents);

  function dependenceOf(expr: Expr): number {
    if (expr.kind === "load" || isFloat(expr.type)) return ON_DATA;
    if (expr.kind === "variable") return dependences.get(expr) ?? ON_DATA;
    if (expr.kind === "coordinate") return expr.of === "extent" ? 0 : ON_POSITION;
    return operandsOf(expr).reduce((all, operand) => all | dependenceOf(operand), 0);
  }

  forEachStatement(body, (statement) => {
    if (statement.kind === "declare" || statement.kind === "assign") {
      const { variable, value } = statement;
      if (!definitions.get(variable)?.push(value)) definitions.set(variable, [value]);
      if (!variable.mutable) dependences.set(variable, dependenceOf(value));
    } else if (statement.kind === "for") {
      dependences.set(statement.counter, ON_POSITION);
      roots.push(statement.from, statement.to);
    } else if (statement.kind === "textureWrite") {
      roots.push(...statement.coordinates);
    }
  });
  forEachAccess(body, ({ indices, offset, guards }) => {
    roots.push(offset, ...indices, ...guards.flatMap(({ index, extent }) => [index, extent]));
  });

  const tests = integerTestsIn(body);
  const positionTests = tests.filter((test) => dependenceOf(test) === ON_POSITION);
  const feeding = ingredientsOf([...roots, ...positionTests], definitions);
  // A test of data matters only when it bounds a variable that does: `j < n` before `a[j]`.
  const bounds = tests.filter((test) => operandsOf(test).some((side) => side.kind === "variable" && feeding.has(side)));
  const relevant = ingredientsOf([...feeding, ...bounds], definitions);
  return { slots: [...relevant].flatMap((expr) => (expr.kind === "param" ? [expr.slot] : [])), positionTests };
}

function integerTestsIn(body: readonly Statement[]): Compare[] {
  const tests: Compare[] = [];
  forEachExpression(body, (expr) => {
    if (expr.kind === "compare" && isInteger(expr.left.type)) tests.push(expr);
  });
  return tests;
}

/** The integers and `bool`s that go into `roots`, short of any load. */
function ingredientsOf(roots: readonly Expr[], definitions: ReadonlyMap<Variable, readonly Expr[]>): Set<Expr> {
  const found = new Set(roots);
  // A set's iterator also visits what is added meanwhile.
  for (const expr of found) {
    const parts = expr.kind === "variable" ? definitions.get(expr) : expr.kind === "load" ? [] : operandsOf(expr);
    for (const part of parts ?? []) if (!isFloat(part.type)) found.add(part);
  }
  return found;
}
