// Replaces each call of a math function by the operators that compute it.
//
// Expressions are pure, and read memory as it is when their statement starts. So an expansion can go
// just before its statement, even from the arm of a `select` that is not taken.

import { BlockBuilder } from "../ir/block-builder.ts";
import type { Expr, Kernel, MathFunction, Statement } from "../ir/nodes.ts";
import { forEachExpression, mapExpressions, mapOperands, rewriteStatements } from "../ir/walk.ts";

/** Leaves only the calls that `keep` accepts, which a back end has its own instruction for. */
export function expandMath(kernel: Kernel, keep: (callee: MathFunction) => boolean = () => false): Kernel {
  let { body } = kernel;
  // An expansion may call other functions.
  while (hasCallToExpand(body, keep)) body = rewriteStatements(body, (statement) => expandCalls(statement, keep));
  return body === kernel.body ? kernel : { ...kernel, body };
}

function hasCallToExpand(body: readonly Statement[], keep: (callee: MathFunction) => boolean): boolean {
  let found = false;
  forEachExpression(body, (expr) => {
    found ||= expr.kind === "call" && !keep(expr.callee);
  });
  return found;
}

function expandCalls(statement: Statement, keep: (callee: MathFunction) => boolean): readonly Statement[] {
  const block = new BlockBuilder();
  // An index stands in its place's guards too, and is expanded once for both.
  const done = new Map<Expr, Expr>();
  const expand = (expr: Expr): Expr => {
    if (!done.has(expr)) done.set(expr, expandOutermost(mapOperands(expr, expand)));
    return done.get(expr)!;
  };
  const expandOutermost = (expr: Expr): Expr => {
    if (expr.kind !== "call" || keep(expr.callee)) return expr;
    const args = expr.args.map((arg) => block.let("x", arg));
    return block.let(expr.callee.name, expr.callee.expand(block, ...args));
  };
  block.emit(mapExpressions(statement, expand));
  return block.statements;
}
