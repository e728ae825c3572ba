// Sorting numbers of any type, by turning each into bits that order as it does.
// Floats order as in a typed array: -0 before 0, and NaN last whatever its sign.

import { i32, kernelFunction, type ScalarType } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import {
  type At,
  type Elements,
  elementsOf,
  isFloat,
  limitedTo,
  numberTypeOf,
  withValues,
} from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { map } from "./element-wise.ts";
import { refusingOverflow } from "./overflow.ts";
import { radixSort } from "./radix-sort.ts";
import { pick, type Stored, store, storeAs, withoutGaps } from "./store.ts";
import { align } from "./zip.ts";

/** One 32-bit word of every element's key. */
interface KeyWord {
  readonly at: At<number>;
  readonly bits: number;
}

export function sort(recording: Recording, input: Elements<number>, descending: boolean): Elements<number> {
  const type = numberTypeOf(input, "sort");
  const numbers = store(recording, input);
  const flip = descending ? -1 : 0;
  if (type.storage === "f64") return pick(numbers, order(recording, numbers, doubleKeyWords(numbers, flip)));
  if (!isFloat(type)) return radixSort(recording, numbers, { of: integerKey(type, flip), bits: 8 * type.byteLength });

  // Floats move as bits, which no accelerator can alter on the way.
  const { view } = radixSort(recording, wordsOf(numbers), { of: floatKey(flip), bits: 32 });
  return limitedTo(elementsOf(view!.reinterpretAs(type), [sizeOf(numbers.shape)]), numbers.count);
}

/** Sorts the keys with their positions, and leaves the values to be fetched by whatever comes next. */
export function sortBy<V>(
  recording: Recording,
  input: Elements<V>,
  by: Elements<number> | ((value: V) => number),
  descending: boolean,
): Elements<V> {
  const closed = withoutGaps(recording, input);
  const [values, given] =
    typeof by === "function" ? [closed, map(closed, by)] : align(recording, [closed, by] as const);
  const type = numberTypeOf(given, "sortBy");
  const flip = descending ? -1 : 0;
  if (!isFloat(type)) {
    const word = { at: map(refusingOverflow(recording, given), integerKey(type, flip)).at, bits: 8 * type.byteLength };
    return pick(values, order(recording, given, [word]));
  }
  // As keys, -0 and 0 are equal, so their elements keep their order.
  const levelled = map(given, (key) => (key === 0 ? 0 : key));
  const keys = storeAs(recording, levelled, type);
  const words =
    type.storage === "f64" ? doubleKeyWords(keys, flip) : [{ at: map(wordsOf(keys), floatKey(flip)).at, bits: 32 }];
  return pick(values, order(recording, keys, words));
}

/** The positions of the elements in sorted order. The words of the key come least significant first. */
function order(recording: Recording, elements: Elements, words: readonly KeyWord[]): Elements<number> {
  let positions: Elements<number> = { ...withValues(elements, (i) => i), shape: [sizeOf(elements.shape)] };
  for (const { at, bits } of words) {
    const rank = kernelFunction({ at }, ({ at }) => (position: number) => ({ key: at(position), position }));
    const sorted = radixSort(recording, map(positions, rank), { of: ({ key }) => key, bits });
    positions = map(sorted, ({ position }) => position);
  }
  return positions;
}

function wordsOf({ view, shape, count }: Stored<number>): Elements<number> {
  return limitedTo(elementsOf(view.reinterpretAs(i32), [sizeOf(shape)]), count);
}

function integerKey(type: ScalarType, flip: number): (value: number) => number {
  const signBit = type.storage.startsWith("i") ? 1 << (8 * type.byteLength - 1) : 0;
  return kernelFunction({ mask: signBit ^ flip }, ({ mask }) => (value: number) => {
    return value ^ mask;
  });
}

/** Inverts a negative float's bits and a positive one's sign. */
function floatKey(flip: number): (bits: number) => number {
  return kernelFunction({ flip }, ({ flip }) => (bits: number) => {
    return (bits & 0x7fffffff) > 0x7f800000 ? -1 : bits ^ ((bits >> 31) | (1 << 31)) ^ flip;
  });
}

function doubleKeyWords(doubles: Stored<number>, flip: number): KeyWord[] {
  const shared = { at: doubles.at, wordAt: wordsOf(doubles).at, flip };
  return [0, 1].map((half) => ({
    bits: 32,
    at: kernelFunction({ ...shared, half }, ({ at, wordAt, flip, half }) => (i: number) => {
      return Number.isNaN(at(i)) ? -1 : wordAt(2 * i + half) ^ ((wordAt(2 * i + 1) >> 31) | (half << 31)) ^ flip;
    }),
  }));
}
