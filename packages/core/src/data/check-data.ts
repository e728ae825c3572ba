// Checks the shapes and typed arrays that users hand over.

import { describeValue } from "../describe-value.ts";
import { type ElementType, isElementType } from "../elements/element-type.ts";
import { hostArrayClass, scalarTypeOf, type TypedArray } from "../elements/typed-arrays.ts";
import { InvalidArgumentError, OutOfMemoryError } from "../errors.ts";
import { dimensionsOf, formatShape, sizeOf } from "../shapes/extent.ts";

/** Kernels address a source in 32 bits, and index a view with signed integers. */
const MAX_SOURCE_BYTES = 2 ** 32;
const MAX_ELEMENTS = 2 ** 31 - 1;

export interface Contents {
  readonly elementType: ElementType;
  readonly shape: readonly number[];
  readonly byteLength: number;
  readonly data: TypedArray | undefined;
}

/** Makes sense of `(data, shape?)` or `(type, shape, data?)`. */
export function checkContents(typeOrData: unknown, shapeArgument: unknown, data: unknown, caller: string): Contents {
  const impliedType = scalarTypeOf(typeOrData);
  if (impliedType && data === undefined) {
    const { length } = typeOrData as TypedArray;
    if (length === 0)
      throw new InvalidArgumentError(`${caller}: the typed array is empty, or its buffer was detached.`);
    return checkContents(impliedType, shapeArgument === undefined ? [length] : shapeArgument, typeOrData, caller);
  }
  if (!isElementType(typeOrData)) {
    const hint = Array.isArray(typeOrData) ? " Float32Array.from(numbers) makes one from a list." : "";
    throw new InvalidArgumentError(
      `${caller}: expected (typedArray, shape?) or (elementType, shape, typedArray?), got ${describeValue(typeOrData)} first.${hint}`,
    );
  }
  const dimensions = dimensionsOf(shapeArgument, caller);
  const byteLength = sizeOf(dimensions) * typeOrData.byteLength;
  if (byteLength > MAX_SOURCE_BYTES && dimensions.every((length) => length > 0)) {
    throw new OutOfMemoryError(
      `${caller}: ${formatShape(dimensions)} of ${typeOrData.name} is ${byteLength} bytes, and the limit of one source is ${MAX_SOURCE_BYTES}. Work on smaller pieces.`,
    );
  }
  const shape = checkShape(dimensions, caller);
  const checked = data === undefined ? undefined : checkData(data, typeOrData, shape, caller);
  return { elementType: typeOrData, shape, byteLength, data: checked };
}

export function checkShape(argument: unknown, caller: string): readonly number[] {
  const shape = dimensionsOf(argument, caller);
  if (shape.some((length) => length < 1)) {
    throw new InvalidArgumentError(`${caller}: every dimension must be at least 1, got ${formatShape(shape)}.`);
  }
  if (sizeOf(shape) > MAX_ELEMENTS) {
    throw new InvalidArgumentError(
      `${caller}: ${formatShape(shape)} has ${sizeOf(shape)} elements, and the limit is ${MAX_ELEMENTS}.`,
    );
  }
  return shape;
}

/** Checks that a typed array holds exactly these elements, packed. */
export function checkData(data: unknown, type: ElementType, shape: readonly number[], caller: string): TypedArray {
  const wanted = hostArrayClass(type);
  const given = scalarTypeOf(data);
  const isRawStruct = type.kind === "struct" && given?.name === "u8";
  if (!isRawStruct && given?.storage !== scalarTypeOf(new wanted(0))!.storage) {
    throw new InvalidArgumentError(
      `${caller}: elements of ${type.name} belong in ${describeValue(new wanted(0))}, got ${describeValue(data)}.`,
    );
  }
  const { length, BYTES_PER_ELEMENT } = data as TypedArray;
  const wantedLength = (sizeOf(shape) * type.byteLength) / BYTES_PER_ELEMENT;
  if (length !== wantedLength) {
    const hint =
      length === 0 ? " Its buffer may have been detached." : length > wantedLength ? " Pass a subarray." : "";
    throw new InvalidArgumentError(
      `${caller}: ${formatShape(shape)} of ${type.name} needs a typed array of length ${wantedLength}, got one of length ${length}.${hint}`,
    );
  }
  return data as TypedArray;
}
