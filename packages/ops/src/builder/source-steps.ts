// The steps that start a flow.

import { InvalidArgumentError, kernelFunction, type ReadonlyArrayView, type TypedArray } from "@ampflow/core";
import { scalarTypeOf, sizeOf } from "@ampflow/core/internal";
import { indexIn } from "../algorithms/element-wise.ts";
import { isView } from "../recording/captures.ts";
import { elementsOf, isContiguous } from "../recording/elements.ts";
import type { Step } from "../recording/step.ts";
import { type Bound, FINITE, numberOf, refuse, shapeOf, unary } from "./arguments.ts";

/** Host data or a view. */
export function dataStep(caller: string, data: unknown): Step {
  if (isView(data)) return viewStep(caller, data);
  if (scalarTypeOf(data)) return typedArrayStep(caller, data as TypedArray);
  if (!Array.isArray(data)) return refuse(caller, "a typed array, an array of numbers, a view or a flow", data);
  const shape = Array.isArray(data[0]) ? [data.length, data[0].length] : [data.length];
  const numbers = () => numbersIn(caller, data, shape);
  numbers();
  return hostStep(caller, data, shape, () => packed(numbers()));
}

function typedArrayStep(caller: string, data: TypedArray): Step {
  if (data.length === 0 && isDetached(data.buffer)) {
    throw new InvalidArgumentError(`${caller}: the buffer of this typed array was detached, as by a transfer.`);
  }
  return hostStep(caller, data, [data.length], () => data);
}

// Node 20 has no `buffer.detached`.
function isDetached(buffer: ArrayBufferLike): boolean {
  try {
    new Uint8Array(buffer, 0, 0);
    return false;
  } catch {
    return true;
  }
}

function viewStep(caller: string, view: ReadonlyArrayView): Step<ReadonlyArrayView> {
  const shape = shapeOf(caller, view.extent);
  return {
    name: "view",
    shape,
    inputs: [],
    isFiltered: false,
    take: () => view,
    record(recording, _, taken) {
      if (isContiguous(taken)) return elementsOf(taken, shape);
      const dense = recording.temporary(taken.elementType, shape);
      recording.copy(taken, dense.view);
      return dense;
    },
  };
}

function hostStep(
  caller: string,
  origin: object,
  shape: readonly number[],
  contents: () => TypedArray,
): Step<TypedArray> {
  const size = sizeOf(shapeOf(caller, shape));
  return {
    name: "array",
    shape,
    inputs: [],
    isFiltered: false,
    take() {
      const data = contents();
      if (data.length === size) return data;
      throw new InvalidArgumentError(
        `${caller}: the array had ${size} elements when the flow was made and has ${data.length} now. It was resized or its buffer was detached; make the flow again.`,
      );
    },
    record: (recording, _, data) =>
      size === 0
        ? recording.temporary(scalarTypeOf(data)!, shape)
        : elementsOf(recording.target.upload(origin, data), shape),
  };
}

function numbersIn(caller: string, data: readonly unknown[], shape: readonly number[]): readonly number[] {
  if (shape.length === 2) {
    const ragged = data.findIndex((row) => !Array.isArray(row) || row.length !== shape[1]);
    if (ragged >= 0) refuse(caller, `${shape[1]} numbers in row ${ragged}, as in the first`, data[ragged]);
  }
  const items = shape.length === 2 ? data.flatMap((row) => [...(row as unknown[])]) : data;
  const stray = items.findIndex((item) => typeof item !== "number");
  if (stray >= 0) refuse(caller, `a number at position ${stray}`, items[stray]);
  return items as readonly number[];
}

/** Plain numbers become `f32`, unless that would change a whole number such as an id or a timestamp. */
function packed(numbers: readonly number[]): TypedArray {
  const mustStayExact = (x: number) => Number.isInteger(x) && Math.abs(x) < 2 ** 64;
  if (numbers.every((x) => Math.fround(x) === x || !mustStayExact(x))) return new Float32Array(numbers);
  if (numbers.every((x) => (x | 0) === x)) return new Int32Array(numbers);
  if (numbers.every((x) => x >>> 0 === x)) return new Uint32Array(numbers);
  return new Float64Array(numbers);
}

export function generateStep(shape: readonly number[], bound: Bound): Step<Bound> {
  return {
    name: "generate",
    shape,
    inputs: [],
    isFiltered: false,
    take: () => bound,
    record(_recording, _inputs, taken) {
      const captures = { compute: unary<number[], unknown>(taken), indexOf: indexIn(shape) };
      return {
        shape,
        at: kernelFunction(captures, ({ compute, indexOf }) => (i: number) => {
          return compute(indexOf(i));
        }),
      };
    },
  };
}

export function rangeStep(bounds: readonly unknown[]): Step {
  const [first, second, third = 1] = bounds[1] === undefined ? [0, bounds[0], bounds[2]] : bounds;
  const start = numberOf("range", "the start", first, FINITE);
  const end = numberOf("range", "the end", second, FINITE);
  const stride = numberOf("range", "the step", third, FINITE) || refuse("range", "a step other than zero", third);
  const length = Math.max(Math.ceil((end - start) / stride), 0);
  const shape = shapeOf("range", [Math.min(length, Number.MAX_SAFE_INTEGER)]);

  const isWhole = Number.isInteger(start) && Number.isInteger(stride);
  const outside = [start, start + Math.max(length - 1, 0) * stride].find((value) => (value | 0) !== value);
  if (isWhole && outside !== undefined) refuse("range", "whole numbers that fit in i32", outside);
  const at = isWhole
    ? kernelFunction({ start, stride: stride | 0 }, ({ start, stride }) => (i: number) => {
        return (start + Math.imul(i, stride)) | 0;
      })
    : kernelFunction({ start, stride }, ({ start, stride }, amp) => (i: number) => {
        return start + amp.f32(i) * stride;
      });
  return { name: "range", shape, inputs: [], isFiltered: false, record: () => ({ shape, at }) };
}
