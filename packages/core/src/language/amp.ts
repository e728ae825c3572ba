// `amp`, a kernel's third parameter. The compiler knows its members by name; the object here gives
// them the same meaning on the host.

import { describeValue } from "../describe-value.ts";
import * as elements from "../elements/element-type.ts";
import { InvalidArgumentError, KernelFaultError } from "../errors.ts";
import { fastFunctions } from "../math/namespaces/fast.ts";
import { preciseFunctions } from "../math/namespaces/precise.ts";
import { shaderFunctions } from "../math/namespaces/shader.ts";
import { castTo } from "./casts.ts";
import { type AtomicFunctions, hostAtomics } from "./host-atomics.ts";
import { constructVector } from "./host-vector.ts";
import { hostView, namedType } from "./host-view.ts";
import type { TypeName } from "./values.ts";
import { vectorConstructors } from "./vector-operations.ts";
import type { Sized, VectorOf } from "./vector-types.ts";
import type { KernelView } from "./views.ts";

interface Cast<Name extends elements.ScalarName> {
  /** Converts a number as a store in this type does. */
  (x: number | boolean): number;
  /** The type itself, so that the cast can name it: `amp.localArray(amp.f32, 8)`. */
  readonly elementType: elements.ScalarType<Name>;
}

/** The ways to make up `N` components from numbers and vectors. */
interface Parts {
  2: [x: number, y: number] | [xy: Sized<2>];
  3: [x: number, y: number, z: number] | [xy: Sized<2>, z: number] | [x: number, yz: Sized<2>] | [xyz: Sized<3>];
  4:
    | [x: number, y: number, z: number, w: number]
    | [xy: Sized<2>, z: number, w: number]
    | [x: number, yz: Sized<2>, w: number]
    | [x: number, y: number, zw: Sized<2>]
    | [xy: Sized<2>, zw: Sized<2>]
    | [xyz: Sized<3>, w: number]
    | [x: number, yzw: Sized<3>]
    | [xyzw: Sized<4>];
}

interface VectorConstructor<Name extends elements.ScalarName, N extends 2 | 3 | 4> {
  /** Makes a vector from nothing (zeros), one number (repeated), or numbers and vectors laid end to end. */
  (...parts: Parts[N] | [all?: number]): VectorOf<N>;
  /** The type itself, so that the constructor can name it: `amp.localArray(amp.vec3, 8)`. */
  readonly elementType: elements.VectorType<elements.ScalarType<Name>, N>;
}

type Casts = { readonly [Name in elements.ScalarName]: Cast<Name> };

type Family<Prefix extends string, Name extends elements.ScalarName> = {
  readonly [N in 2 | 3 | 4 as `${Prefix}${N}`]: VectorConstructor<Name, N>;
};

type VectorConstructors = Family<"vec", "f32"> &
  Family<"dvec", "f64"> &
  Family<"ivec", "i32"> &
  Family<"uvec", "u32"> &
  Family<"normVec", "norm"> &
  Family<"unormVec", "unorm">;

type Functions<Namespace> = {
  readonly [Name in keyof Namespace]: Namespace[Name] extends { readonly host: infer Host }
    ? Host
    : (x: number) => [number, number];
};

/** What JavaScript lacks: a kernel's third parameter. */
export interface Amp extends Casts, VectorConstructors, AtomicFunctions, Functions<typeof shaderFunctions> {
  /** The GPU's own instructions, which are faster and less exact than `Math`, and only for ordinary arguments. */
  readonly fast: Functions<typeof fastFunctions>;
  /** C's mathematical functions, with their special cases. */
  readonly precise: Functions<typeof preciseFunctions>;
  /** An array that is private to the thread and starts as zeros. In a kernel, `length` must be a constant. */
  localArray<T extends elements.ElementType>(type: TypeName<T>, length: number): KernelView<T, 1>;
  /** Fails the launch on `reference`, and throws on the host. Other accelerators drop it. */
  abort(message?: string): void;
  /** The same as `Math.abs`. */
  abs(x: number): number;
  /** The same as `Math.sign`. */
  sign(x: number): number;
  /** Limits `x` to the range from `low` to `high`. */
  clamp(x: number, low: number, high: number): number;
  /** `a * b + c`. */
  mad(a: number, b: number, c: number): number;
}

interface OnHost {
  host(...args: number[]): unknown;
}

function hostFunctions<Namespace extends Record<string, OnHost | readonly OnHost[]>>(namespace: Namespace) {
  const entries = Object.entries(namespace).map(([name, entry]) => [
    name,
    "host" in entry ? entry.host : (x: number) => entry.map(({ host }) => host(x)),
  ]);
  return Object.freeze(Object.fromEntries(entries)) as Functions<Namespace>;
}

const { f32, f64, i32, u32, norm, unorm, u8, u8Clamped, i8, u16, i16 } = elements;

const casts = [f32, f64, i32, u32, norm, unorm, u8, u8Clamped, i8, u16, i16].map((elementType) => [
  elementType.name,
  Object.assign((x: number | boolean) => castTo[elementType.name](Number(x)), { elementType }),
]);

const constructors = [...vectorConstructors].map(([name, elementType]) => [
  name,
  Object.assign((...parts: unknown[]) => constructVector(name, elementType, parts), { elementType }),
]);

/** Far more than any accelerator gives one thread. */
const MAX_LOCAL_LENGTH = 2 ** 20;

function localArray<T extends elements.ElementType>(name: TypeName<T>, length: number): KernelView<T, 1> {
  const type = namedType(name, "amp.localArray");
  if (!Number.isInteger(length) || length < 1 || length > MAX_LOCAL_LENGTH) {
    throw new InvalidArgumentError(
      `amp.localArray: the length must be a whole number from 1 to ${MAX_LOCAL_LENGTH}, got ${describeValue(length)}.`,
    );
  }
  return hostView(type, new Uint8Array(length * type.byteLength), [length]) as unknown as KernelView<T, 1>;
}

/**
 * The host's `amp`, for making vectors and for running kernel code as plain JavaScript. Inside a kernel,
 * use the third parameter instead.
 * @example amp.vec3(1, 2, 2).length() // 3
 */
export const amp: Amp = Object.freeze({
  ...(Object.fromEntries([...casts, ...constructors]) as Casts & VectorConstructors),
  ...hostAtomics,
  ...hostFunctions(shaderFunctions),
  fast: hostFunctions(fastFunctions),
  precise: hostFunctions(preciseFunctions),
  localArray,
  abort(message?: string) {
    throw new KernelFaultError(message === undefined ? "amp.abort was called." : `amp.abort: ${message}`);
  },
  abs: Math.abs,
  sign: Math.sign,
  clamp: (x: number, low: number, high: number) => Math.min(Math.max(x, low), high),
  mad: (a: number, b: number, c: number) => a * b + c,
});
