import type { EdgeMode } from "../algorithms/stencil.ts";
import type { AnyFlow, Numbers } from "./types.ts";

/** How to scan. */
export interface ScanOptions<V> {
  /** Leaves each element out of its own total. */
  readonly exclusive?: boolean;
  /** What the total starts from. An exclusive scan with a function needs it; a sum starts from 0. */
  readonly initial?: V;
  /** One flag for each element. The total starts again wherever the flag is not zero. */
  readonly segments?: Numbers | AnyFlow<boolean>;
}

/** How to sort. */
export interface SortOptions {
  /** Greatest first. NaN is still last, and equal keys still keep their order. */
  readonly descending?: boolean;
}

/** How a stencil or a convolution reads past the edges. */
export interface EdgeOptions {
  /** `"clamp"` unless given. */
  readonly edge?: EdgeMode;
}

/** Bins of equal width from `min` to `max`, both included. Without a range, bin `k` counts `k <= x < k + 1`. */
export interface HistogramOptions {
  readonly bins: number;
  readonly min?: number;
  readonly max?: number;
}
