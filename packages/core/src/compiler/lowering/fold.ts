import { isStable } from "../../ir/block-builder.ts";
import * as ir from "../../ir/build.ts";
import { meaningOf, type Operation } from "../../ir/evaluate.ts";
import type { Expr } from "../../ir/nodes.ts";
import { mapOperands, operandsOf } from "../../ir/walk.ts";

/** Folds constants and the identities that the lowering itself gives rise to. */
export function folded(expr: Expr): Expr {
  if (isStable(expr) || expr.kind === "variable" || expr.kind === "load") return expr;
  const operation = mapOperands(expr, folded) as Operation;
  const operands = operandsOf(operation);
  if (operands.every((operand) => operand.kind === "constant")) {
    return ir.constant(operation.type, meaningOf(operation)(...operands.map(({ value }) => value)));
  }
  if (operation.kind === "select" && operation.condition.kind === "constant") {
    return operation.condition.value ? operation.whenTrue : operation.whenFalse;
  }
  if (operation.kind !== "binary" || operation.type === "f32" || operation.type === "f64") return operation;
  const { op, left, right, type } = operation;
  const [known, other] = right.kind === "constant" ? [right, left] : [left, right];
  if (known.kind !== "constant") return operation;
  if (type === "bool") {
    if (op === "xor") return known.value ? ir.not(other) : other;
    return known.value === (op === "and" ? 1 : 0) ? other : known;
  }
  if ((op === "add" && known.value === 0) || (op === "mul" && known.value === 1)) return other;
  if (known === right && known.value === 1 && (op === "div" || op === "rem")) {
    return op === "div" ? other : ir.constant(type, 0);
  }
  return operation;
}
