// Applies an operator in the cheapest form that its operands allow: once, to a first lane and a
// step, as a vector, or else lane by lane.

import { isInteger, type Operation, operandsOf } from "@ampflow/core/internal";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { affine, type Lanes, laneNumbers, laneOf, pack, uniform, vector } from "./lanes.ts";
import { scalarOperation } from "./scalar-operators.ts";
import { vectorOperation } from "./vector-operators.ts";

export function operate(asm: Assembler, expr: Operation, operands: readonly Lanes[]): Lanes {
  if (operands.every((operand) => operand.kind !== "vector")) {
    const firsts = operands.map(({ first }) => first);
    if (operands.every(({ kind }) => kind === "uniform")) return uniform(scalarOperation(asm, expr, firsts));
    const steps = operands.map((operand) => (operand.kind === "affine" ? operand.step : asm.code.int(0)));
    const step = stepOf(asm, expr, firsts, steps);
    if (step) return affine(scalarOperation(asm, expr, firsts), step);
  }
  const parts = vectorOperation(asm, expr, operands);
  if (parts) return vector(...parts);

  const types = operandsOf(expr).map(({ type }) => type);
  const inLane = (lane: number) => operands.map((operand, n) => laneOf(asm, operand, types[n]!, lane));
  const results = laneNumbers.map((lane) => scalarOperation(asm, expr, inLane(lane)));
  return vector(pack(asm, results));
}

/** A linear operator does to the steps what it does to the values. */
function stepOf(asm: Assembler, expr: Operation, firsts: readonly Value[], steps: readonly Value[]): Value | undefined {
  if (!isInteger(expr.type)) return undefined;
  const apply = (...operands: Value[]) => scalarOperation(asm, expr, operands);
  const [a, b, c] = steps as [Value, Value, Value];
  switch (expr.kind) {
    case "convert":
    case "bitcast":
      return a;
    case "unary":
      return expr.op === "neg" ? apply(a) : undefined;
    case "select":
      return b === c ? b : apply(firsts[0]!, b, c);
    case "binary":
      if (expr.op === "add" || expr.op === "sub") return apply(a, b);
      if ((expr.op === "mul" || expr.op === "shl") && b.constant === 0) return apply(a, firsts[1]!);
      return expr.op === "mul" && a.constant === 0 ? apply(firsts[0]!, b) : undefined;
    default:
      return undefined;
  }
}
