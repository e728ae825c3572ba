// Element types and their layout in memory, which is C's on the host and on every accelerator.

import { describeValue } from "../describe-value.ts";
import { InvalidArgumentError } from "../errors.ts";

/** How one scalar is held in memory. */
export type Storage = "u8" | "i8" | "u16" | "i16" | "u32" | "i32" | "f32" | "f64";

export const storageBytes: Readonly<Record<Storage, number>> = {
  u8: 1,
  i8: 1,
  u16: 2,
  i16: 2,
  u32: 4,
  i32: 4,
  f32: 4,
  f64: 8,
};

/** The names of the scalar element types. */
export type ScalarName = Storage | "u8Clamped" | "norm" | "unorm";

/** What every element type says about its layout. */
export interface Layout {
  /** Spells the type out. Two types are the same exactly when their names are. */
  readonly name: string;
  /** The size of one element, padding included. */
  readonly byteLength: number;
  /** The size of the element's widest scalar. */
  readonly alignment: number;
}

/** An element that is one number. */
export interface ScalarType<Name extends ScalarName = ScalarName> extends Layout {
  readonly kind: "scalar";
  readonly name: Name;
  readonly storage: Storage;
}

/** An element of two to four scalars, without padding. */
export interface VectorType<Component extends ScalarType = ScalarType, Length extends 2 | 3 | 4 = 2 | 3 | 4>
  extends Layout {
  readonly kind: "vector";
  readonly component: Component;
  readonly length: Length;
}

/** The fields of a struct, in memory order. */
export interface StructFields {
  readonly [name: string]: ElementType;
}

/** An element with named fields. */
export interface StructType<Fields extends StructFields = StructFields> extends Layout {
  readonly kind: "struct";
  readonly fields: Fields;
  /** Where each field starts, in bytes. */
  readonly offsets: { readonly [Name in keyof Fields]: number };
}

/** What an array, a view or a texture holds. */
export type ElementType = ScalarType | VectorType | StructType;

const elementTypes = new WeakSet<object>();

function define<T extends ElementType>(type: T): T {
  elementTypes.add(type);
  return Object.freeze(type);
}

export function isElementType(value: unknown): value is ElementType {
  return elementTypes.has(value as object);
}

function scalar<Name extends ScalarName>(name: Name, storage: Storage): ScalarType<Name> {
  const byteLength = storageBytes[storage];
  return define({ kind: "scalar", name, storage, byteLength, alignment: byteLength });
}

/** A 32-bit float. */
export const f32: ScalarType<"f32"> = scalar("f32", "f32");
/** A 64-bit float. It runs on `cpu` and `reference`; WebGPU has none. */
export const f64: ScalarType<"f64"> = scalar("f64", "f64");
/** A signed 32-bit integer. */
export const i32: ScalarType<"i32"> = scalar("i32", "i32");
/** An unsigned 32-bit integer. */
export const u32: ScalarType<"u32"> = scalar("u32", "u32");
/** A 32-bit float that is clamped to [-1, 1] when stored. */
export const norm: ScalarType<"norm"> = scalar("norm", "f32");
/** A 32-bit float that is clamped to [0, 1] when stored. */
export const unorm: ScalarType<"unorm"> = scalar("unorm", "f32");
/** An unsigned byte. Stores wrap, as in a `Uint8Array`. */
export const u8: ScalarType<"u8"> = scalar("u8", "u8");
/** An unsigned byte. Stores round and clamp, as in a `Uint8ClampedArray` such as `ImageData.data`. */
export const u8Clamped: ScalarType<"u8Clamped"> = scalar("u8Clamped", "u8");
/** A signed byte. */
export const i8: ScalarType<"i8"> = scalar("i8", "i8");
/** An unsigned 16-bit integer. */
export const u16: ScalarType<"u16"> = scalar("u16", "u16");
/** A signed 16-bit integer, as in PCM audio. */
export const i16: ScalarType<"i16"> = scalar("i16", "i16");

