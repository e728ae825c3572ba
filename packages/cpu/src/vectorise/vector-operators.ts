// The IR's operators on vectors. Each gives exactly what its scalar form does, so a thread's result
// does not depend on where in the domain it lies. `undefined` means that there is no vector form.

import {
  type Binary,
  type Convert,
  isFloat,
  type Operation,
  operandsOf,
  type Unary,
  type ValueType,
} from "@ampflow/core/internal";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import type { Opcode } from "../wasm/opcodes.ts";
import { type Lanes, partsOf, shapes, shuffleWords } from "./lanes.ts";
import { blend, complement, intersect, unite } from "./masks.ts";
import { comparisonName, floatUnaryName, scalarTypeOf, signOf } from "./scalar-operators.ts";

type Parts = readonly Value[];

const [LOW_WORDS, HIGH_WORDS] = [
  [0, 2, 4, 6],
  [1, 3, 5, 7],
];

/** Adding this to a whole `f64` leaves the number, wrapped to 32 bits, in the low word. */
const INTEGER_ALIGNER = 1.5 * 2 ** 52;
/** The biased exponent of 2^31 as a `f32`. */
const EXPONENT_OF_TOP_BIT = 127 + 31;

export function vectorOperation(asm: Assembler, expr: Operation, operands: readonly Lanes[]): Parts | undefined {
  const [a, b, c] = operandsOf(expr).map(({ type }, n) => partsOf(asm, operands[n]!, type)) as [Parts, Parts, Parts];
  switch (expr.kind) {
    case "unary":
      if (!isFloat(expr.type)) return one(integerUnary(asm, expr, a[0]!));
      return a.map((part) => asm.code.op(named(expr.type, floatUnaryName(expr)), part));
    case "binary":
      if (!isFloat(expr.type)) return one(integerBinary(asm, expr, a[0]!, b[0]!, operands[1]!));
      return a.map((part, n) => floatBinary(asm, expr, part, b[n]!));
    case "compare": {
      const op = named(expr.left.type, comparisonName(expr.op, expr.left.type));
      // As a vector, true is -1 and so the lesser.
      const [left, right] = expr.left.type === "bool" ? [b, a] : [a, b];
      const results = left.map((part, n) => asm.code.op(op, part, right[n]!));
      return results.length === 1 ? results : [wordsOf(asm, results, LOW_WORDS)];
    }
    case "select":
      return blend(asm, a[0]!, b, c);
    case "convert":
      return convert(asm, expr, a);
    case "bitcast":
      // A constant must forget the number that it was under its old type.
      return a.map((part) => (part.constant === undefined ? part : asm.code.vector(part.immediates)));
    case "splitDouble":
      return [wordsOf(asm, a, expr.half === "low" ? LOW_WORDS : HIGH_WORDS)];
    case "joinDouble":
      return [0, 2].map((low) => shuffleWords(asm, a[0]!, b[0]!, [low, low + 4, low + 1, low + 5]));
    case "call":
      return undefined;
  }
}

function one(value: Value | undefined): Parts | undefined {
  return value && [value];
}

function named(type: ValueType, operation: string): Opcode {
  return `${shapes[scalarTypeOf(type)]}.${operation}` as Opcode;
}

function wordsOf(asm: Assembler, [low, high]: Parts, words: readonly number[]): Value {
  return shuffleWords(asm, low!, high!, words);
}

function integerUnary(asm: Assembler, { op, type }: Unary, a: Value): Value | undefined {
  const { code } = asm;
  switch (op) {
    case "neg":
      return code.op("i32x4.neg", a);
    case "abs":
      return type === "u32" ? a : code.op("i32x4.abs", a);
    case "not":
      return complement(asm, a);
    case "clz":
      return leadingZeros(asm, a);
    case "popcount":
      return code.op(
        "i32x4.extadd_pairwise_i16x8_u",
        code.op("i16x8.extadd_pairwise_i8x16_u", code.op("i8x16.popcnt", a)),
      );
    default:
      return undefined;
  }
}

/** `min` and `max` take eight instructions on x86 to treat NaN and -0 as JavaScript does; `pmin` and `pmax` take one. */
function floatBinary({ code }: Assembler, { op, type }: Binary, a: Value, b: Value): Value {
  if (op !== "min" && op !== "max") return code.op(named(type, op), a, b);
  const pick = named(type, `p${op}`);
  // A tie or a NaN gives the first operand.
  const [value, bound] = a.constant === undefined ? [a, b] : [b, a];
  if (bound.constant) return code.op(pick, value, bound);
  if (Object.is(bound.constant, 0)) {
    return op === "min" ? code.op(pick, value, bound) : code.op(named(type, "add"), code.op(pick, value, bound), bound);
  }
  return op === "min" ? code.op("v128.or", code.op(pick, a, b), code.op(pick, b, a)) : code.op(named(type, op), a, b);
}

