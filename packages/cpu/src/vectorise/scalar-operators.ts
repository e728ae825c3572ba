// The IR's operators on single numbers. A `bool` is an `i32` that is 0 or 1.

import {
  type Binary,
  type CompareOp,
  type Convert,
  isFloat,
  type Operation,
  type Unary,
  type ValueType,
} from "@ampflow/core/internal";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import type { ScalarType } from "../wasm/function-builder.ts";
import type { Opcode } from "../wasm/opcodes.ts";

export function scalarTypeOf(type: ValueType): ScalarType {
  return isFloat(type) ? type : "i32";
}

export function signOf(type: ValueType): "s" | "u" {
  return type === "u32" ? "u" : "s";
}

/** The instruction of a comparison, after the dot. */
export function comparisonName(op: CompareOp, type: ValueType): string {
  return isFloat(type) || op === "eq" || op === "ne" ? op : `${op}_${signOf(type)}`;
}

export function floatUnaryName({ op }: Unary): string {
  return op === "roundEven" ? "nearest" : op;
}

export function scalarOperation(asm: Assembler, expr: Operation, operands: readonly Value[]): Value {
  const { code } = asm;
  const [a, b, c] = operands as [Value, Value, Value];
  switch (expr.kind) {
    case "unary":
      return unary(asm, expr, a);
    case "binary":
      return binary(asm, expr, a, b);
    case "compare":
      if (expr.op === "lt" && a.constant === 0 && isTruthValue(b)) return b;
      return code.op(`${a.type}.${comparisonName(expr.op, expr.left.type)}` as Opcode, a, b);
    case "select":
      return code.op("select", b, c, a);
    case "convert":
      return convert(asm, expr, a);
    case "bitcast":
      if (a.type === scalarTypeOf(expr.type)) return a;
      return code.op(expr.type === "f32" ? "f32.reinterpret_i32" : "i32.reinterpret_f32", a);
    case "splitDouble":
      return code.opWith("i32x4.extract_lane", [expr.half === "low" ? 0 : 1], code.op("f64x2.splat", a));
    case "joinDouble":
      return code.opWith(
        "f64x2.extract_lane",
        [0],
        code.opWith("i32x4.replace_lane", [1], code.op("i32x4.splat", a), b),
      );
    case "call":
      throw new TypeError(`${expr.callee.name} was not expanded`);
  }
}

function isTruthValue({ op }: Value): boolean {
  return /^(i32|f32|f64)\.(eq|ne|lt|le)(_[su])?$/.test(op);
}

function unary({ code, integers }: Assembler, expr: Unary, a: Value): Value {
  if (isFloat(expr.type)) return code.op(`${expr.type}.${floatUnaryName(expr)}` as Opcode, a);
  switch (expr.op) {
    case "neg":
      return integers.mul(a, -1);
    case "abs":
      return expr.type === "u32" ? a : integers.max(a, integers.mul(a, -1));
    case "not":
      return expr.type === "bool" ? code.op("i32.eqz", a) : code.op("i32.xor", a, code.int(-1));
    case "clz":
      return code.op("i32.clz", a);
    case "popcount":
      return code.op("i32.popcnt", a);
    default:
      return a;
  }
}

function binary(asm: Assembler, { op, type }: Binary, a: Value, b: Value): Value {
  const { code, integers } = asm;
  if (isFloat(type)) return code.op(`${type}.${op}` as Opcode, a, b);
  switch (op) {
    case "add":
    case "sub":
    case "mul":
      return integers[op](a, b);
    case "div":
    case "rem":
      return divide(asm, op, signOf(type), a, b);
    case "min":
    case "max":
      return code.op("select", ...(op === "min" ? [a, b] : [b, a]), code.op(`i32.lt_${signOf(type)}`, a, b));
    case "shl":
      return b.constant === undefined ? code.op("i32.shl", a, b) : integers.mul(a, 1 << b.constant);
    case "shr":
      return code.op(`i32.shr_${signOf(type)}`, a, b);
    case "and":
    case "or":
    case "xor":
      return code.op(`i32.${op}`, a, b);
  }
}

/** WebAssembly traps on a zero divisor and on the least integer over -1; the IR gives 0 and wraps. */
function divide({ code, integers }: Assembler, op: "div" | "rem", sign: "s" | "u", a: Value, b: Value): Value {
  if (b.constant !== undefined && b.constant > 0) return code.op(`i32.${op}_${sign}`, a, b);
  const isSafe = sign === "u" ? b : code.op("i32.lt_u", code.int(1), integers.add(b, 1));
  const result = code.op(`i32.${op}_${sign}`, a, code.op("select", b, code.int(1), isSafe));
  // Dividing by -1 is multiplying by it, and the product is 0 for 0.
  return op === "rem" ? result : code.op("select", result, code.op("i32.mul", a, b), isSafe);
}

function convert({ code }: Assembler, { type, operand }: Convert, a: Value): Value {
  const from = operand.type;
  if (scalarTypeOf(from) === scalarTypeOf(type)) return a;
  if (!isFloat(type)) return code.op(`i32.trunc_sat_${from as "f32" | "f64"}_${signOf(type)}`, a);
  if (!isFloat(from)) return code.op(`${type}.convert_i32_${signOf(from)}`, a);
  return code.op(type === "f32" ? "f32.demote_f64" : "f64.promote_f32", a);
}