/** A `u8` that is read back as a boolean. Flows keep partial results in it, and hand out plain bytes. */
export const storedBoolean: ScalarType = scalar("boolean" as ScalarName, "u8");

/** The type with plain bytes in place of its stored booleans. */
export function withoutBooleans(type: ElementType): ElementType {
  if (!leavesOf(type).some((leaf) => leaf.type === storedBoolean)) return type;
  if (type.kind !== "struct") return u8;
  return struct(Object.fromEntries(Object.entries(type.fields).map(([name, field]) => [name, withoutBooleans(field)])));
}

export function vectorType<C extends ScalarType, N extends 2 | 3 | 4>(component: C, length: N): VectorType<C, N> {
  if (!isElementType(component) || component.kind !== "scalar") {
    const given = isElementType(component) ? (component as ElementType).name : describeValue(component);
    throw new InvalidArgumentError(`vec${length}: expected a scalar type such as f32, got ${given}.`);
  }
  return define({
    kind: "vector",
    name: `vec${length}(${component.name})`,
    component,
    length,
    byteLength: component.byteLength * length,
    alignment: component.alignment,
  });
}

/** The type of a vector of two scalars. */
export function vec2<C extends ScalarType>(component: C): VectorType<C, 2> {
  return vectorType(component, 2);
}

/** The type of a vector of three scalars. It has no padding: `vec3(f32)` is 12 bytes. */
export function vec3<C extends ScalarType>(component: C): VectorType<C, 3> {
  return vectorType(component, 3);
}

/** The type of a vector of four scalars. */
export function vec4<C extends ScalarType>(component: C): VectorType<C, 4> {
  return vectorType(component, 4);
}

/**
 * The type of a struct, laid out as C lays it out.
 * @example const Body = struct({ position: vec3(f32), mass: f32 }); // 16 bytes
 */
export function struct<Fields extends StructFields>(fields: Fields): StructType<Fields> {
  const entries = typeof fields === "object" && fields !== null ? Object.entries(fields) : [];
  if (entries.length === 0) {
    throw new InvalidArgumentError(`struct: expected an object with at least one field, got ${describeValue(fields)}.`);
  }
  let end = 0;
  const offsets = entries.map(([name, type]) => {
    if (!isElementType(type)) {
      throw new InvalidArgumentError(
        `struct: the field ${JSON.stringify(name)} must be an element type such as f32, got ${describeValue(type)}.`,
      );
    }
    const offset = alignUp(end, type.alignment);
    end = offset + type.byteLength;
    return [name, offset];
  });
  const alignment = Math.max(...entries.map(([, type]) => type.alignment));
  const spell = (name: string) => (/^[\p{L}\d_$]+$/u.test(name) ? name : JSON.stringify(name));
  return define({
    kind: "struct",
    name: `struct({ ${entries.map(([name, type]) => `${spell(name)}: ${type.name}`).join(", ")} })`,
    fields: Object.freeze({ ...fields }),
    offsets: Object.freeze(Object.fromEntries(offsets)),
    byteLength: alignUp(end, alignment),
    alignment,
  });
}

/** The least multiple of `alignment` that is not below `offset`. */
export function alignUp(offset: number, alignment: number): number {
  return Math.ceil(offset / alignment) * alignment;
}

/** One scalar inside an element. */
export interface Leaf {
  readonly type: ScalarType;
  readonly byteOffset: number;
}

/** The scalars of an element, in memory order. */
export function leavesOf(type: ElementType, byteOffset = 0): Leaf[] {
  switch (type.kind) {
    case "scalar":
      return [{ type, byteOffset }];
    case "vector":
      return Array.from({ length: type.length }, (_, lane) => ({
        type: type.component,
        byteOffset: byteOffset + lane * type.component.byteLength,
      }));
    case "struct":
      return Object.entries(type.fields).flatMap(([name, field]) => leavesOf(field, byteOffset + type.offsets[name]!));
  }
}
