// Sums. Floats are added as a tree, and integers exactly.

import { f32, i32, kernelFunction, u32 } from "@ampflow/core";
import {
  type At,
  type Elements,
  filledWith,
  holdsFloats,
  isFloat,
  numberTypeOf,
  withValues,
} from "../recording/elements.ts";
import type { Recording, Temporary } from "../recording/recording.ts";
import { cast, map } from "./element-wise.ts";
import { type Axis, axisOf, fold } from "./fold.ts";
import { refusingOverflow } from "./overflow.ts";
import { addition } from "./prefix-scan.ts";
import { type Stored, storeAs } from "./store.ts";
import {
  type Wide,
  wideAddition,
  widen,
  widenComputed,
  wideProduct,
  wideToFloat,
  wideToNumber,
} from "./wide-integer.ts";

export async function sum(recording: Recording, elements: Elements<number>): Promise<number> {
  const axis = axisOf(elements.shape);
  if (holdsFloats(elements, recording.step)) return 0 + (await only(addAlong(recording, elements, axis)));
  return wideToNumber(await only(addWideAlong(recording, widened(elements), axis)));
}

/** The sum of the products of pairs. */
export async function dot(recording: Recording, pairs: Elements<readonly [number, number]>): Promise<number> {
  const factors = [map(pairs, ([x]) => x), map(pairs, ([, y]) => y)];
  if (factors.some((factor) => holdsFloats(factor, "dot"))) {
    const products = map(pairs, ([x, y]) => x * y);
    return sum(recording, products);
  }
  const [left, right] = factors.map((factor) => refusingOverflow(recording, factor).at) as [At<number>, At<number>];
  const productAt = kernelFunction({ left, right, wideProduct }, ({ left, right, wideProduct }) => (i: number) => {
    return wideProduct(left(i), right(i));
  });
  return wideToNumber(await only(addWideAlong(recording, withValues(pairs, productAt), axisOf(pairs.shape))));
}

/** How many elements there are. */
export async function count(recording: Recording, elements: Elements): Promise<number> {
  const axis = axisOf(elements.shape);
  if (!elements.has) return axis.length;
  if (elements.count) return only(storeAs(recording, { shape: [1], at: elements.count }, i32));
  return only(
    addAlong(
      recording,
      withValues(elements, () => 1),
      axis,
    ),
  );
}

/** Integer sums must fit the type of the result, `i32` or `u32`. */
export function sumAlong(recording: Recording, elements: Elements<number>, axis: Axis): Elements<number> {
  const type = numberTypeOf(elements, "sum");
  if (isFloat(type)) return addAlong(recording, elements, axis);

  const sums = addWideAlong(recording, widened(elements), axis);
  const sumType = type === u32 ? u32 : i32;
  const report = recording.check(
    (position) => `the sum at position ${position} does not fit in ${sumType.name}. Use cast(f32) or cast(f64) first.`,
  );
  const narrow: (low: number) => number = type === u32 ? (low) => low : (low) => low | 0;
  const at = kernelFunction({ at: sums.at, narrow, widen, report }, ({ at, narrow, widen, report }) => (i: number) => {
    const exact = at(i);
    const kept = widen(narrow(exact.low));
    if (kept.middle !== exact.middle || kept.high !== exact.high) report(i, 0);
    return narrow(exact.low);
  });
  return withValues(sums, at);
}

export function meanAlong(recording: Recording, elements: Elements<number>, axis: Axis): Elements<number> {
  const sums = holdsFloats(elements, "mean")
    ? addAlong(recording, elements, axis)
    : map(addWideAlong(recording, widened(elements), axis), wideToFloat);
  return map(
    sums,
    kernelFunction({ length: axis.length }, ({ length }) => (total: number) => {
      return total / length;
    }),
  );
}

/** Floats as they are, and integers as `f32`. */
export function asFloats(elements: Elements<number>, caller: string): Elements<number> {
  return holdsFloats(elements, caller) ? elements : cast(elements, f32);
}

/** Downloads the one element of a finished reduction. */
export function only<V>({ view }: Stored<V>): Promise<V> {
  return view.get([0]) as Promise<V>;
}

function widened(integers: Elements<number>): Elements<Wide> {
  return map(integers, integers.type ? widen : widenComputed);
}

function addAlong(recording: Recording, elements: Elements<number>, axis: Axis): Temporary<number> {
  return fold(
    recording,
    filledWith(elements, () => 0),
    axis,
    addition,
  );
}

function addWideAlong(recording: Recording, elements: Elements<Wide>, axis: Axis): Temporary<Wide> {
  const zero = kernelFunction({ widen }, ({ widen }) => () => {
    return widen(0);
  });
  return fold(recording, filledWith(elements, zero), axis, wideAddition);
}
