import { describeValue } from "../describe-value.ts";
import { type ElementType, isElementType } from "../elements/element-type.ts";
import { InvalidArgumentError } from "../errors.ts";
import { dimensionsOf, formatShape, type RankOf, type Shape } from "../shapes/extent.ts";
import type { inKernel } from "./in-kernel.ts";
import type { KernelView } from "./views.ts";

/** Describes memory that the threads of each tile share. It holds no data itself. Made by {@link tileStatic}. */
export class TileStatic<T extends ElementType = ElementType, R extends number = number> {
  declare readonly [inKernel]: KernelView<T, R>;
  /** The type of each element. */
  readonly type: T;
  /** The dimensions, most significant first. */
  readonly shape: readonly number[];

  constructor(type: T, shape: readonly number[]) {
    this.type = type;
    this.shape = Object.freeze([...shape]);
    Object.freeze(this);
  }
}

/**
 * Declares memory that the threads of a tile share. Capture it in a launch over a tiled domain.
 * @example queue.parallelForEach(extent(1024).tile(64), { partial: tileStatic(f32, [64]) }, kernel);
 */
export function tileStatic<T extends ElementType, const S extends Shape>(type: T, shape: S): TileStatic<T, RankOf<S>> {
  if (!isElementType(type)) {
    throw new InvalidArgumentError(`tileStatic: expected an element type such as f32, got ${describeValue(type)}.`);
  }
  const dimensions = dimensionsOf(shape, "tileStatic");
  if (dimensions.some((length) => length < 1)) {
    throw new InvalidArgumentError(`tileStatic: every dimension must be at least 1, got ${formatShape(dimensions)}.`);
  }
  return new TileStatic(type, dimensions);
}
