// How a value differs between neighbouring threads.

import { type Binary, type Expr, isInteger, operandsOf } from "@ampflow/core/internal";

/**
 * The difference from one thread to the next: a known number (0 if they agree), `strided` if it is
 * even but only known at run time, else `irregular`. Only integers have steps other than 0.
 */
export type Step = number | "strided" | "irregular";

/** Along the lanes of a vector, and from one row of a gang to the next. */
export interface Variation {
  readonly lanes: Step;
  readonly rows: Step;
}

export const UNIFORM: Variation = { lanes: 0, rows: 0 };
export const IRREGULAR: Variation = { lanes: "irregular", rows: "irregular" };

export function isUniform({ lanes, rows }: Variation): boolean {
  return lanes === 0 && rows === 0;
}

/** For a value that is one or the other, in all threads alike. */
export function either(a: Variation, b: Variation): Variation {
  return { lanes: eitherStep(a.lanes, b.lanes), rows: eitherStep(a.rows, b.rows) };
}

/** The variation of an operation, given that of its operands. */
export function propagate(expr: Expr, variationOf: (operand: Expr) => Variation): Variation {
  const operands = operandsOf(expr).map(variationOf);
  if (operands.every(isUniform)) return UNIFORM;
  const along = (direction: keyof Variation) =>
    stepOf(
      expr,
      operands.map((operand) => operand[direction]),
    );
  return { lanes: along("lanes"), rows: along("rows") };
}

function eitherStep(a: Step, b: Step): Step {
  return a === b ? a : a === "irregular" || b === "irregular" ? "irregular" : "strided";
}

function stepOf(expr: Expr, steps: readonly Step[]): Step {
  if (steps.every((step) => step === 0)) return 0;
  if (!isInteger(expr.type) || steps.includes("irregular")) return "irregular";
  const [first, second, third] = steps as [Step, Step, Step];
  switch (expr.kind) {
    case "binary":
      return binaryStep(expr, first, second);
    case "unary":
      return expr.op === "neg" ? scaled(first, -1) : "irregular";
    case "convert":
    case "bitcast":
      return first;
    case "select":
      return eitherStep(second, third);
    default:
      return "irregular";
  }
}

function scaled(step: Step, factor: number): Step {
  return typeof step === "number" ? Math.imul(step, factor) : step;
}

function binaryStep({ op, left, right }: Binary, a: Step, b: Step): Step {
  switch (op) {
    case "add":
    case "sub":
      return typeof a === "number" && typeof b === "number" ? (op === "add" ? a + b : a - b) | 0 : "strided";
    case "mul":
      if (left.kind === "constant") return scaled(b, left.value);
      if (right.kind === "constant") return scaled(a, right.value);
      return a === 0 || b === 0 ? "strided" : "irregular";
    case "shl":
      return right.kind === "constant" ? scaled(a, 1 << right.value) : "irregular";
    default:
      return "irregular";
  }
}
