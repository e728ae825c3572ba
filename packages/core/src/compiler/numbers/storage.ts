// Between numbers and the scalars that elements hold, by the rules of typed arrays.

import type { ScalarName, ScalarType } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import { castTo } from "../../language/casts.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { literal, type Num } from "../values/value.ts";
import { float, toFloat, truncated, wrapTo } from "./conversions.ts";
import { anyInteger, asInteger, integer, reportWrap } from "./integers.ts";
import { fits, I32, type Range, range } from "./range.ts";

const narrowRanges: Partial<Record<ScalarName, Range>> = {
  u8: range(0, 255),
  u8Clamped: range(0, 255),
  i8: range(-128, 127),
  u16: range(0, 65535),
  i16: range(-32768, 32767),
};

/** The number that a loaded scalar is. */
export function fromScalar(lowering: Lowering, expr: Expr, type: ScalarType): Num {
  if (expr.type === "f32" || expr.type === "f64") return float(lowering, expr);
  const bounds = narrowRanges[type.name];
  return bounds ? integer(lowering, expr, bounds) : anyInteger(lowering, expr);
}

/** The scalar to store, converted as a typed array converts it. Narrow storage takes the low bits by itself. */
export function toScalar(lowering: Lowering, number: Num, type: ScalarType, wrap: "asked" | "unasked"): Expr {
  if (type.name === "f64") lowering.useDoubles();
  if (number.kind === "literal") return ir.constant(ir.loadedType(type.storage), castTo[type.name](number.value));
  switch (type.name) {
    case "f32":
    case "f64":
      return lowering.let(ir.convert(type.name, toFloat(lowering, number)));
    case "norm":
    case "unorm":
      return lowering.let(ir.convert("f32", clamped(lowering, number, type.name === "norm" ? -1 : 0, 1)));
    case "u8Clamped": {
      const whole = asInteger(lowering, number);
      if (whole && fits(whole.range, I32)) return lowering.let(ir.min(ir.max(whole.bits, 0), 255));
      return lowering.let(ir.convert("i32", ir.unary("roundEven", clamped(lowering, number, 0, 255))));
    }
    default: {
      const whole = truncated(lowering, number);
      const loaded = type.name === "u32" ? "u32" : "i32";
      // A constant that is too large was written so on purpose.
      if (wrap === "unasked" && whole.bits.kind !== "constant") reportWrap(lowering, whole, loaded);
      return lowering.let(ir.convert(loaded, whole.bits));
    }
  }
}

function clamped(lowering: Lowering, number: Num, low: number, high: number): Expr {
  const x = toFloat(lowering, number);
  const below = low === 0 ? 0 : ir.select(ir.le(x, low), ir.constant(x.type, low), 0);
  // NaN fails every comparison, and so becomes 0.
  return ir.select(ir.gt(x, low), ir.min(x, high), below);
}

/** `amp.i32(x)` and its family: what storing the number and loading it again would give. */
export function cast(lowering: Lowering, number: Num, type: ScalarType): Num {
  if (type.name === "i32" || type.name === "u32") {
    const isPlainLiteral = number.kind === "literal" && type.name === "i32";
    return isPlainLiteral ? literal(number.value | 0) : wrapTo(lowering, number, type.name);
  }
  const stored = toScalar(lowering, number, type, "asked");
  if (type.name === "f32" && number.kind === "float") return { ...float(lowering, stored), isWhole: number.isWhole };
  const spare = 32 - 8 * type.byteLength;
  if (spare <= 0 || type.name === "u8Clamped") return fromScalar(lowering, stored, type);
  const isSigned = type.name === "i8" || type.name === "i16";
  return fromScalar(lowering, isSigned ? ir.shr(ir.shl(stored, spare), spare) : ir.and(stored, -1 >>> spare), type);
}
