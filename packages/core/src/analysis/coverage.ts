// Finds the solid blocks that the certain stores of all threads add up to.
//
// Along each axis, the bytes of the element included, a claim covers a comb: a run of cells, repeated
// at the strides of its unknowns. A run as long as a stride swallows it, and combs that differ only
// in where they start join up, so `4 * i + c` for four values of `c` becomes one solid run.

import { type Claim, unknownsOf } from "./certain-stores.ts";
import type { Linear } from "./linear.ts";
import { includes, isEmpty, overlap, type Range, rangeBelow } from "./range.ts";

interface Comb {
  readonly run: Range;
  /** By rising stride. */
  readonly repeats: readonly { readonly stride: number; readonly count: number }[];
  /** Only the cells inside this count. */
  readonly within: Range;
}

/** Blocks of elements of which every byte is stored. */
export function coveredBlocks(claims: readonly Claim[], elementBytes: number): Range[][] {
  const element = rangeBelow(elementBytes);
  let shapes = claims
    .filter(hasIndependentAxes)
    .map(({ cell: { indices, byteOffset, byteLength }, within }) => [
      ...indices.map((index, axis) => combOf(index, 1, within[axis]!)),
      combOf(byteOffset, byteLength, element),
    ]);
  for (let axis = (shapes[0]?.length ?? 0) - 1; axis >= 0; axis--) shapes = joinAlong(axis, joinAlong(axis, shapes));

  return shapes
    .filter((combs) => combs.every(({ repeats, run }) => repeats.length === 0 && !isEmpty(run)))
    .filter((combs) => includes(combs.at(-1)!.run, element))
    .map((combs) => combs.slice(0, -1).map(({ run }) => run));
}

/** Not so on a diagonal, where one unknown moves two indices, nor for the round in which a loop was left. */
function hasIndependentAxes(claim: Claim): boolean {
  const unknowns = unknownsOf(claim.cell);
  return new Set(unknowns).size === unknowns.length && unknowns.every(({ kind }) => kind !== "trip");
}

function combOf({ constant, terms }: Linear, length: number, within: Range): Comb {
  const low = terms.reduce((start, { unknown, factor }) => start + Math.min(0, factor * unknown.range.high), constant);
  const repeats = terms
    .map(({ unknown, factor }) => ({ stride: Math.abs(factor), count: unknown.range.high + 1 }))
    .sort((a, b) => a.stride - b.stride);
  return compact({ run: { low, high: low + length - 1 }, repeats, within });
}

const EVERYWHERE: Range = { low: -Infinity, high: Infinity };

function compact({ run, repeats, within }: Comb): Comb {
  const [first, ...rest] = repeats;
  if (!first) return { run: overlap(run, within), repeats, within: EVERYWHERE };
  if (first.stride > run.high - run.low + 1) return { run, repeats, within };
  return compact({ run: { low: run.low, high: run.high + first.stride * (first.count - 1) }, repeats: rest, within });
}

function joinAlong(axis: number, shapes: Comb[][]): Comb[][] {
  if (shapes.length < 2) return shapes;
  const latest = new Map<string, Comb[]>();
  const joined: Comb[][] = [];
  for (const shape of shapes.toSorted((a, b) => a[axis]!.run.low - b[axis]!.run.low)) {
    const comb = shape[axis]!;
    const key = JSON.stringify(shape.map((other) => (other === comb ? { ...comb, run: null } : other)));
    const earlier = latest.get(key);
    const run = earlier?.[axis]?.run;
    if (earlier && run && comb.run.low <= run.high + 1) {
      earlier[axis] = { ...comb, run: { low: run.low, high: Math.max(run.high, comb.run.high) } };
    } else {
      joined.push([...shape]);
      latest.set(key, joined.at(-1)!);
    }
  }
  return joined.map((shape) => shape.with(axis, compact(shape[axis]!)));
}
