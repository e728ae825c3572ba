// Which bin of a histogram a number falls in, exactly.
//
// A multiplication in 32 bits finds the bin unless the number is very near an edge. Then it is compared with the
// true edges, each rounded up to the elements' own type, so that every accelerator agrees with exact arithmetic.

import { f32, f64, i32, kernelFunction, type ScalarType, u32 } from "@ampflow/core";
import { hostArrayClass } from "@ampflow/core/internal";
import { elementsOf, isFloat } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";

/** Bins of equal width. */
export interface Bins {
  readonly bins: number;
  readonly min: number;
  readonly max: number;
  /** Whether the last bin takes `max` itself. */
  readonly includesMax: boolean;
}

/** A kernel function from a number of `type` to its bin, or to -1. */
export function binFinder(recording: Recording, type: ScalarType, range: Bins): (value: number) => number {
  const { bins, min, max } = range;
  if (!range.includesMax)
    return kernelFunction(
      { bins },
      ({ bins }) =>
        (x: number) =>
          x >= 0 && x < bins ? x | 0 : -1,
    );

  const edges = edgesIn(type, range);
  if (!edges) return () => -1;
  const captures = {
    edgeAt: elementsOf<number>(recording.target.upload(edges, edges), [edges.length]).at,
    last: edges.length - 2,
    origin: Math.fround(min),
    scale: Math.fround(bins / (max - min)),
    slack: Math.fround(bins * 2 ** -21 * (1 + Math.max(-min, max) / (max - min))),
  };
  return kernelFunction(captures, ({ edgeAt, last, origin, scale, slack }, amp) => (x: number) => {
    if (Number.isNaN(x) || x < edgeAt(0) || x > edgeAt(last + 1)) return -1;
    const estimate = (amp.f32(x) - origin) * scale;
    const fraction = estimate - Math.floor(estimate);
    if (fraction > slack && fraction < 1 - slack) return Math.min(estimate | 0, last);
    let bin = 0;
    for (let step = 1 << (31 - Math.clz32(last | 1)); step > 0; step >>= 1) {
      if (bin + step <= last && x >= edgeAt(bin + step)) bin += step;
    }
    return bin;
  });
}

/** The least value of each bin that `type` can reach, then the greatest value of the last. None if it reaches none. */
function edgesIn(type: ScalarType, { bins, min, max }: Bins) {
  const wide = isFloat(type) ? (type === f64 ? f64 : f32) : type === u32 ? u32 : i32;
  const roundUp = { f64: (x: number) => x, f32: ceilToSingle, i32: Math.ceil, u32: Math.ceil }[wide.name];
  const [lowest, highest] =
    wide === u32 ? [0, 2 ** 32 - 1] : wide === i32 ? [-(2 ** 31), 2 ** 31 - 1] : [-Infinity, Infinity];
  const top = Math.min(-roundUp(-max), highest);
  const starts = Array.from({ length: bins }, (_, bin) => Math.max(roundUp(min + (bin * (max - min)) / bins), lowest));
  const reached = starts.filter((start) => start <= top);
  if (reached.length === 0) return undefined;
  const edges = new (hostArrayClass(wide))(reached.length + 1);
  edges.set([...reached, top]);
  return edges;
}

/** The least `f32` that is not below `x`. */
function ceilToSingle(x: number): number {
  const single = Float32Array.of(x);
  if (single[0]! < x) new Int32Array(single.buffer)[0]! += x > 0 ? 1 : -1;
  return single[0]!;
}
