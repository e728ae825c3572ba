import { InvalidComputeDomainError } from "../errors.ts";
import { dimensionsOf, ExtentBase, formatShape, sizeOf, TiledExtentBase } from "./extent.ts";

const MAX_DIMENSION = 2 ** 31 - 1;
const MAX_THREADS = 2 ** 32 - 1;

/** The threads of one launch. */
export interface Domain {
  readonly extent: readonly number[];
  /** Divides `extent` exactly. */
  readonly tile: readonly number[] | undefined;
}

/** A loop launches over one extent again and again, and an extent never changes. */
let latest: { readonly shape: ExtentBase; readonly domain: Domain } | undefined;

/** Checks the first argument of `parallelForEach`. Limits that depend on the accelerator are checked there. */
export function computeDomain(shape: unknown): Domain {
  if (latest && latest.shape === shape) return latest.domain;
  const domain = checkedDomain(shape);
  if (shape instanceof ExtentBase) latest = { shape, domain };
  return domain;
}

function checkedDomain(shape: unknown): Domain {
  // An extent's own list is frozen, which makes every loop over it slow.
  const extent = [...dimensionsOf(shape, "parallelForEach")];
  const tile: readonly number[] | undefined =
    shape instanceof TiledExtentBase ? shape.tileExtent.dimensions : undefined;
  const problem = problemWith(extent, tile);
  if (problem) throw new InvalidComputeDomainError(`Invalid compute domain ${formatShape(extent)}: ${problem}.`);
  return { extent, tile };
}

function problemWith(extent: readonly number[], tile: readonly number[] | undefined): string | undefined {
  const empty = extent.findIndex((length) => length <= 0);
  if (empty >= 0) return `dimension ${empty} is ${extent[empty]}, and must be at least 1`;

  const threads = sizeOf(extent);
  if (threads > MAX_THREADS) return `it has ${threads} threads, and the limit is ${MAX_THREADS}`;

  const long = extent.findIndex((length) => length > MAX_DIMENSION);
  if (long >= 0) return `dimension ${long} is ${extent[long]}, and the limit is ${MAX_DIMENSION}`;

  if (!tile) return undefined;
  const ragged = extent.findIndex((length, axis) => length % tile[axis]! !== 0);
  if (ragged < 0) return undefined;
  return `dimension ${ragged} is ${extent[ragged]}, which the tile ${formatShape(tile)} does not divide. Use pad() or truncate()`;
}
