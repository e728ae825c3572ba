// Steps that launch nothing: each wraps the function that computes its input.

import { type Amp, kernelFunction, type ScalarType } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, type Elements, lengthOf, withValues } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { withoutGaps } from "./store.ts";

export function map<V, U>(elements: Elements<V>, transform: (value: V) => U): Elements<U> {
  const at = kernelFunction({ at: elements.at, transform }, ({ at, transform }) => (i: number) => {
    return transform(at(i));
  });
  return withValues(elements, at);
}

/** Only marks the elements to drop. A reduction skips them; steps that need positions close the gaps first. */
export function filter<V>({ shape, at, has: had = () => true, type }: Elements<V>, test: (value: V) => unknown) {
  const has = kernelFunction({ at, had, test }, ({ at, had, test }) => (i: number) => {
    return had(i) && !!test(at(i));
  });
  return { shape: [sizeOf(shape)], at, has, type } satisfies Elements<V>;
}

const conversions: Readonly<Record<ScalarType["name"], (value: number, amp: Amp) => number>> = {
  f32: (x, amp) => amp.f32(x),
  f64: (x, amp) => amp.f64(x),
  i32: (x, amp) => amp.i32(x),
  u32: (x, amp) => amp.u32(x),
  norm: (x, amp) => amp.norm(x),
  unorm: (x, amp) => amp.unorm(x),
  u8: (x, amp) => amp.u8(x),
  u8Clamped: (x, amp) => amp.u8Clamped(x),
  i8: (x, amp) => amp.i8(x),
  u16: (x, amp) => amp.u16(x),
  i16: (x, amp) => amp.i16(x),
};

export function cast(elements: Elements<number>, type: ScalarType): Elements<number> {
  if (elements.type === type) return elements;
  const converter = kernelFunction({ convert: conversions[type.name] }, ({ convert }, amp) => (x: number) => {
    return convert(x, amp);
  });
  return { ...map(elements, converter), type };
}

/** From a row-major position to the index tuple. */
export function indexIn(shape: readonly number[]): At<number[]> {
  if (shape.length === 1) return (i) => [i];
  const captures = { leading: indexIn(shape.slice(0, -1)), width: Math.max(shape.at(-1)!, 1) };
  return kernelFunction(captures, ({ leading, width }) => (i: number) => {
    const row = Math.trunc(i / width);
    return [...leading(row), i - row * width];
  });
}

export function withIndex(recording: Recording, input: Elements): Elements<unknown[]> {
  const elements = withoutGaps(recording, input);
  const captures = { at: elements.at, indexOf: indexIn(elements.shape) };
  const at = kernelFunction(captures, ({ at, indexOf }) => (i: number) => [at(i), ...indexOf(i)]);
  return withValues(elements, at);
}

export function reverse<V>(recording: Recording, input: Elements<V>): Elements<V> {
  const elements = withoutGaps(recording, input);
  const captures = { at: elements.at, length: lengthOf(elements) };
  const at = kernelFunction(captures, ({ at, length }) => (i: number) => {
    return at(length() - 1 - i);
  });
  return { ...withValues(elements, at), type: elements.type };
}
