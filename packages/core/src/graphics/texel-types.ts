// Which element types can be texels, with how many bits, and the typed arrays that hold them.

import { describeValue } from "../describe-value.ts";
import {
  type ElementType,
  f32,
  f64,
  i8,
  i16,
  i32,
  isElementType,
  type ScalarType,
  u8,
  u16,
  u32,
  type VectorType,
} from "../elements/element-type.ts";
import { InvalidArgumentError } from "../errors.ts";
import type { TexelFormat } from "../ir/texture-nodes.ts";

/** What a texture can hold: `i32`, `u32`, `f32`, `f64`, `norm` or `unorm`, or a vector of one of them. */
export type TexelType = ScalarType<TexelFormat["scalar"]> | VectorType<ScalarType<TexelFormat["scalar"]>>;

/** The typed arrays that can hold each scalar type as a texture stores it. Half floats are held as their bits. */
export interface StoredArrays {
  i32: Int8Array | Int16Array | Int32Array;
  u32: Uint8Array | Uint16Array | Uint32Array;
  f32: Uint16Array | Float32Array;
  f64: Float64Array;
  norm: Int8Array | Int16Array;
  unorm: Uint8Array | Uint16Array;
}

/** The typed array that holds texels of `T` as they are stored. Which one it is depends on `bitsPerScalar`. */
export type TexelArray<T extends TexelType> = StoredArrays[(T extends VectorType<infer C> ? C : T)["name"] &
  keyof StoredArrays];

/** For each scalar type, how it is stored at each number of bits that it can have. */
const STORED_AS: Readonly<Record<TexelFormat["scalar"], Partial<Record<number, ScalarType>>>> = {
  i32: { 8: i8, 16: i16, 32: i32 },
  u32: { 8: u8, 16: u16, 32: u32 },
  f32: { 16: u16, 32: f32 },
  f64: { 64: f64 },
  norm: { 8: i8, 16: i16 },
  unorm: { 8: u8, 16: u16 },
};

export function storedScalar({ scalar, bits }: TexelFormat): ScalarType {
  return STORED_AS[scalar][bits]!;
}

/** Checks a texel type and a number of bits from the user. */
export function texelFormat(type: unknown, bitsPerScalar: unknown, caller: string): TexelFormat {
  const refuse = (problem: string) => new InvalidArgumentError(`${caller}: ${problem}`);
  const parts = isElementType(type) ? partsOf(type) : undefined;
  if (!parts) {
    const given = isElementType(type) ? type.name : describeValue(type);
    throw refuse(
      `a texel is i32, u32, f32, f64, norm or unorm, or a vector of one, got ${given}. ` +
        "For bytes, use vec4(unorm) or vec4(u32) with { bitsPerScalar: 8 }.",
    );
  }
  const { name } = type as ElementType;
  const valid = validBits(parts);
  if (valid.length === 0)
    throw refuse(`no texture holds ${name}. Use ${parts.scalar === "f64" ? "two" : "four"} components.`);

  const bits = bitsPerScalar ?? valid.find((candidate) => candidate >= 32);
  if (!valid.includes(bits as number)) {
    const given = bits === undefined ? "and it has no default" : `got ${describeValue(bits)}`;
    throw refuse(`bitsPerScalar for ${name} must be ${valid.join(" or ")}, ${given}.`);
  }
  return { ...parts, bits: bits as TexelFormat["bits"] };
}

function partsOf(type: ElementType): Omit<TexelFormat, "bits"> | undefined {
  if (type.kind === "struct") return undefined;
  const [{ name }, channels] = type.kind === "vector" ? [type.component, type.length] : [type, 1 as const];
  return name in STORED_AS ? { scalar: name as TexelFormat["scalar"], channels } : undefined;
}

function validBits({ scalar, channels }: Omit<TexelFormat, "bits">): number[] {
  const all = Object.keys(STORED_AS[scalar]).map(Number);
  return all.filter((bits) => (channels === 3 ? bits === 32 : channels * bits <= 128));
}
