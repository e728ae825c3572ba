// Where a view's elements lie in its source, and how one view derives from another.

import type { ViewCapture } from "../compiler/launch.ts";
import { describeValue } from "../describe-value.ts";
import { type ElementType, isElementType } from "../elements/element-type.ts";
import { InvalidArgumentError } from "../errors.ts";
import { brokenAxes } from "../planner/box-regions.ts";
import { dimensionsOf, formatShape, packedStrides, sizeOf } from "../shapes/extent.ts";
import { checkShape } from "./check-data.ts";
import type { Source } from "./source.ts";

export interface Placement extends ViewCapture {
  readonly source: Source;
  /** An array, unlike a view over it, can be captured only on its home accelerator. */
  readonly isArray: boolean;
}

export function wholeOf(
  source: Source,
  elementType: ElementType,
  shape: readonly number[],
  isArray: boolean,
): Placement {
  const strides = packedStrides(shape);
  return { kind: "view", source, elementType, byteOffset: 0, shape, strides, isReadonly: false, isArray };
}

export function sectionOf(parent: Placement, originArgument: unknown, shapeArgument: unknown): Placement {
  const origin = indexFrom(originArgument, "section");
  const shape =
    shapeArgument === undefined
      ? parent.shape.map((length, axis) => length - (origin[axis] ?? 0))
      : dimensionsOf(shapeArgument, "section");
  if (!isInside(parent.shape, origin, shape)) {
    throw new InvalidArgumentError(
      `section: a section of ${formatShape(shape)} at ${formatShape(origin)} must have the rank of its parent ${formatShape(parent.shape)}, lie inside it and not be empty.`,
    );
  }
  return { ...parent, byteOffset: offsetOf(parent, origin), shape, isArray: false };
}

/** The one element at an index. */
export function elementOf(parent: Placement, indexArgument: unknown, caller: string): Placement {
  const index = indexFrom(indexArgument, caller);
  const shape = index.map(() => 1);
  if (!isInside(parent.shape, index, shape)) {
    throw new InvalidArgumentError(
      `${caller}: the index ${formatShape(index)} is outside the extent ${formatShape(parent.shape)}.`,
    );
  }
  return { ...parent, byteOffset: offsetOf(parent, index), shape };
}

export function projectionOf(parent: Placement, position: number): Placement {
  const [length, ...shape] = parent.shape;
  if (shape.length === 0)
    throw new InvalidArgumentError("project: the view has one dimension. Use get() or section().");
  if (!Number.isInteger(position) || position < 0 || position >= length!) {
    throw new InvalidArgumentError(
      `project: expected a whole number from 0 to ${length! - 1} for the extent ${formatShape(parent.shape)}, got ${describeValue(position)}.`,
    );
  }
  return {
    ...parent,
    byteOffset: offsetOf(parent, [position]),
    shape,
    strides: parent.strides.slice(1),
    isArray: false,
  };
}

export function reshaped(parent: Placement, shapeArgument: unknown): Placement {
  const shape = checkShape(shapeArgument, "viewAs");
  assertContiguous(parent, "viewAs");
  if (sizeOf(shape) > sizeOf(parent.shape)) {
    throw new InvalidArgumentError(
      `viewAs: ${formatShape(shape)} has ${sizeOf(shape)} elements, and the view ${formatShape(parent.shape)} only ${sizeOf(parent.shape)}.`,
    );
  }
  return { ...parent, shape, strides: packedStrides(shape), isArray: false };
}

export function reinterpreted(parent: Placement, elementType: unknown): Placement {
  if (!isElementType(elementType)) {
    throw new InvalidArgumentError(
      `reinterpretAs: expected an element type such as u32, got ${describeValue(elementType)}.`,
    );
  }
  assertContiguous(parent, "reinterpretAs");
  const { name, byteLength, alignment } = elementType;
  const bytes = sizeOf(parent.shape) * parent.elementType.byteLength;
  if (bytes % byteLength !== 0) {
    throw new InvalidArgumentError(
      `reinterpretAs: ${formatShape(parent.shape)} of ${parent.elementType.name} is ${bytes} bytes, which do not divide into elements of ${name}, ${byteLength} bytes each.`,
    );
  }
  if (parent.byteOffset % alignment !== 0) {
    throw new InvalidArgumentError(
      `reinterpretAs: the view starts at byte ${parent.byteOffset} of its source, and ${name} must start at a multiple of ${alignment}.`,
    );
  }
  const shape = checkShape([bytes / byteLength], "reinterpretAs");
  return { ...parent, elementType, shape, strides: [1], isArray: false };
}

function indexFrom(index: unknown, caller: string): readonly number[] {
  return dimensionsOf(typeof index === "number" ? [index] : index, caller);
}

function isInside(outer: readonly number[], origin: readonly number[], shape: readonly number[]): boolean {
  if (origin.length !== outer.length || shape.length !== outer.length) return false;
  return outer.every(
    (length, axis) => origin[axis]! >= 0 && shape[axis]! > 0 && origin[axis]! + shape[axis]! <= length,
  );
}

function offsetOf({ byteOffset, strides, elementType }: Placement, index: readonly number[]): number {
  return index.reduce(
    (offset, position, axis) => offset + position * strides[axis]! * elementType.byteLength,
    byteOffset,
  );
}

function assertContiguous({ strides, shape }: Placement, caller: string): void {
  if (brokenAxes(strides, shape) === 0) return;
  throw new InvalidArgumentError(
    `${caller}: the section ${formatShape(shape)} has gaps between its rows. Copy it to a view of its own first.`,
  );
}
