// Comparing numbers by value, whatever their types.

import * as ir from "../../ir/build.ts";
import type { CompareOp, Expr } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { type Integer, literal, type Num } from "../values/value.ts";
import { toFloat } from "./conversions.ts";
import { asIntegers, overflowOf, unsignedBits, wrappedToSigned } from "./integers.ts";
import { fits, I32, U32 } from "./range.ts";

export function compareNumbers(lowering: Lowering, op: CompareOp, a: Num, b: Num): Expr {
  if (a.kind === "literal" && b.kind === "literal") {
    return lowering.let(ir.compare(op, ir.constant("f64", a.value), b.value));
  }
  const integers = asIntegers(lowering, ...againstWhole(op, a, b));
  if (!integers) return lowering.let(ir.compare(op, toFloat(lowering, a), toFloat(lowering, b)));
  const [x, y] = integers;
  // Index arithmetic wraps here, so that a bounds test stays one instruction, and one that later stages can read.
  const isIndexLike = integers.every((whole) => whole.signedness === "signed" && !whole.comparesUnwrapped);
  const wraps = (op === "lt" || op === "le") && isIndexLike && !(fits(x.range, U32) && fits(y.range, U32));
  if (wraps) return compareIntegers(lowering, op, wrappedToSigned(lowering, x), wrappedToSigned(lowering, y));
  return compareIntegers(lowering, op, x, y);
}

// For an integer, `i < 2.5` is `i < 3`, which stays exact beyond the precision of a float.
function againstWhole(op: CompareOp, a: Num, b: Num): [Num, Num] {
  if (op === "eq" || op === "ne") return [a, b];
  const [forLeft, forRight] = op === "lt" ? [Math.floor, Math.ceil] : [Math.ceil, Math.floor];
  if (a.kind === "literal" && b.kind === "integer" && !b.shadow) return [literal(forLeft(a.value)), b];
  if (a.kind === "integer" && b.kind === "literal" && !a.shadow) return [a, literal(forRight(b.value))];
  return [a, b];
}

/** Compares the true values: by what lies above the low 32 bits, and then by those bits. */
export function compareIntegers(lowering: Lowering, op: CompareOp, a: Integer, b: Integer): Expr {
  if (fits(a.range, I32) && fits(b.range, I32)) return lowering.let(ir.compare(op, a.bits, b.bits));
  const low = lowering.let(ir.compare(op, unsignedBits(a), unsignedBits(b)));
  if (fits(a.range, U32) && fits(b.range, U32)) return low;
  const [highA, highB] = [overflowOf(lowering, a, "u32"), overflowOf(lowering, b, "u32")];
  return lowering.select(ir.eq(highA, highB), low, ir.compare(op, highA, highB));
}
