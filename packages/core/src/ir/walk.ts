// The shape of every node, written once, so that a pass names only the nodes that it cares about.

import type { Expr, Place, Statement, Variable } from "./nodes.ts";

type MapExpr = (expr: Expr) => Expr;

export function mapPlace(place: Place, map: MapExpr): Place {
  return {
    ...place,
    indices: place.indices.map((index) => map(index)),
    offset: map(place.offset),
    guards: place.guards.map(({ index, extent }) => ({ index: map(index), extent: map(extent) })),
  };
}

/** Copies `expr` with each direct operand mapped. The geometry of a view is not an operand. */
export function mapOperands(expr: Expr, map: MapExpr): Expr {
  switch (expr.kind) {
    case "constant":
    case "param":
    case "variable":
    case "coordinate":
      return expr;
    case "unary":
    case "convert":
    case "bitcast":
    case "splitDouble":
      return { ...expr, operand: map(expr.operand) };
    case "binary":
    case "compare":
      return { ...expr, left: map(expr.left), right: map(expr.right) };
    case "select":
      return { ...expr, condition: map(expr.condition), whenTrue: map(expr.whenTrue), whenFalse: map(expr.whenFalse) };
    case "joinDouble":
      return { ...expr, low: map(expr.low), high: map(expr.high) };
    case "call":
      return { ...expr, args: expr.args.map((arg) => map(arg)) };
    case "load":
      return { ...expr, place: mapPlace(expr.place, map) };
  }
}

/** Copies `statement` with each of its own expressions mapped. Nested statements are left alone. */
export function mapExpressions(statement: Statement, map: MapExpr): Statement {
  const mapAll = (exprs: readonly Expr[]) => exprs.map((expr) => map(expr));
  switch (statement.kind) {
    case "declare":
    case "assign":
      return { ...statement, value: map(statement.value) };
    case "store":
      return { ...statement, place: mapPlace(statement.place, map), value: map(statement.value) };
    case "atomic":
      return {
        ...statement,
        place: mapPlace(statement.place, map),
        value: map(statement.value),
        expected: statement.expected && map(statement.expected),
      };
    case "if":
      return { ...statement, condition: map(statement.condition) };
    case "for":
      return { ...statement, from: map(statement.from), to: map(statement.to) };
    case "report":
      return { ...statement, message: statement.message.map((part) => (typeof part === "string" ? part : map(part))) };
    case "textureRead": {
      const { lookup, coordinates } = statement;
      return {
        ...statement,
        coordinates: mapAll(coordinates),
        lookup: lookup.kind === "gather" ? lookup : { ...lookup, level: map(lookup.level) },
      };
    }
    case "textureWrite":
      return { ...statement, coordinates: mapAll(statement.coordinates), values: mapAll(statement.values) };
    case "block":
    case "loop":
    case "break":
    case "barrier":
      return statement;
  }
}

/** Copies `statement` with each nested list of statements mapped. */
export function mapBodies(statement: Statement, map: (body: readonly Statement[]) => readonly Statement[]): Statement {
  if (statement.kind === "if") {
    return { ...statement, whenTrue: map(statement.whenTrue), whenFalse: map(statement.whenFalse) };
  }
  return "body" in statement ? { ...statement, body: map(statement.body) } : statement;
}

function collect<Node>(node: Node, mapper: (node: Node, map: MapExpr) => unknown): Expr[] {
  const found: Expr[] = [];
  mapper(node, (expr) => {
    found.push(expr);
    return expr;
  });
  return found;
}

export function operandsOf(expr: Expr): Expr[] {
  return collect(expr, mapOperands);
}

export function expressionsOf(statement: Statement): Expr[] {
  return collect(statement, mapExpressions);
}

export function bodiesOf(statement: Statement): (readonly Statement[])[] {
  if (statement.kind === "if") return [statement.whenTrue, statement.whenFalse];
  return "body" in statement ? [statement.body] : [];
}

/** The variables that `statement` brings into scope, for what follows it or, in a `for`, for its body. */
export function declaredBy(statement: Statement): readonly Variable[] {
  if (statement.kind === "declare") return [statement.variable];
  if (statement.kind === "for") return [statement.counter];
  if (statement.kind === "textureRead") return statement.results;
  return statement.kind === "atomic" && statement.result ? [statement.result] : [];
}

/** Visits every statement, outer before inner. */
export function forEachStatement(body: readonly Statement[], visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    for (const nested of bodiesOf(statement)) forEachStatement(nested, visit);
  }
}

/** Visits `expr` and everything below it, outer before inner. */
export function forEachSubexpression(expr: Expr, visit: (expr: Expr) => void): void {
  visit(expr);
  for (const operand of operandsOf(expr)) forEachSubexpression(operand, visit);
}

/** Visits every expression of every statement. */
export function forEachExpression(body: readonly Statement[], visit: (expr: Expr) => void): void {
  forEachStatement(body, (statement) => {
    for (const expr of expressionsOf(statement)) forEachSubexpression(expr, visit);
  });
}

/** Visits every load, store and atomic. */
export function forEachAccess(
  body: readonly Statement[],
  visit: (place: Place, access: "load" | "store" | "atomic") => void,
): void {
  forEachExpression(body, (expr) => {
    if (expr.kind === "load") visit(expr.place, "load");
  });
  forEachStatement(body, (statement) => {
    if (statement.kind === "store" || statement.kind === "atomic") visit(statement.place, statement.kind);
  });
}

/** Rewrites an expression from its leaves up. */
export function rewriteExpression(expr: Expr, rewrite: MapExpr): Expr {
  return rewrite(mapOperands(expr, (operand) => rewriteExpression(operand, rewrite)));
}

/** Rewrites every statement, inner before outer, into any number of statements. */
export function rewriteStatements(
  body: readonly Statement[],
  rewrite: (statement: Statement) => Statement | readonly Statement[],
): Statement[] {
  return body.flatMap((statement) => rewrite(mapBodies(statement, (nested) => rewriteStatements(nested, rewrite))));
}
