// Reductions that have no identity to stand in for a dropped element: the user's own, and the extremes.

import { kernelFunction } from "@ampflow/core";
import { type Elements, filledWith, typeOf, withValues } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { map } from "./element-wise.ts";
import { type Axis, axisOf, fold, type Operation } from "./fold.ts";
import { refusingOverflow } from "./overflow.ts";
import { withoutGaps } from "./store.ts";
import { only } from "./sum.ts";

export type Extreme = "min" | "max";

export const extremes: Readonly<Record<Extreme, Operation<number>>> = {
  min: { combine: (a, b) => Math.min(a, b), isCommutative: true },
  max: { combine: (a, b) => Math.max(a, b), isCommutative: true },
};

interface Optional<V> {
  readonly isPresent: number;
  readonly value: V;
}

interface Candidate {
  readonly value: number;
  readonly position: number;
}

/** All the elements combined, or `undefined` if there are none. */
export async function reduce<V>(
  recording: Recording,
  elements: Elements<V>,
  operation: Operation<V>,
): Promise<V | undefined> {
  const axis = axisOf(elements.shape);
  if (axis.length === 0) return undefined;
  if (!elements.has) return only(fold(recording, elements.at, axis, operation));

  const present = map(elements, (value): Optional<V> => ({ isPresent: 1, value }));
  const absent = recording.zero<Optional<V>>(typeOf(present));
  const combine = kernelFunction({ combine: operation.combine }, ({ combine }) => (a: Optional<V>, b: Optional<V>) => {
    if (a.isPresent && b.isPresent) return { isPresent: 1, value: combine(a.value, b.value) };
    return a.isPresent ? a : b;
  });
  const total = await only(fold(recording, filledWith(present, absent), axis, { ...operation, combine }));
  return total.isPresent ? total.value : undefined;
}

/** The elements after one more, which is how a reduction takes its initial value. */
export function prepend<V>(first: () => V, { shape, at, has }: Elements<V>): Elements<V> {
  return {
    shape: [axisOf(shape).length + 1],
    at: kernelFunction({ first, at }, ({ first, at }) => (i: number) => {
      return i === 0 ? first() : at(i - 1);
    }),
    has:
      has &&
      kernelFunction({ has }, ({ has }) => (i: number) => {
        return i === 0 || has(i - 1);
      }),
  };
}

/** The position of the first least or greatest element, or -1. */
export async function findExtreme(recording: Recording, input: Elements<number>, extreme: Extreme): Promise<number> {
  const elements = withoutGaps(recording, refusingOverflow(recording, input));
  const best = await reduce(
    recording,
    candidates(elements, (i) => i),
    contest(extreme),
  );
  return best?.position ?? -1;
}

export function findExtremesAlong(
  recording: Recording,
  elements: Elements<number>,
  axis: Axis,
  extreme: Extreme,
): Elements<number> {
  const positionOf = kernelFunction({ ...axis }, ({ length, inner }) => (i: number) => {
    return Math.trunc(i / inner) % length;
  });
  const best = fold(
    recording,
    candidates(refusingOverflow(recording, elements), positionOf).at,
    axis,
    contest(extreme),
  );
  return map(best, ({ position }) => position);
}

/** The position of the first element that is truthy, or -1. */
export async function findFirst(recording: Recording, input: Elements): Promise<number> {
  const elements = withoutGaps(recording, input);
  const axis = axisOf(elements.shape);
  if (axis.length === 0) return -1;
  const captures = { at: elements.at, has: elements.has ?? (() => true), none: axis.length };
  const positionIfFound = kernelFunction(captures, ({ at, has, none }) => (i: number) => {
    return has(i) && at(i) ? i : none;
  });
  const first = await only(fold(recording, positionIfFound, axis, extremes.min));
  return first === axis.length ? -1 : first;
}

function candidates(elements: Elements<number>, positionOf: (i: number) => number): Elements<Candidate> {
  const captures = { at: elements.at, positionOf };
  const at = kernelFunction(captures, ({ at, positionOf }) => (i: number) => ({
    value: at(i),
    position: positionOf(i),
  }));
  return withValues(elements, at);
}

/** NaN beats every number, as it does in `Math.min`, and the earlier of two equals wins. */
function contest(extreme: Extreme): Operation<Candidate> {
  const beats: (a: number, b: number) => boolean = extreme === "min" ? (a, b) => a < b : (a, b) => a > b;
  const combine = kernelFunction({ beats }, ({ beats }) => (a: Candidate, b: Candidate) => {
    const [aIsNaN, bIsNaN] = [Number.isNaN(a.value), Number.isNaN(b.value)];
    const isTie = aIsNaN || bIsNaN ? aIsNaN && bIsNaN : a.value === b.value;
    const aWins = isTie ? a.position < b.position : aIsNaN || (!bIsNaN && beats(a.value, b.value));
    return aWins ? a : b;
  });
  return { combine, isCommutative: true };
}
