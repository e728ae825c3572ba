import type { ElementType } from "../elements/element-type.ts";
import { bytesOf, type ElementTypeOf, type HostArray, type TypedArray } from "../elements/typed-arrays.ts";
import type { RankOf, Shape } from "../shapes/extent.ts";
import { ArrayView } from "./array-view.ts";
import { checkContents } from "./check-data.ts";
import { wholeOf } from "./placement.ts";
import { Source } from "./source.ts";

// `NoInfer` keeps the type that a caller expects from overriding what the arguments say.

/**
 * Wraps a typed array without copying it. After changing the typed array directly, call `refresh()`;
 * before looking at it, await `synchronize()`.
 * @example const matrix = arrayView(new Float32Array(24), [4, 6]);
 */
export function arrayView<A extends TypedArray>(data: A): NoInfer<ArrayView<ElementTypeOf<A>, 1>>;
export function arrayView<A extends TypedArray, const S extends Shape>(
  data: A,
  shape: S,
): NoInfer<ArrayView<ElementTypeOf<A>, RankOf<S>>>;
/**
 * Makes a view of any element type. Without data it starts as zeros, and takes memory only where it is used.
 * @example const positions = arrayView(vec3(f32), [1000]);
 */
export function arrayView<T extends ElementType, const S extends Shape>(
  type: T,
  shape: S,
  data?: HostArray<T>,
): NoInfer<ArrayView<T, RankOf<S>>>;
/** Makes a view over an array. Unlike the array, it can be captured on any accelerator. */
export function arrayView<T extends ElementType, R extends number>(array: ArrayView<T, R>): NoInfer<ArrayView<T, R>>;
export function arrayView(typeOrData: unknown, shapeArgument?: unknown, dataArgument?: unknown): unknown {
  if (typeOrData instanceof ArrayView && shapeArgument === undefined) {
    return typeOrData.section([...typeOrData.extent].fill(0));
  }
  const { elementType, shape, byteLength, data } = checkContents(typeOrData, shapeArgument, dataArgument, "arrayView");
  const source = new Source({
    kind: "view",
    elementType,
    shape,
    byteLength,
    home: "host",
    wrapped: data && bytesOf(data),
  });
  return new ArrayView(wholeOf(source, elementType, shape, false));
}
