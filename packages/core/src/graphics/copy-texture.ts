// `copy` where either side is a texture. Texels travel as they are stored, unless the other side holds
// them at their full 32 bits; then a kernel packs or unpacks them on the texture's accelerator.

import { ReadonlyArrayView, spanOf } from "../data/array-view.ts";
import { copySpans } from "../data/transfers.ts";
import { describeValue } from "../describe-value.ts";
import { type ElementType, type ScalarType, vectorType } from "../elements/element-type.ts";
import { hostArrayClass, scalarTypeOf, type TypedArray } from "../elements/typed-arrays.ts";
import { InvalidArgumentError } from "../errors.ts";
import type { TexelFormat } from "../ir/texture-nodes.ts";
import type { CompletionFuture } from "../runtime/completion-future.ts";
import { formatShape, sizeOf } from "../shapes/extent.ts";
import { texelBytes } from "./texel-format.ts";
import { storedScalar } from "./texel-types.ts";
import {
  ReadonlyTextureView,
  rangeOf,
  spanOfLevels,
  TextureLevels,
  usableRangeOf,
  WriteonlyTextureView,
} from "./texture-view.ts";

/** A texture or a view of one. */
export type TextureLike = TextureLevels;

/** Whether data holds texels as they are stored, or as a kernel sees them. */
type Form = "stored" | "unpacked";

export function isTextureLike(value: unknown): value is TextureLike {
  return value instanceof TextureLevels;
}

export function copyTexture(source: unknown, destination: unknown): CompletionFuture {
  if (!isTextureLike(destination)) return copyFirstLevel(source as TextureLike, destination, "out");
  if (rangeOf(destination).access === "read") {
    throw new InvalidArgumentError("copy: the destination is a read-only texture view. Use asWriteonly(level).");
  }
  return isTextureLike(source) ? copyLevels(source, destination) : copyFirstLevel(destination, source, "in");
}

/** Throws unless `data` holds one level of the given extent. */
export function hostDataForm(
  type: ElementType,
  format: TexelFormat,
  extent: readonly number[],
  data: unknown,
  caller: string,
): Form {
  const scalars = sizeOf(extent) * format.channels;
  const [Stored, Unpacked] = [hostArrayClass(storedScalar(format)), hostArrayClass(type)];
  const given = scalarTypeOf(data);
  if (given) {
    const { length, byteLength } = data as TypedArray;
    if (hostArrayClass(given) === Unpacked && length === scalars) return format.bits < 32 ? "unpacked" : "stored";
    if (holdsBits(given, format) && byteLength === sizeOf(extent) * texelBytes(format)) return "stored";
  }
  const classes = [...new Set([Stored.name, Unpacked.name])].join(" or ");
  const found = given ? `${describeValue(data)} of ${(data as TypedArray).length}` : describeValue(data);
  throw new InvalidArgumentError(
    `${caller}: ${formatShape(extent)} texels of ${type.name} at ${format.bits} bits need ${scalars} numbers (${classes}), got ${found}.`,
  );
}

/** Whether integers of this type can be the stored bits: as bytes, or as packed components or texels. */
function holdsBits({ name, byteLength }: ScalarType, format: TexelFormat): boolean {
  const sizes = format.bits < 32 ? [1, format.bits / 8, texelBytes(format)] : [1];
  return name !== "f32" && name !== "f64" && sizes.includes(byteLength);
}

function describe({ elementType, extent, bitsPerScalar }: TextureLike): string {
  return `${extent} texels of ${elementType.name} at ${bitsPerScalar} bits`;
}

function copyLevels(source: TextureLike, destination: TextureLike): CompletionFuture {
  const [from, to] = [usableRangeOf(source, "copy"), usableRangeOf(destination, "copy")];
  if (describe(source) !== describe(destination)) {
    throw new InvalidArgumentError(
      `copy: the source has ${describe(source)}, and the destination ${describe(destination)}. They must match.`,
    );
  }
  if (source.mipLevels !== destination.mipLevels) {
    throw new InvalidArgumentError(
      `copy: the source has ${source.mipLevels} mip levels, and the destination ${destination.mipLevels}. ` +
        "Choose levels with asReadonly({ firstLevel, levelCount }) and asWriteonly(level).",
    );
  }
  return copySpans(spanOfLevels(from.storage, from.levels), spanOfLevels(to.storage, to.levels), "copy");
}

function copyFirstLevel(texture: TextureLike, other: unknown, direction: "in" | "out"): CompletionFuture {
  const { storage, levels } = usableRangeOf(texture, "copy");
  const { elementType, layout, queue } = storage;
  const first = levels[0]!;
  const isView = other instanceof ReadonlyArrayView;
  const form = isView
    ? viewForm(texture, layout.format, other)
    : hostDataForm(elementType, layout.format, first.extent, other, "copy");
  if (isView && direction === "out" && other.isReadonly) {
    throw new InvalidArgumentError("copy: the destination is a read-only view.");
  }
  const data = isView ? spanOf(other, "copy") : (other as TypedArray);
  if (form === "stored") {
    const texels = spanOfLevels(storage, [first]);
    return direction === "in" ? copySpans(data, texels, "copy") : copySpans(texels, data, "copy");
  }

  const unpacked = queue.array(elementType, first.extent);
  const transfer = (from: object, to: object) =>
    queue.parallelForEach(first.extent, { from, to }, convertTexels as never, { label: "convert texels" });
  try {
    if (direction === "out") {
      transfer(new ReadonlyTextureView(storage, first.level, 1, "read"), unpacked);
      return copySpans(spanOf(unpacked, "copy"), data, "copy");
    }
    copySpans(data, spanOf(unpacked, "copy"), "copy");
    return transfer(unpacked, new WriteonlyTextureView(storage, first.level, 1, "write"));
  } finally {
    unpacked.dispose();
  }
}

interface Elements {
  get(index: unknown): unknown;
  set(index: unknown, value: unknown): void;
}

function convertTexels(index: unknown, { from, to }: Record<"from" | "to", Elements>): void {
  to.set(index, from.get(index));
}

function viewForm(texture: TextureLike, format: TexelFormat, { elementType, extent }: ReadonlyArrayView): Form {
  const scalar = storedScalar(format);
  const stored = format.channels === 1 ? scalar : vectorType(scalar, format.channels);
  if (extent.equals(texture.extent)) {
    if (elementType.name.replace("u8Clamped", "u8") === stored.name) return "stored";
    if (elementType.name === texture.elementType.name) return "unpacked";
  }
  const types = [...new Set([stored.name, texture.elementType.name])].join(" or ");
  throw new InvalidArgumentError(
    `copy: ${describe(texture)} need a view of ${types} with that extent, got ${elementType.name} with ${extent}.`,
  );
}
