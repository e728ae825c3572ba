import { describeValue } from "../describe-value.ts";
import type { ElementType } from "../elements/element-type.ts";
import type { HostArray, TypedArray } from "../elements/typed-arrays.ts";
import { InvalidArgumentError } from "../errors.ts";
import { copyTexture, isTextureLike, type TextureLike } from "../graphics/copy-texture.ts";
import type { CompletionFuture } from "../runtime/completion-future.ts";
import { formatShape, sameDimensions } from "../shapes/extent.ts";
import { type ArrayView, ReadonlyArrayView, spanOf } from "./array-view.ts";
import { checkData } from "./check-data.ts";
import type { Span } from "./source.ts";
import { copySpans } from "./transfers.ts";

/**
 * Records a copy between views, arrays, textures and typed arrays of the same element type and extent, which may
 * overlap. A typed array is read now, or filled by the time the future settles.
 * @example await copy(matrix.project(0), firstRow);
 */
export function copy<T extends ElementType, R extends number>(
  source: ReadonlyArrayView<T, R>,
  destination: ArrayView<T, R>,
): CompletionFuture;
export function copy<T extends ElementType, R extends number>(
  source: NoInfer<HostArray<T>>,
  destination: ArrayView<T, R>,
): CompletionFuture;
export function copy<T extends ElementType, R extends number>(
  source: ReadonlyArrayView<T, R>,
  destination: NoInfer<HostArray<T>>,
): CompletionFuture;
export function copy(source: TextureLike, destination: TextureLike | ArrayView | TypedArray): CompletionFuture;
export function copy(source: ReadonlyArrayView | TypedArray, destination: TextureLike): CompletionFuture;
export function copy(source: unknown, destination: unknown): CompletionFuture {
  if (isTextureLike(source) || isTextureLike(destination)) return copyTexture(source, destination);
  if (destination instanceof ReadonlyArrayView) {
    if (destination.isReadonly) throw new InvalidArgumentError("copy: the destination is a read-only view.");
    return copySpans(matching(source, destination), spanOf(destination, "copy"), "copy");
  }
  if (source instanceof ReadonlyArrayView)
    return copySpans(spanOf(source, "copy"), matching(destination, source), "copy");
  throw new InvalidArgumentError(
    `copy: one side must be a view, an array or a texture, got ${describeValue(source)} and ${describeValue(destination)}.`,
  );
}

/** The other side of a copy to or from `view`. */
function matching(other: unknown, view: ReadonlyArrayView): Span | TypedArray {
  const shape = view.extent.dimensions;
  if (!(other instanceof ReadonlyArrayView)) return checkData(other, view.elementType, shape, "copy");
  if (other.elementType.name === view.elementType.name && sameDimensions(other.extent.dimensions, shape)) {
    return spanOf(other, "copy");
  }
  throw new InvalidArgumentError(
    `copy: the source is ${other.extent} of ${other.elementType.name} and the destination ${formatShape(shape)} of ${view.elementType.name}. They must match; viewAs() and reinterpretAs() can make them.`,
  );
}
