// A tree-shaped reduction along one axis, on which sums, extremes, scans and filters are built.
//
// Each pass shortens the axis: a thread folds one run of elements and stores the result. The first pass computes
// its elements as it goes, so nothing of full size is stored. A thread starts from its first element, and so no
// identity is needed. When order does not matter, neighbouring threads take turns along the axis, which makes their
// loads contiguous; otherwise each takes consecutive elements.

import { type ElementType, kernelFunction } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type At, typeOf } from "../recording/elements.ts";
import type { Recording, Temporary } from "../recording/recording.ts";

/** An associative operation. */
export interface Operation<V> {
  /** A kernel function. `a` comes from earlier elements than `b`, unless the operation is commutative. */
  readonly combine: (a: V, b: V) => V;
  readonly isCommutative: boolean;
}

/** Row-major elements seen as an array of three dimensions, of which the middle one is folded. */
export interface Axis {
  readonly outer: number;
  readonly length: number;
  readonly inner: number;
}

/** The dimension `axis` of a shape, or without one all its elements in a row. */
export function axisOf(shape: readonly number[], axis?: number): Axis {
  if (axis === undefined) return { outer: 1, length: sizeOf(shape), inner: 1 };
  return { outer: sizeOf(shape.slice(0, axis)), length: shape[axis]!, inner: sizeOf(shape.slice(axis + 1)) };
}

/** The type that holds any number of elements combined. */
export function totalTypeOf<V>(at: At<V>, { combine }: Operation<V>): ElementType {
  const totalAt = kernelFunction({ at, combine }, ({ at, combine }) => (i: number) => {
    let total = at(i);
    total = combine(total, at(i));
    return total;
  });
  const total = typeOf({ at: totalAt });
  if (total.kind !== "struct") return total;
  // The order in which `combine` happens to write the fields must not change the layout.
  const own = typeOf({ at });
  return fieldsOf(own) === fieldsOf(total) ? own : total;
}

function fieldsOf(type: ElementType): string {
  if (type.kind !== "struct") return type.name;
  const fields = Object.entries(type.fields).map(([name, field]) => `${name}: (${fieldsOf(field)})`);
  return fields.sort().join();
}

/** Gives `outer * inner` totals. Those of an empty axis are zeros. */
export function fold<V>(recording: Recording, at: At<V>, axis: Axis, operation: Operation<V>): Temporary<V> {
  const { outer, length, inner } = axis;
  const type = totalTypeOf(at, operation);
  if (length === 0 || outer * inner === 0) return recording.temporary(type, [outer * inner]);

  const { run, lanes: wanted } = recording.tuning;
  const isWorkForOne = outer * length * inner <= run;
  const takesTurns = operation.isCommutative && length >= 4 * wanted && !isWorkForOne;
  const lanes = takesTurns ? Math.max(Math.floor(wanted / inner), 1) : 1;
  const rounds = Math.floor(length / lanes);
  const blocks = Math.max(Math.floor(rounds / run), 1);
  const totals = recording.temporary<V>(type, [outer * blocks * lanes * inner]);

  // The last block takes what is left over, so that every thread has an element to start from.
  const layout = {
    blocks,
    run,
    lastRun: rounds - (blocks - 1) * run,
    leftOver: (length % lanes) * inner,
    width: lanes * inner,
    slabSize: length * inner,
  };
  recording.launch(
    "fold",
    [outer, blocks, layout.width],
    { at, combine: operation.combine, put: totals.put, ...layout },
    ([slab, block, lane], { at, combine, put, blocks, run, lastRun, leftOver, width, slabSize }) => {
      const first = slab * slabSize + block * run * width + lane;
      const isLast = block === blocks - 1;
      const steps = isLast ? lastRun : run;
      let total = at(first);
      for (let step = 1; step < steps; step++) total = combine(total, at(first + step * width));
      if (isLast && lane < leftOver) total = combine(total, at(first + steps * width));
      put((slab * blocks + block) * width + lane, total);
    },
  );
  if (blocks * lanes === 1) return totals;
  return fold(recording, totals.at, { outer, length: blocks * lanes, inner }, operation);
}
