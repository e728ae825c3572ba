// The types that carry a flow's elements from step to step.

import type {
  Amp,
  ElementType,
  ElementTypeOf,
  Index,
  KernelCaptures,
  ReadonlyValue,
  ScalarType,
  StructType,
  TypedArray,
  VectorType,
} from "@ampflow/core";
import type { AnyView } from "../recording/elements.ts";
import type { Flow } from "./flow.ts";

/** Numbers on the host: a typed array, a list, or the rows of a matrix. */
export type HostNumbers = TypedArray | readonly number[] | readonly (readonly number[])[];

/** Whatever a flow can start from, or take as a second input. */
export type FlowInput = HostNumbers | AnyView | AnyFlow;

/** A second input whose elements are numbers. */
export type Numbers = HostNumbers | AnyView<ScalarType> | AnyFlow<number>;

/** A flow of any rank and element type, whose callbacks are given a `V`. */
export interface AnyFlow<V = unknown> {
  /** Exists only in types. */
  readonly [elementBrand]: V;
}

export declare const elementBrand: unique symbol;

/** What a callback is given for each element of an input. */
export type ValueOf<Input> =
  Input extends AnyFlow<infer V>
    ? V
    : Input extends { readonly elementType: infer T extends ElementType }
      ? ReadonlyValue<T>
      : number;

/** What a callback without captures has in their place. */
export type NoCaptures = Record<never, never>;

/** A function in the kernel language: its own parameters, then the captures, then `amp`. */
export type Callback<Parameters extends unknown[], C, Result> = (
  ...parameters: [...Parameters, captures: KernelCaptures<C>, amp: Amp]
) => Result;

/** What a callback may return. The empty tuple makes TypeScript infer `[a, b]` as a tuple. */
export type Computed = number | boolean | object | [];

/** Forgets literal types, so that `x > 0 ? 1 : 0` is a number. */
export type Widened<V> = V extends number ? number : V extends boolean ? boolean : V;

/** The types in which a computed number can be stored. The kernel compiler picks one. */
export type NumberType = ScalarType<"f32" | "f64" | "i32" | "u32">;

/** The element type of a computed value, as far as TypeScript can know it. */
export type StoredAs<V> = [V] extends [number]
  ? NumberType
  : [V] extends [boolean]
    ? ScalarType<"u8">
    : V extends readonly unknown[]
      ? never
      : V extends { readonly type: { readonly length: infer Length extends 2 | 3 | 4 } }
        ? VectorType<ScalarType, Length>
        : StructType<{ [Name in keyof V & string]: StoredAs<V[Name]> }>;

/** A flow of what a callback returns. */
export type FlowOf<V, R extends number> = Flow<Widened<V>, R, StoredAs<Widened<V>>>;

/** The types in which a flow of `V` may store its elements, whether they were computed or not. */
export type MaybeStoredAs<V> = [V] extends [number] ? ScalarType : StoredAs<V>;

/** The type of running or partial sums of `T`. */
export type SumType<T> = T extends ScalarType<infer Name> ? ScalarType<SumName<Name>> : ScalarType<"i32">;

/** Goes name by name, because one `ScalarType` can stand for several types. */
type SumName<Name> = Name extends "f64" | "u32" ? Name : Name extends "f32" | "norm" | "unorm" ? "f32" : "i32";

/** The type of a weighted sum of `T`, which is `f64` if an input is and `f32` otherwise. */
export type FloatType = ScalarType<"f32" | "f64">;

/** The rank of the flow that starts from an input. */
export type RankOfInput<Input> =
  Input extends Flow<infer _V, infer R, infer _T>
    ? R
    : Input extends { readonly rank: infer R extends number }
      ? R
      : Input extends readonly (readonly number[])[]
        ? 2
        : 1;

/** The flow that starts from an input. */
export type FlowFrom<Input> = Input extends AnyFlow
  ? Input
  : Flow<ValueOf<Input>, RankOfInput<Input>, ElementTypeOfInput<Input>>;

export type ElementTypeOfInput<Input> = Input extends TypedArray
  ? ElementTypeOf<Input>
  : Input extends { readonly elementType: infer T extends ElementType }
    ? T
    : NumberType;

/** The rank that is left by reducing a dimension. It is never below 1. */
export type LowerRank<R extends number> =
  Index<R> extends readonly [number, number, ...infer Rest] ? [number, ...Rest]["length"] & number : R;
