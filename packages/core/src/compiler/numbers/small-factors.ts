// Index arithmetic such as `y * width + x` can overflow for some launches, and does not for most.
// It gets a test of its factors that rules an overflow out. The test depends on the thread's position,
// so specialising a launch decides it, and the code for an overflow goes away.

import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import type { Integer, Usually } from "../values/value.ts";
import { signedBits } from "./integers.ts";
import { fits, I32, magnitude, negated, range, sum } from "./range.ts";

const SMALL_FACTOR = 2 ** 15;
const SMALL_PRODUCT = SMALL_FACTOR ** 2;

/** When `a operator b` fits an `i32`, if there is a cheap way to tell. */
export function usualCase(lowering: Lowering, operator: "+" | "-" | "*", a: Integer, b: Integer): Usually | undefined {
  const [x, y] = [a, b].map((value) => value.usually ?? { when: ir.bool(true), range: value.range }) as [
    Usually,
    Usually,
  ];
  // Elements that fill a word are data, of which a launch knows nothing.
  if (Math.max(magnitude(x.range), magnitude(y.range)) >= I32.high) return undefined;
  const both = ir.and(x.when, y.when);
  if (operator !== "*") {
    const bounds = sum(x.range, operator === "+" ? y.range : negated(y.range));
    return fits(bounds, I32) ? { when: lowering.let(both), range: bounds } : undefined;
  }
  const size = (value: Integer): Expr => ir.unary("abs", signedBits(value));
  const [larger, least] = magnitude(x.range) > magnitude(y.range) ? [a, magnitude(y.range)] : [b, magnitude(x.range)];
  const isSmall =
    least <= SMALL_FACTOR
      ? ir.le(size(larger), Math.floor(SMALL_PRODUCT / Math.max(least, 1)))
      : ir.le(ir.max(size(a), size(b)), SMALL_FACTOR);
  return { when: lowering.let(ir.and(both, isSmall)), range: range(-SMALL_PRODUCT, SMALL_PRODUCT) };
}
