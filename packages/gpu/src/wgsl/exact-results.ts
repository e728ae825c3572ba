// A GPU's quotients and square roots may be a few units in the last place off, even when the true result is a
// whole number. That is harmless until something takes a step on it: `Math.floor(6 / 3)` becomes 1, and
// `i <= Math.sqrt(49)` stops at 6. So this pass works back from each such step, through arithmetic and
// variables, and has the divisions and roots that it meets rounded correctly. The others stay fast.

import {
  type Expr,
  forEachExpression,
  ir,
  type Kernel,
  type MathFunction,
  mapExpressions,
  mapOperands,
  operandsOf,
  rewriteStatements,
} from "@ampflow/core/internal";
import { definitionsIn } from "./definitions.ts";
import type { SupportFunction } from "./support-functions.ts";

const ROUNDINGS = new Set(["floor", "ceil", "trunc", "roundEven"]);
const STEPPED_FUNCTIONS = /^(precise\.)?(toInt32|round|nearbyint|floor|ceil|trunc|fmod|remainder|modf\.\d)$/;

const exactQuotient: MathFunction = {
  name: "exactQuotient",
  parameters: ["float", "float"],
  result: "float",
  host: (a, b) => a / b,
  expand: (_, a, b) => ir.div(a, b),
  shaderBuiltin: "exact_quotient" satisfies SupportFunction,
};

const exactRoot: MathFunction = {
  name: "exactRoot",
  parameters: ["float"],
  result: "float",
  host: Math.sqrt,
  expand: (_, x) => ir.unary("sqrt", x),
  shaderBuiltin: "exact_root" satisfies SupportFunction,
};

export function makeResultsExact(kernel: Kernel): Kernel {
  const sensitive = sensitiveValues(kernel);
  const rewrite = (given: Expr): Expr => {
    const expr = mapOperands(given, rewrite);
    if (!sensitive.has(given)) return expr;
    if (expr.kind === "unary" && expr.op === "sqrt") return ir.call(exactRoot, expr.operand);
    return expr.kind === "binary" && expr.op === "div" ? ir.call(exactQuotient, expr.left, expr.right) : expr;
  };
  return { ...kernel, body: rewriteStatements(kernel.body, (statement) => mapExpressions(statement, rewrite)) };
}

/** The floats in which the least error can become a whole step. */
function sensitiveValues({ body }: Kernel): Set<Expr> {
  const definitions = definitionsIn(body);
  const isInteger = (expr: Expr) => (definitions.get(expr) ?? [expr]).some(({ kind }) => kind === "convert");
  const sensitive = new Set<Expr>();
  const add = (values: readonly Expr[]) => {
    for (const value of values) if (value.type === "f32") sensitive.add(value);
  };
  forEachExpression(body, (expr) => {
    if (takesStep(expr, isInteger)) add(operandsOf(expr));
  });
  // The loop also visits what it adds.
  for (const expr of sensitive) add(definitions.get(expr) ?? (expr.kind === "call" ? [] : operandsOf(expr)));
  return sensitive;
}

function takesStep(expr: Expr, isInteger: (operand: Expr) => boolean): boolean {
  switch (expr.kind) {
    case "unary":
      return ROUNDINGS.has(expr.op);
    case "convert":
      return expr.type !== "f32";
    case "call":
      return STEPPED_FUNCTIONS.test(expr.callee.name);
    case "compare":
      // Comparing a value with itself asks only whether it is NaN.
      if (expr.op === "eq" || expr.op === "ne") return expr.left !== expr.right;
      return isInteger(expr.left) || isInteger(expr.right);
    default:
      return false;
  }
}
