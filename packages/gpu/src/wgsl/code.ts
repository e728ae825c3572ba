// Fragments of WGSL expressions, which know when they need parentheses.

import { shortestSingle, type ValueType } from "@ampflow/core/internal";

/** The loosest operator outside any parentheses. WGSL lets only sums and products mix freely. */
type Binding = "none" | "product" | "sum" | "comparison" | "other";

export interface Code {
  readonly text: string;
  readonly binding: Binding;
  /** Present when the value is known. WGSL rejects many operations on constants, so none is ever printed. */
  readonly constant?: number;
}

export function primary(text: string): Code {
  return { text, binding: "none" };
}

export function operand({ text, binding }: Code): string {
  return binding === "none" ? text : `(${text})`;
}

export function prefix(operator: string, code: Code): Code {
  return { text: `${operator}${operand(code)}`, binding: "other" };
}

const BINDINGS: Readonly<Record<string, Binding>> = {
  "*": "product",
  "/": "product",
  "%": "product",
  "+": "sum",
  "-": "sum",
  "<": "comparison",
  "<=": "comparison",
  "<<": "comparison",
};

export function infix(left: Code, operator: string, right: Code): Code {
  const binding = BINDINGS[operator] ?? "other";
  const isArithmetic = binding === "sum" || binding === "product";
  const leftIsBare = isArithmetic && (left.binding === binding || left.binding === "product");
  const rightIsBare = binding === "sum" && right.binding === "product";
  const text = `${leftIsBare ? left.text : operand(left)} ${operator} ${rightIsBare ? right.text : operand(right)}`;
  return { text, binding };
}

export function call(callee: string, ...args: Code[]): Code {
  // A bare `a < b, c >> d` would be read as a template list.
  const texts = args.map((arg, position) =>
    arg.binding === "comparison" && position < args.length - 1 ? operand(arg) : arg.text,
  );
  return primary(`${callee}(${texts.join(", ")})`);
}

/** Keeps the bits, between 32-bit types. */
export function reinterpret(code: Code, from: ValueType, to: ValueType): Code {
  if (from === to) return code;
  if (code.constant !== undefined) return literal(to, valueOfBits(bitsOf(code.constant, from), to));
  return call(from === "f32" || to === "f32" ? `bitcast<${to}>` : to, code);
}

/** Always zero, though no shader compiler can tell. */
export const OPAQUE_ZERO: Code = primary("args.zero");

export function literal(type: ValueType, value: number): Code {
  const text = literalText(type, value);
  return { text, binding: text.startsWith("-") ? "other" : "none", constant: value };
}

const SMALLEST_NORMAL = 2 ** -126;

function literalText(type: ValueType, value: number): string {
  if (type === "bool") return String(value !== 0);
  if (type === "u32") return `${value}u`;
  if (type === "i32") return value === -(2 ** 31) ? `i32(${value})` : String(value);

  const magnitude = Math.abs(value);
  if (!Object.is(value, 0) && !(magnitude >= SMALLEST_NORMAL && magnitude < Infinity)) {
    // NaN and Infinity are errors as constants, and -0 and subnormals may be flushed.
    const bits = Number.isNaN(value) ? 0x7fc0_0000 : bitsOf(value, "f32");
    return `bitcast<f32>(0x${bits.toString(16)}u | ${OPAQUE_ZERO.text})`;
  }
  // The short spelling of the largest float is above it, which WGSL takes for an overflow.
  const digits = String(magnitude > 3.4e38 ? value : shortestSingle(value));
  return /[.e]/.test(digits) ? digits : `${digits}.0`;
}

const word = new DataView(new ArrayBuffer(4));

function bitsOf(value: number, type: ValueType): number {
  if (type !== "f32") return value >>> 0;
  word.setFloat32(0, value);
  return word.getUint32(0);
}

function valueOfBits(bits: number, type: ValueType): number {
  if (type !== "f32") return type === "i32" ? bits | 0 : bits;
  word.setUint32(0, bits);
  return word.getFloat32(0);
}
