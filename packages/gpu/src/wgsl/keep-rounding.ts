// Shader compilers regroup float arithmetic as if it were exact: `(a + b) - a` becomes `b`, and the
// constants in `(x + c) - c` or `(x * c) * d` are merged. That would undo compensated sums and rounding
// tricks, so the inner result of each such pattern is hidden from them.

import {
  type Binary,
  type Expr,
  ir,
  type Kernel,
  mapExpressions,
  opaque,
  rewriteExpression,
  rewriteStatements,
} from "@ampflow/core/internal";
import { definitionsIn } from "./definitions.ts";

const FAMILIES: Partial<Record<Binary["op"], string>> = { add: "sum", sub: "sum", mul: "product", div: "product" };

export function keepRounding(kernel: Kernel): Kernel {
  const definitions = definitionsIn(kernel.body);
  const protect = (expr: Expr): Expr => {
    if (expr.kind !== "binary" || expr.type !== "f32" || !FAMILIES[expr.op]) return expr;
    const guarded = (inner: Expr, other: Expr) =>
      (definitions.get(inner) ?? [inner]).some((value) => mayMerge(expr, value, other))
        ? ir.call(opaque, inner)
        : inner;
    return { ...expr, left: guarded(expr.left, expr.right), right: guarded(expr.right, expr.left) };
  };
  const body = rewriteStatements(kernel.body, (statement) =>
    mapExpressions(statement, (expr) => rewriteExpression(expr, protect)),
  );
  return { ...kernel, body };
}

function mayMerge(outer: Binary, inner: Expr, other: Expr): boolean {
  if (inner.kind !== "binary" || FAMILIES[inner.op] !== FAMILIES[outer.op]) return false;
  const mayCancel = [outer.op, inner.op].some((op) => op === "sub" || op === "div");
  return [inner.left, inner.right].some((operand) =>
    other.kind === "constant" ? operand.kind === "constant" : mayCancel && isSameLeaf(operand, other),
  );
}

function isSameLeaf(a: Expr, b: Expr): boolean {
  return a.kind === "param" && b.kind === "param" ? a.slot === b.slot : a === b;
}
