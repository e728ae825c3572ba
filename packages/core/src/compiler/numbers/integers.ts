// Integers that mean what JavaScript's do. Arithmetic is done in 32 bits, which keeps the low bits of
// the true value exactly. Where the range allows an overflow, a float shadow follows the true value
// approximately, and the two together recover it. A shadow that nothing asks for is dead code.

import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import type { Lowering } from "../lowering/lowering.ts";
import type { Integer, Num, Signedness } from "../values/value.ts";
import { fits, I32, isWide, type Range, range, U32 } from "./range.ts";

const WORD = 2 ** 32;

export function bitsType(bounds: Range, signedness: Signedness): "i32" | "u32" {
  if (fits(bounds, I32)) return "i32";
  return fits(bounds, U32) || signedness !== "signed" ? "u32" : "i32";
}

/** Makes an integer from its low bits. `shadow` is called only if the range needs one. */
export function integer(
  lowering: Lowering,
  bits: Expr,
  bounds: Range,
  signedness: Signedness = "signed",
  shadow?: () => Expr,
): Integer {
  return {
    kind: "integer",
    bits: lowering.let(ir.convert(bitsType(bounds, signedness), bits)),
    range: bounds,
    signedness: bounds.low < 0 && fits(bounds, I32) ? "signed" : signedness,
    shadow: isWide(bounds) ? lowering.let(shadow!()) : undefined,
  };
}

/** An integer about which only its type is known. */
export function anyInteger(lowering: Lowering, bits: Expr): Integer {
  return bits.type === "u32" ? integer(lowering, bits, U32, "unsigned") : integer(lowering, bits, I32);
}

/** An `i32` leaf that is never negative, such as a coordinate or an extent. */
export function natural(bits: Expr, high: number): Integer {
  return { kind: "integer", bits, range: range(0, high), signedness: "signed" };
}

/** The number as an integer, or `undefined` if it is a float. */
export function asInteger(lowering: Lowering, number: Num): Integer | undefined {
  switch (number.kind) {
    case "integer":
      return number;
    case "float":
      return undefined;
    case "captured":
      return number.asInteger();
    case "literal": {
      const { value } = number;
      if (!Number.isSafeInteger(value)) return undefined;
      const bounds = range(value, value);
      const signedness = fits(bounds, I32) ? "signed" : fits(bounds, U32) ? "unsigned" : "mixed";
      const float = () => ir.constant(lowering.float, value);
      return integer(lowering, ir.int(value), bounds, signedness, float);
    }
  }
}

/** All of the numbers as integers, or `undefined` if one is a float. */
export function asIntegers(lowering: Lowering, a: Num, b: Num): [Integer, Integer] | undefined {
  // Captured numbers are asked last, so that beside a float it never matters whether they are whole.
  const isFloat = (x: Num) => x.kind === "float" || (x.kind === "literal" && !Number.isSafeInteger(x.value));
  if (isFloat(a) || isFloat(b)) return undefined;
  const left = asInteger(lowering, a);
  const right = left && asInteger(lowering, b);
  return left && right && [left, right];
}

/** The signedness of the result of arithmetic. */
export function combined(a: Integer, b: Integer): Signedness {
  if (a.signedness === "mixed" || b.signedness === "mixed") return "mixed";
  return a.signedness === "signed" ? b.signedness : "unsigned";
}

export function signedBits(value: Integer): Expr {
  return ir.convert("i32", value.bits);
}

export function unsignedBits(value: Integer): Expr {
  return ir.convert("u32", value.bits);
}

export function shadowOf(lowering: Lowering, value: Integer): Expr {
  return value.shadow ?? lowering.let(ir.convert(lowering.float, value.bits));
}

/** How many times 2^32 the true value is above its bits, read as `type`. A whole float. */
export function overflowOf(lowering: Lowering, value: Integer, type: "i32" | "u32"): Expr {
  if (fits(value.range, type === "i32" ? I32 : U32)) return ir.constant(lowering.float, 0);
  const wrapped = ir.convert(lowering.float, ir.convert(type, value.bits));
  return lowering.let(ir.unary("roundEven", ir.mul(ir.sub(shadowOf(lowering, value), wrapped), 1 / WORD)));
}

/** The true value as a float. It is as exact as a plain conversion whenever nothing overflowed. */
export function unwrapped(lowering: Lowering, value: Integer): Expr {
  if (value.nonFinite) {
    return lowering.let(ir.add(unwrapped(lowering, { ...value, nonFinite: undefined }), value.nonFinite));
  }
  if (!value.shadow || value.isShadowPrecise || lowering.float === "f64") return shadowOf(lowering, value);
  const wrapped = ir.convert(lowering.float, signedBits(value));
  return lowering.let(ir.add(wrapped, ir.mul(overflowOf(lowering, value, "i32"), WORD)));
}

/** The same value, with the error that its shadow has gathered taken out. */
export function withPreciseShadow(lowering: Lowering, value: Integer): Integer {
  if (!value.shadow) return value;
  return { ...value, shadow: unwrapped(lowering, { ...value, nonFinite: undefined }), isShadowPrecise: true };
}

export function isNegative(lowering: Lowering, value: Integer): Expr {
  if (value.range.low >= 0) return ir.bool(false);
  const hasSignBit = ir.lt(signedBits(value), 0);
  if (fits(value.range, I32)) return lowering.let(hasSignBit);
  return lowering.select(
    value.usually?.when ?? ir.bool(false),
    hasSignBit,
    ir.lt(overflowOf(lowering, value, "u32"), 0),
  );
}

/** With checks, reports a value that has outgrown 32 bits. One that fits `destination` is let through. */
export function reportWrap(lowering: Lowering, value: Integer, destination?: "i32" | "u32"): void {
  if (!lowering.checks) return;
  const own = { signed: ["i32"], unsigned: ["u32"], mixed: ["i32", "u32"] } as const;
  const types = [...new Set([...own[value.signedness], ...(destination ? [destination] : [])])];
  if (types.some((type) => fits(value.range, type === "i32" ? I32 : U32))) return;
  const wrapped = types.map((type) => ir.ne(overflowOf(lowering, value, type), 0)).reduce(ir.and);
  lowering.faultIf(wrapped, [
    "Integer overflow: about",
    shadowOf(lowering, value),
    "wrapped to",
    ir.convert(types[0]!, value.bits),
    "in 32 bits. If that is meant, say so with `| 0`, `>>> 0` or Math.imul; if not, compute it in floats with amp.f32(x).",
  ]);
}

/** The value used as a signed integer: wrapped, and with checks reported if that changed it. */
export function wrappedToSigned(lowering: Lowering, value: Integer): Integer {
  if (fits(value.range, I32)) return value;
  reportWrap(lowering, value, "i32");
  return integer(lowering, value.bits, I32);
}
