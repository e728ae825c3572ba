// The operators that start with ToInt32, and so ask for any wrap.

import * as ir from "../../ir/build.ts";
import { hostOperators } from "../../language/host-operators.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { type Integer, literal, type Num } from "../values/value.ts";
import { wrapTo } from "./conversions.ts";
import { integer, unsignedBits } from "./integers.ts";
import { fits, I32, product, type Range, range } from "./range.ts";

export type BitwiseOperator = "&" | "|" | "^" | "<<" | ">>" | ">>>";

const operations = { "&": ir.and, "|": ir.or, "^": ir.xor, "<<": ir.shl, ">>": ir.shr };

export function bitwise(lowering: Lowering, operator: BitwiseOperator, left: Num, right: Num): Num {
  if (left.kind === "literal" && right.kind === "literal")
    return literal(hostOperators[operator](left.value, right.value));
  const a = wrapTo(lowering, left, operator === ">>>" ? "u32" : "i32");
  const b = wrapTo(lowering, right, "i32");
  if (operator !== "&" && ir.isConstant(b.bits, 0)) return a;
  if (operator === ">>>") {
    const wasUnsigned = left.kind === "integer" && left.signedness !== "signed";
    const bounds = shiftedRight(a.range, b);
    const signedness = wasUnsigned || !fits(bounds, I32) ? "unsigned" : "signed";
    return integer(lowering, ir.shr(unsignedBits(a), unsignedBits(b)), bounds, signedness);
  }
  return integer(lowering, operations[operator](a.bits, b.bits), rangeOf(operator, a, b));
}

export function complement(lowering: Lowering, x: Num): Num {
  if (x.kind === "literal") return literal(~x.value);
  const { bits, range: bounds } = wrapTo(lowering, x, "i32");
  return integer(lowering, ir.not(bits), range(~bounds.high, ~bounds.low));
}

/** `Math.imul`. */
export function wrappingProduct(lowering: Lowering, left: Num, right: Num): Num {
  if (left.kind === "literal" && right.kind === "literal") return literal(Math.imul(left.value, right.value));
  const [a, b] = [wrapTo(lowering, left, "i32"), wrapTo(lowering, right, "i32")];
  return integer(lowering, ir.mul(a.bits, b.bits), orAny(product(a.range, b.range)));
}

function rangeOf(operator: keyof typeof operations, a: Integer, b: Integer): Range {
  const highs = [a.range, b.range].filter(({ low }) => low >= 0).map(({ high }) => high);
  switch (operator) {
    case "&":
      return highs.length > 0 ? range(0, Math.min(...highs)) : I32;
    case "|":
    case "^":
      return highs.length === 2 ? range(0, 2 ** (32 - Math.clz32(Math.max(...highs))) - 1) : I32;
    case "<<": {
      const { low, high } = shiftCounts(b);
      return orAny(product(a.range, range(2 ** low, 2 ** high)));
    }
    case ">>":
      return shiftedRight(a.range, b);
  }
}

function shiftCounts(count: Integer): Range {
  return fits(count.range, range(0, 31)) ? count.range : range(0, 31);
}

function shiftedRight(bounds: Range, count: Integer): Range {
  const divisor = 2 ** shiftCounts(count).low;
  return range(Math.min(0, Math.floor(bounds.low / divisor)), Math.max(0, Math.floor(bounds.high / divisor)));
}

function orAny(bounds: Range): Range {
  return fits(bounds, I32) ? bounds : I32;
}
