import { filter, histogram, scan, sort } from "./algorithms.ts";
import { chain } from "./chain.ts";
import { mandelbrot } from "./mandelbrot.ts";
import { libraryProduct, naiveProduct, tiledProduct } from "./matrix-products.ts";
import { nBody } from "./n-body.ts";
import { squaredDifferences } from "./squared-differences.ts";
import { stencil } from "./stencil.ts";
import { transcendentals } from "./transcendentals.ts";
import type { Workload } from "./workload.ts";

export const workloads: readonly Workload[] = [
  chain,
  squaredDifferences,
  transcendentals,
  stencil,
  nBody,
  mandelbrot,
  naiveProduct,
  libraryProduct,
  sort,
  tiledProduct,
  scan,
  filter,
  histogram,
];
