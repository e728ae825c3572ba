// Floats that are known to be whole, as `Math.floor(x)` is. Sums and products of them and of integers
// soon pass the 24 bits of an `f32`, as in `Math.floor(y) * width + x` or a spatial hash, so their low
// 32 bits are also worked out as integers. Those serve wherever the result is used as an integer.

import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import { toInt32 } from "../../math/library.ts";
import type { Lowering } from "../lowering/lowering.ts";
import type { Float, Num } from "../values/value.ts";
import { asInteger, signedBits } from "./integers.ts";

/** Whether none of the numbers can have a fraction. NaN and the infinities have none. */
export function areWhole(lowering: Lowering, ...numbers: Num[]): boolean {
  // Floats are asked first, so that beside a fraction it never matters whether a captured number is whole.
  if (numbers.some((x) => x.kind === "float" && !x.isWhole)) return false;
  return numbers.every((x) => x.kind === "float" || asInteger(lowering, x) !== undefined);
}

/** `result` is `operation` of `operands`, in floats. This adds its low bits, if they can be known. */
export function withLowBits(
  lowering: Lowering,
  result: Float,
  operands: Num[],
  operation: (...bits: Expr[]) => Expr,
): Float {
  if (lowering.float === "f64" || !areWhole(lowering, ...operands)) return result;
  const bitsOf = (x: Num) =>
    x.kind === "float" ? (x.lowBits ?? lowering.let(ir.call(toInt32, x.expr))) : signedBits(asInteger(lowering, x)!);
  return { ...result, isWhole: true, lowBits: lowering.let(operation(...operands.map(bitsOf))) };
}

/** The low bits of `x` where its size is below `limit`. Elsewhere, and for NaN, `otherwise`. */
export function lowBitsBelow(lowering: Lowering, x: Float, limit: number, otherwise: number): Expr {
  return lowering.select(ir.lt(ir.unary("abs", x.expr), limit), x.lowBits!, ir.int(otherwise));
}
