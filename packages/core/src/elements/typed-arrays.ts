// Which typed array holds which element type on the host.

import {
  type ElementType,
  f32,
  f64,
  i8,
  i16,
  i32,
  leavesOf,
  type ScalarName,
  type ScalarType,
  type StructType,
  storedBoolean,
  u8,
  u8Clamped,
  u16,
  u32,
  type VectorType,
} from "./element-type.ts";

/** The typed array that holds each scalar type. */
export interface ScalarArrays {
  f32: Float32Array;
  f64: Float64Array;
  i32: Int32Array;
  u32: Uint32Array;
  norm: Float32Array;
  unorm: Float32Array;
  u8: Uint8Array;
  u8Clamped: Uint8ClampedArray;
  i8: Int8Array;
  u16: Uint16Array;
  i16: Int16Array;
}

/** Any typed array of numbers. */
export type TypedArray = ScalarArrays[ScalarName];

type PlainScalarName = Exclude<ScalarName, "norm" | "unorm">;

/** The element type of a typed array: `f32` for a `Float32Array`. */
export type ElementTypeOf<A extends TypedArray> = {
  [Name in PlainScalarName]: A extends ScalarArrays[Name] ? ScalarType<Name> : never;
}[PlainScalarName];

type LeafArrays<T> = StructType extends T
  ? TypedArray
  : T extends ScalarType<infer Name>
    ? ScalarArrays[Name]
    : T extends VectorType<infer Component>
      ? ScalarArrays[Component["name"]]
      : T extends StructType<infer Fields>
        ? { [Name in keyof Fields]: LeafArrays<Fields[Name]> }[keyof Fields]
        : never;

type BytesIfMixed<A, All = A> = A extends unknown ? ([All] extends [A] ? A : Uint8Array) : never;

/** The typed array that holds packed elements of `T`: that of its scalars, or bytes for a struct that mixes them. */
export type HostArray<T extends ElementType> = StructType extends T
  ? TypedArray
  : T extends StructType
    ? BytesIfMixed<LeafArrays<T>>
    : LeafArrays<T>;

export interface TypedArrayClass {
  new (length: number): TypedArray;
  new (buffer: ArrayBufferLike, byteOffset?: number, length?: number): TypedArray;
  readonly name: string;
  readonly BYTES_PER_ELEMENT: number;
}

const arrayClasses: Readonly<Record<ScalarName, TypedArrayClass>> = {
  f32: Float32Array,
  f64: Float64Array,
  i32: Int32Array,
  u32: Uint32Array,
  norm: Float32Array,
  unorm: Float32Array,
  u8: Uint8Array,
  u8Clamped: Uint8ClampedArray,
  i8: Int8Array,
  u16: Uint16Array,
  i16: Int16Array,
};

// Looked up by tag, so that subclasses (Node's Buffer) and arrays from another realm are recognised.
const typesByTag = new Map<unknown, ScalarType>(
  [f32, f64, i32, u32, u8, u8Clamped, i8, u16, i16].map((type) => [arrayClasses[type.name].name, type]),
);

/** The element type of a typed array, or `undefined` for any other value. */
export function scalarTypeOf(data: unknown): ScalarType | undefined {
  return ArrayBuffer.isView(data) ? typesByTag.get((data as TypedArray)[Symbol.toStringTag]) : undefined;
}

/** The class of {@link HostArray}. */
export function hostArrayClass(type: ElementType): TypedArrayClass {
  if (type.kind === "scalar") return type === storedBoolean ? Uint8Array : arrayClasses[type.name];
  const classes = new Set(leavesOf(type).map((leaf) => hostArrayClass(leaf.type)));
  return classes.size === 1 ? [...classes][0]! : Uint8Array;
}

/** The bytes of a typed array, without copying. */
export function bytesOf(data: ArrayBufferView): Uint8Array {
  return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
}
