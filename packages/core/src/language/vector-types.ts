// Short vectors as TypeScript sees them. As a scalar is just a `number`, a vector's type carries its
// length and not its component type.

import type { ScalarType, VectorType } from "../elements/element-type.ts";

type Length = 2 | 3 | 4;
type Positions = { 2: "x" | "y"; 3: "x" | "y" | "z"; 4: "x" | "y" | "z" | "w" };
type Colours = { 2: "r" | "g"; 3: "r" | "g" | "b"; 4: "r" | "g" | "b" | "a" };

type Words<Letter extends string> = {
  2: `${Letter}${Letter}`;
  3: `${Letter}${Letter}${Letter}`;
  4: `${Letter}${Letter}${Letter}${Letter}`;
};

type Swizzle<N extends Length, Size extends Length> = Words<Positions[N]>[Size] | Words<Colours[N]>[Size];

type Repeating<Word> = Word extends `${infer First}${infer Rest}`
  ? Rest extends `${string}${First}${string}` | Repeating<Rest>
    ? Word
    : never
  : never;

/** A swizzle that names a component twice can only be read. */
type Selections<Name extends string, Result> = { readonly [Word in Repeating<Name>]: Result } & {
  [Word in Exclude<Name, Repeating<Name>>]: Result;
};

type Swizzles<N extends Length> = Record<Positions[N] | Colours[N], number> &
  Selections<Swizzle<N, 2>, Vec2> &
  Selections<Swizzle<N, 3>, Vec3> &
  Selections<Swizzle<N, 4>, Vec4>;

/** Any vector of `N` components. */
export interface Sized<N extends Length> {
  /** The element type, such as `vec3(f32)`. On the host only. */
  readonly type: VectorType<ScalarType, N>;
}

/** A number stands for a vector of that number. */
type Operand<N extends Length> = Sized<N> | number;

/** The methods that leave a vector as it is. An integer vector beside a float gives a float vector. */
interface VectorMethods<N extends Length, V> extends Sized<N> {
  /** The components, in order. */
  [Symbol.iterator](): IterableIterator<number>;
  /** `+` on each component. */
  add(operand: Operand<N>): V;
  /** `-` on each component. */
  sub(operand: Operand<N>): V;
  /** `*` on each component. */
  mul(operand: Operand<N>): V;
  /** `/` on each component. Between integers it truncates: convert first to keep fractions. */
  div(operand: Operand<N>): V;
  /** `%` on each component. */
  mod(operand: Operand<N>): V;
  /** `&` on each component of an integer vector. */
  and(operand: Operand<N>): V;
  /** `|` on each component of an integer vector. */
  or(operand: Operand<N>): V;
  /** `^` on each component of an integer vector. */
  xor(operand: Operand<N>): V;
  /** `<<` on each component of an integer vector. */
  shl(operand: Operand<N>): V;
  /** `>>` on each component of an `i32` vector, and `>>>` for `u32`. */
  shr(operand: Operand<N>): V;
  /** `~` on each component of an integer vector. */
  not(): V;
  /** `-` before each component. Not for `u32` and `unorm`. */
  neg(): V;
  /** Whether every component is equal. */
  equals(operand: Operand<N>): boolean;
  /** Whether any component differs. */
  notEquals(operand: Operand<N>): boolean;
  /** `Math.abs` of each component. */
  abs(): V;
  /** `Math.sign` of each component. */
  sign(): V;
  /** `Math.floor` of each component. */
  floor(): V;
  /** `Math.ceil` of each component. */
  ceil(): V;
  /** `Math.round` of each component. */
  round(): V;
  /** `Math.trunc` of each component. */
  trunc(): V;
  /** `Math.sqrt` of each component. */
  sqrt(): V;
  /** The lesser of each pair of components. */
  min(operand: Operand<N>): V;
  /** The greater of each pair of components. */
  max(operand: Operand<N>): V;
  /** Limits each component to the range from `low` to `high`. */
  clamp(low: Operand<N>, high: Operand<N>): V;
  /** Blends from this vector, at `amount` 0, to `other`, at 1. */
  mix(other: Operand<N>, amount: Operand<N>): V;
  /** The sum of the components. */
  sum(): number;
  /** The dot product. */
  dot(other: Sized<N>): number;
  /** The Euclidean length. */
  length(): number;
  /** The dot product of the vector with itself. */
  lengthSquared(): number;
  /** The Euclidean distance. */
  distance(other: Sized<N>): number;
  /** The vector divided by its length. */
  normalize(): V;
  /** The vector mirrored in the plane whose unit normal is given. */
  reflect(normal: Sized<N>): V;
}

/** The compound assignments, which change a vector in place. */
interface VectorAssignments<N extends Length> {
  /** `+=` on each component. */
  addAssign(operand: Operand<N>): void;
  /** `-=` on each component. */
  subAssign(operand: Operand<N>): void;
  /** `*=` on each component. */
  mulAssign(operand: Operand<N>): void;
  /** `/=` on each component. */
  divAssign(operand: Operand<N>): void;
  /** `%=` on each component. */
  modAssign(operand: Operand<N>): void;
  /** `&=` on each component of an integer vector. */
  andAssign(operand: Operand<N>): void;
  /** `|=` on each component of an integer vector. */
  orAssign(operand: Operand<N>): void;
  /** `^=` on each component of an integer vector. */
  xorAssign(operand: Operand<N>): void;
  /** `<<=` on each component of an integer vector. */
  shlAssign(operand: Operand<N>): void;
  /** `>>=` on each component of an `i32` vector, and `>>>=` for `u32`. */
  shrAssign(operand: Operand<N>): void;
  /** `++` on each component. */
  increment(): void;
  /** `--` on each component. */
  decrement(): void;
}

/** A vector of two numbers, in a kernel or on the host. Made by `amp.vec2` and its kin. */
export interface Vec2 extends Swizzles<2>, VectorMethods<2, Vec2>, VectorAssignments<2> {}

/** A vector of three numbers, in a kernel or on the host. Made by `amp.vec3` and its kin. */
export interface Vec3 extends Swizzles<3>, VectorMethods<3, Vec3>, VectorAssignments<3> {
  /** The cross product. */
  cross(other: Sized<3>): Vec3;
}

/** A vector of four numbers, in a kernel or on the host. Made by `amp.vec4` and its kin. */
export interface Vec4 extends Swizzles<4>, VectorMethods<4, Vec4>, VectorAssignments<4> {}

/**
 * The assignments stay, so that this is assignable to `V` as a readonly object is, but they ask
 * for a `this` that nothing has, so that calling one is a type error.
 */
type Frozen<V> = {
  readonly [Name in keyof V]: Name extends keyof VectorAssignments<Length> ? Refused["method"] : V[Name];
};

interface Refused {
  method(this: never, operand?: unknown): void;
}

/** The vector of `N` components. */
export type VectorOf<N extends Length, Access extends "readonly" | "writable" = "writable"> = {
  writable: { 2: Vec2; 3: Vec3; 4: Vec4 };
  readonly: { 2: Frozen<Vec2>; 3: Frozen<Vec3>; 4: Frozen<Vec4> };
}[Access][N];
