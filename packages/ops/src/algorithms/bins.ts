// Which bin of a histogram a number falls in, exactly.
//
// Arithmetic in 32 bits can misplace a number near an edge, so the last word is a comparison with the true edges.
// Each is rounded up to the elements' own type, which makes every accelerator agree with the host's doubles.

import { f32, f64, i32, kernelFunction, type ScalarType, u32 } from "@ampflow/core";
import { hostArrayClass } from "@ampflow/core/internal";
import { type At, elementsOf, isFloat } from "../recording/elements.ts";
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
  if (!range.includesMax) {
    return kernelFunction({ bins: range.bins }, ({ bins }) => (x: number) => {
      return x >= 0 && x < bins ? x | 0 : -1;
    });
  }

  const edges = edgesIn(type, range);
  if (!edges) return () => -1;
  const edgeAt = elementsOf<number>(recording.target.upload(edges, edges), [edges.length]).at;
  const last = edges.length - 2;
  const locate = estimator(edgeAt, last, range) ?? searcher(edgeAt, last);
  return kernelFunction({ edgeAt, last, locate }, ({ edgeAt, last, locate }) => (x: number) => {
    const [least, greatest] = [edgeAt(0), edgeAt(last + 1)];
    const isInside = x >= least && x <= greatest;
    const bin = locate(isInside ? x : least);
    return isInside ? bin : -1;
  });
}

/** Finds the bin by arithmetic, and looks an edge up only for a number that is close to it. Not for very narrow bins. */
function estimator(edgeAt: At<number>, last: number, { bins, min, max }: Bins): ((x: number) => number) | undefined {
  const width = (max - min) / bins;
  const magnitude = Math.max(-min, max);
  if (magnitude / width > 2 ** 18 || magnitude > 2 ** 100 || width < 2 ** -100) return undefined;
  // In bins, and over twice what all the roundings below add up to. Adding it makes every estimate err upwards.
  const error = (magnitude / width) * 2 ** -20;
  const captures = { edgeAt, last, scale: 1 / width, offset: error - min / width, doubt: 2 * error };
  return kernelFunction(captures, ({ edgeAt, last, scale, offset, doubt }, amp) => (x: number) => {
    const estimate = amp.f32(x) * scale + offset;
    const whole = Math.floor(estimate);
    // Past 2^23 a float's low bits are a whole number, which is cheaper than converting it.
    let bin = Math.min(amp.floatToBits(whole + 2 ** 23) & 0x7fffff, last);
    if (estimate - whole < doubt) bin -= x < edgeAt(bin) ? 1 : 0;
    return bin;
  });
}

function searcher(edgeAt: At<number>, last: number): (x: number) => number {
  return kernelFunction({ edgeAt, last }, ({ edgeAt, last }) => (x: number) => {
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
