// Converts between a channel's value in a kernel and the 8 or 16 bits that store it.
// Floats round to the nearest, ties to even; integers wrap, as they do in a typed array.

import type { BlockBuilder } from "../../ir/block-builder.ts";
import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import type { TexelFormat } from "../../ir/texture-nodes.ts";

const SINGLE_INFINITY = 0x7f80_0000;
const HALF_INFINITY = 0x7c00;
const HALF_NAN = 0x7e00;
const SMALLEST_NORMAL_HALF = 0x400;
/** The bits of a float that a half lacks, at the low end. */
const DROPPED_BITS = 13;
/** The difference between the two exponent biases, in the place of a float's exponent. */
const REBIAS = (127 - 15) << 23;
const SUBNORMAL_STEP = 2 ** -24;

/** The stored bits of `value`, as a `u32` whose other bits are clear. */
export function encodeChannel(block: BlockBuilder, format: TexelFormat, value: Expr): Expr {
  if (format.scalar === "f32") return encodeHalf(block, block.let("value", value));
  const isInteger = format.scalar === "i32" || format.scalar === "u32";
  const whole = isInteger ? value : encodeFraction(format, block.let("value", value));
  return ir.and(ir.convert("u32", whole), 2 ** format.bits - 1);
}

/** The value of the low bits of the `u32` `stored`. */
export function decodeChannel(block: BlockBuilder, format: TexelFormat, stored: Expr): Expr {
  const spare = 32 - format.bits;
  const unsigned = ir.and(stored, 2 ** format.bits - 1);
  const signed = ir.shr(ir.shl(ir.convert("i32", stored), spare), spare);
  switch (format.scalar) {
    case "u32":
      return unsigned;
    case "i32":
      return signed;
    case "unorm":
      return ir.div(ir.convert("f32", ir.convert("i32", unsigned)), stepsIn(format));
    case "norm":
      // The lowest two codes both mean -1.
      return ir.div(ir.convert("f32", ir.max(signed, -stepsIn(format))), stepsIn(format));
    case "f32":
    case "f64":
      return decodeHalf(block, block.let("half", unsigned));
  }
}

/** What reading a channel gives after `value` was written to it. */
export function quantiseChannel(block: BlockBuilder, format: TexelFormat, value: Expr): Expr {
  return format.bits >= 32 ? value : decodeChannel(block, format, encodeChannel(block, format, value));
}

/** How many steps lie between 0 and 1. */
function stepsIn({ scalar, bits }: TexelFormat): number {
  return 2 ** (scalar === "norm" ? bits - 1 : bits) - 1;
}

function encodeFraction(format: TexelFormat, value: Expr): Expr {
  const clamped = ir.min(ir.max(value, format.scalar === "norm" ? -1 : 0), 1);
  const steps = ir.unary("roundEven", ir.mul(clamped, stepsIn(format)));
  return ir.select(ir.ne(value, value), 0, ir.convert("i32", steps));
}

function encodeHalf(block: BlockBuilder, value: Expr): Expr {
  const bits = block.let("bits", ir.bitcast("u32", value));
  const magnitude = block.let("magnitude", ir.and(bits, 0x7fff_ffff));
  const justUnderHalf = 2 ** (DROPPED_BITS - 1) - 1;
  const rounding = ir.add(ir.and(ir.shr(magnitude, DROPPED_BITS), 1), justUnderHalf);
  const normal = ir.min(ir.shr(ir.add(ir.sub(magnitude, REBIAS), rounding), DROPPED_BITS), HALF_INFINITY);
  const steps = ir.unary("roundEven", ir.mul(ir.unary("abs", value), 1 / SUBNORMAL_STEP));
  const isSubnormal = ir.lt(magnitude, REBIAS + (SMALLEST_NORMAL_HALF << DROPPED_BITS));
  const number = ir.select(isSubnormal, ir.convert("u32", ir.convert("i32", steps)), normal);
  const signed = ir.or(number, ir.and(ir.shr(bits, 16), 0x8000));
  return ir.select(ir.gt(magnitude, SINGLE_INFINITY), HALF_NAN, signed);
}

function decodeHalf(block: BlockBuilder, half: Expr): Expr {
  const magnitude = block.let("magnitude", ir.and(half, 0x7fff));
  const widened = block.let("widened", ir.shl(magnitude, DROPPED_BITS));
  const subnormal = ir.bitcast("u32", ir.mul(ir.convert("f32", ir.convert("i32", magnitude)), SUBNORMAL_STEP));
  const large = ir.select(ir.lt(magnitude, HALF_INFINITY), ir.add(widened, REBIAS), ir.or(widened, SINGLE_INFINITY));
  const bits = ir.select(ir.lt(magnitude, SMALLEST_NORMAL_HALF), subnormal, large);
  return ir.bitcast("f32", ir.or(bits, ir.shl(ir.and(half, 0x8000), 16)));
}
