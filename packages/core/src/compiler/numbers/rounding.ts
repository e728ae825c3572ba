// The functions of `Math` that give an integer when they are given integers.

import * as ir from "../../ir/build.ts";
import type { MathFunction } from "../../ir/nodes.ts";
import { mathLibrary } from "../../math/library.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { type Float, literal, type Num } from "../values/value.ts";
import { compareIntegers } from "./comparison.ts";
import { callMath, exactQuotient, float, toFloat } from "./conversions.ts";
import type { Rounding } from "./division.ts";
import { asInteger, asIntegers, combined, integer, isNegative, shadowOf, signedBits } from "./integers.ts";
import { fits, I32, magnitude, range, U32 } from "./range.ts";
import { areWhole } from "./whole-floats.ts";

function fromLibrary(lowering: Lowering, name: string, x: Num): Float {
  return callMath(lowering, mathLibrary.Math.get(name) as MathFunction, [x]) as Float;
}

export function round(lowering: Lowering, rounding: Rounding, x: Num): Num {
  if (x.kind === "literal") return literal(Math[rounding](x.value));
  const whole = asInteger(lowering, x);
  if (whole) return whole;
  const quotient = exactQuotient(lowering, x, rounding);
  if (quotient) return quotient;
  const rounded =
    rounding === "round"
      ? fromLibrary(lowering, "round", x)
      : float(lowering, ir.unary(rounding, toFloat(lowering, x)));
  return { ...rounded, isWhole: true };
}

export function absolute(lowering: Lowering, x: Num): Num {
  if (x.kind === "literal") return literal(Math.abs(x.value));
  const whole = asInteger(lowering, x);
  if (!whole) return absoluteFloat(lowering, x);
  if (whole.range.low >= 0) return whole;
  const bits = fits(whole.range, I32)
    ? ir.unary("abs", whole.bits)
    : ir.select(isNegative(lowering, whole), ir.unary("neg", signedBits(whole)), signedBits(whole));
  const shadow = () => ir.unary("abs", shadowOf(lowering, whole));
  return integer(lowering, bits, range(0, magnitude(whole.range)), whole.signedness, shadow);
}

function absoluteFloat(lowering: Lowering, x: Num): Float {
  const result = float(lowering, ir.unary("abs", toFloat(lowering, x)));
  if (x.kind !== "float") return result;
  const ratio = x.ratio && ([absolute(lowering, x.ratio[0]), absolute(lowering, x.ratio[1])] as const);
  const lowBits = x.lowBits && lowering.select(ir.lt(x.expr, 0), ir.unary("neg", x.lowBits), x.lowBits);
  return { ...result, ratio, isWhole: x.isWhole, lowBits };
}

export function sign(lowering: Lowering, x: Num): Num {
  if (x.kind === "literal") return literal(Math.sign(x.value));
  const whole = asInteger(lowering, x);
  if (!whole) return { ...fromLibrary(lowering, "sign", x), isWhole: true };
  const isPositive = compareIntegers(lowering, "lt", asInteger(lowering, literal(0))!, whole);
  const bits = ir.sub(ir.convert("i32", isPositive), ir.convert("i32", isNegative(lowering, whole)));
  return integer(lowering, bits, range(-1, 1));
}

export function extreme(lowering: Lowering, which: "min" | "max", x: Num, y: Num): Num {
  const pick = Math[which];
  if (x.kind === "literal" && y.kind === "literal") return literal(pick(x.value, y.value));
  const integers = asIntegers(lowering, x, y);
  if (!integers) {
    const result = float(lowering, ir.binary(which, toFloat(lowering, x), toFloat(lowering, y)));
    return { ...result, isWhole: areWhole(lowering, x, y) };
  }

  const [a, b] = integers;
  const bounds = range(pick(a.range.low, b.range.low), pick(a.range.high, b.range.high));
  const bothFit = (limit: typeof I32) => fits(a.range, limit) && fits(b.range, limit);
  const type = bothFit(I32) ? "i32" : bothFit(U32) ? "u32" : undefined;
  const [first, second] = which === "min" ? [a, b] : [b, a];
  const bits = type
    ? ir.binary(which, ir.convert(type, a.bits), ir.convert(type, b.bits))
    : ir.select(compareIntegers(lowering, "lt", first, second), signedBits(a), signedBits(b));
  const shadow = () => ir.binary(which, shadowOf(lowering, a), shadowOf(lowering, b));
  return integer(lowering, bits, bounds, combined(a, b), shadow);
}
