// JavaScript's binary operators, on any values.

import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { unsupportedOperator } from "../syntax/unsupported.ts";
import { boolean, describe, isNumber, text, type Value } from "../values/value.ts";
import { arithmetic } from "./arithmetic.ts";
import { bitwise } from "./bitwise.ts";
import { compareNumbers } from "./comparison.ts";
import { holds, isBooleanIn, isNullIn, toNumber } from "./conversions.ts";

export function operate(lowering: Lowering, operator: string, left: Value, right: Value): Value {
  const numbers = () => [toNumber(lowering, left), toNumber(lowering, right)] as const;
  switch (operator) {
    case "+":
      if (left.kind === "text" || right.kind === "text") return text(left, right);
      return arithmetic(lowering, operator, ...numbers());
    case "-":
    case "*":
    case "/":
    case "%":
    case "**":
      return arithmetic(lowering, operator, ...numbers());
    case "&":
    case "|":
    case "^":
    case "<<":
    case ">>":
    case ">>>":
      return bitwise(lowering, operator, ...numbers());
    case "<":
    case "<=":
      return boolean(compareNumbers(lowering, operator === "<" ? "lt" : "le", ...numbers()));
    case ">":
    case ">=": {
      const [a, b] = numbers();
      return boolean(compareNumbers(lowering, operator === ">" ? "lt" : "le", b, a));
    }
    case "===":
    case "==":
      return boolean(equals(lowering, left, right, operator === "==="));
    case "!==":
    case "!=":
      return boolean(lowering.not(equals(lowering, left, right, operator === "!==")));
    default:
      return lowering.fail(unsupportedOperator(operator));
  }
}

export function equals(lowering: Lowering, a: Value, b: Value, isStrict: boolean): Expr {
  const agree = (x: Expr, y: Expr) => lowering.select(x, y, lowering.not(y));
  if (a.kind === "choice") return holds(lowering, a, (side) => equals(lowering, side, b, isStrict));
  if (b.kind === "choice") return equals(lowering, b, a, isStrict);
  if (a.kind === "absent" || b.kind === "absent") {
    return isStrict && a.kind === b.kind
      ? agree(isNullIn(lowering, a), isNullIn(lowering, b))
      : ir.bool(a.kind === b.kind);
  }
  if (a.kind === "boolean" && b.kind === "boolean") return lowering.not(lowering.let(ir.xor(a.expr, b.expr)));
  for (const side of [a, b]) {
    if (isNumber(side) || side.kind === "boolean") continue;
    const advice = side.kind === "compound" && side.form === "vector" ? "Use v.equals(w)." : "Compare numbers instead.";
    lowering.fail(`A kernel cannot compare ${describe(a)} with ${describe(b)}. ${advice}`);
  }
  const isSameType = isStrict ? agree(isBooleanIn(a), isBooleanIn(b)) : ir.bool(true);
  if (ir.isConstant(isSameType, 0)) return isSameType;
  return lowering.select(
    isSameType,
    compareNumbers(lowering, "eq", toNumber(lowering, a), toNumber(lowering, b)),
    isSameType,
  );
}
