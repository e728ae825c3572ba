// What one element is to JavaScript: a number, a vector or a plain object.

import type { ElementType, ScalarType, StructType, VectorType } from "../elements/element-type.ts";
import type { VectorOf } from "./vector-types.ts";

/** One element of type `T`: a number, a vector, or an object with a struct's fields. */
export type Value<T extends ElementType> = T extends ScalarType
  ? number
  : T extends VectorType
    ? VectorOf<T["length"]>
    : T extends StructType<infer Fields>
      ? { -readonly [Name in keyof Fields]: Value<Fields[Name]> }
      : never;

/** A {@link Value} that cannot be changed, at any depth. */
export type ReadonlyValue<T extends ElementType> = T extends ScalarType
  ? number
  : T extends VectorType
    ? VectorOf<T["length"], "readonly">
    : T extends StructType<infer Fields>
      ? { readonly [Name in keyof Fields]: ReadonlyValue<Fields[Name]> }
      : never;

/** Names an element type inside a kernel: a cast such as `amp.f32`, a constructor such as `amp.vec3`, or a captured type. */
export type TypeName<T extends ElementType> = T | { readonly elementType: T };