/** Reads the count off the exponent of a float. With the bit below the highest cleared, converting cannot round up. */
function leadingZeros({ code }: Assembler, a: Value): Value {
  const sparse = code.op("v128.andnot", a, code.op("i32x4.shr_u", a, code.int(1)));
  const signAndExponent = code.op("i32x4.shr_u", code.op("f32x4.convert_i32x4_s", sparse), code.int(23));
  const count = code.op("i32x4.sub", code.repeated("i32", EXPONENT_OF_TOP_BIT), signAndExponent);
  return code.op("i32x4.min_s", code.op("i32x4.max_s", count, code.repeated("i32", 0)), code.repeated("i32", 32));
}

function integerBinary(asm: Assembler, { op, type }: Binary, a: Value, b: Value, right: Lanes): Value | undefined {
  const { code } = asm;
  switch (op) {
    case "add":
    case "sub":
      return code.op(`i32x4.${op}`, a, b);
    case "mul":
      return multiply(asm, a, b);
    case "div":
      return divide(asm, type, a, b);
    case "rem":
      return remainder(asm, type, a, b);
    case "min":
    case "max":
      return code.op(`i32x4.${op}_${signOf(type)}`, a, b);
    case "and":
      return intersect(asm, a, b);
    case "or":
      return unite(asm, a, b);
    case "xor":
      return code.op("v128.xor", a, b);
    case "shl":
    case "shr":
      if (right.kind !== "uniform") return undefined;
      return code.op(op === "shl" ? "i32x4.shl" : `i32x4.shr_${signOf(type)}`, a, right.first);
  }
}

/** The power of two that a constant is. */
function exponentOf({ constant }: Value): number | undefined {
  return constant && constant > 0 && (constant & (constant - 1)) === 0 ? Math.log2(constant) : undefined;
}

function multiply({ code }: Assembler, a: Value, b: Value): Value {
  const shift = exponentOf(b);
  if (shift === undefined) return code.op("i32x4.mul", a, b);
  return shift === 0 ? a : code.op("i32x4.shl", a, code.int(shift));
}

/** A quotient of 32-bit integers is never close enough to the next whole number for `f64` to round up to it. */
function divide(asm: Assembler, type: ValueType, a: Value, b: Value): Value {
  const { code } = asm;
  const shift = exponentOf(b);
  if (shift !== undefined) {
    if (type === "u32") return code.op("i32x4.shr_u", a, code.int(shift));
    const towardZero = code.op(
      "v128.and",
      code.op("i32x4.shr_s", a, code.int(31)),
      code.repeated("i32", b.constant! - 1),
    );
    return code.op("i32x4.shr_s", code.op("i32x4.add", a, towardZero), code.int(shift));
  }
  const divisors = toDoubles(asm, type, b);
  const quotients = toDoubles(asm, type, a).map((part, n) => code.op("f64x2.div", part, divisors[n]!));
  return zeroForZeroDivisor(asm, toIntegers(asm, quotients), b);
}

function remainder(asm: Assembler, type: ValueType, a: Value, b: Value): Value {
  const { code } = asm;
  if (type === "u32" && exponentOf(b) !== undefined)
    return code.op("v128.and", a, code.repeated("i32", b.constant! - 1));
  return zeroForZeroDivisor(asm, code.op("i32x4.sub", a, multiply(asm, divide(asm, type, a, b), b)), b);
}

function zeroForZeroDivisor({ code }: Assembler, result: Value, divisor: Value): Value {
  if (divisor.constant) return result;
  return code.op("v128.andnot", result, code.op("i32x4.eq", divisor, code.repeated("i32", 0)));
}

function toDoubles(asm: Assembler, from: ValueType, a: Value): Parts {
  const op = from === "f32" ? "f64x2.promote_low_f32x4" : (`f64x2.convert_low_i32x4_${signOf(from)}` as const);
  return [a, shuffleWords(asm, a, a, [2, 3, 2, 3])].map((half) => asm.code.op(op, half));
}

function toIntegers(asm: Assembler, doubles: Parts): Value {
  const { code } = asm;
  const aligner = code.repeated("f64", INTEGER_ALIGNER);
  const aligned = doubles.map((part) => code.op("f64x2.add", code.op("f64x2.trunc", part), aligner));
  return wordsOf(asm, aligned, LOW_WORDS);
}

function convert(asm: Assembler, { type, operand }: Convert, parts: Parts): Parts {
  const { code } = asm;
  const from = operand.type;
  if (from === type) return parts;
  if (from === "f64") {
    if (type !== "f32") return [toIntegers(asm, parts)];
    const halves = parts.map((part) => code.op("f32x4.demote_f64x2_zero", part));
    return [wordsOf(asm, halves, [0, 1, 4, 5])];
  }
  const a = from === "bool" ? code.op("i32x4.neg", parts[0]!) : parts[0]!;
  if (type === "f64") return toDoubles(asm, from, a);
  if (type === "f32") return [code.op(`f32x4.convert_i32x4_${signOf(from)}`, a)];
  if (from !== "f32") return [a];
  const isRelaxed = type === "i32" && asm.features.hasRelaxedSimd;
  return [code.op(isRelaxed ? "i32x4.relaxed_trunc_f32x4_s" : `i32x4.trunc_sat_f32x4_${signOf(type)}`, a)];
}
