// A view over host bytes that behaves as a view does inside a kernel. `amp.localArray` makes one on the host.

import { describeValue } from "../describe-value.ts";
import { type ElementType, isElementType } from "../elements/element-type.ts";
import { InvalidArgumentError } from "../errors.ts";
import { packedStrides, sizeOf } from "../shapes/extent.ts";
import { decodeElement, encodeElement } from "./element-bytes.ts";
import { Vector } from "./host-vector.ts";
import type { KernelView } from "./views.ts";

type Dimensions = readonly number[];

/** The element type that a cast, a vector constructor or a type itself names. */
export function namedType(name: unknown, caller: string): ElementType {
  const type = typeof name === "function" && "elementType" in name ? name.elementType : name;
  if (isElementType(type)) return type;
  throw new InvalidArgumentError(`${caller}: expected a type such as amp.f32 or amp.vec3, got ${describeValue(name)}.`);
}

/** Whatever lies past the end of `bytes` is out of bounds. */
export function hostView(
  type: ElementType,
  bytes: Uint8Array,
  shape: Dimensions,
  strides: Dimensions = packedStrides(shape),
): KernelView {
  const contains = (index: Dimensions) => index.every((at, axis) => at >= 0 && at < shape[axis]!);
  const bytesFrom = (index: Dimensions) => {
    const elements = index.reduce((sum, at, axis) => sum + at * strides[axis]!, 0);
    return bytes.subarray(contains(index) ? elements * type.byteLength : bytes.length);
  };
  const cell = (index: number | Dimensions) => {
    const rest = bytesFrom([index].flat());
    return rest.length < type.byteLength ? new Uint8Array(type.byteLength) : rest;
  };
  const view = {
    extent: Object.assign([...shape], { rank: shape.length, size: sizeOf(shape), contains }),
    length: shape[0],
    get: (index: number | Dimensions) => liveValue(type, cell(index)),
    set: (index: number | Dimensions, value: unknown) => cell(index).set(encodeElement(type, value, "set")),
    project: (position: number) => hostView(type, bytesFrom([position]), shape.slice(1), strides.slice(1)),
    section: (origin: Dimensions, size = shape.map((length, axis) => length - origin[axis]!)) =>
      hostView(type, bytesFrom(origin), size, strides),
    viewAs: (size: Dimensions) => hostView(type, bytes.subarray(0, sizeOf(shape) * type.byteLength), size),
    reinterpretAs: (name: unknown) => {
      const other = namedType(name, "reinterpretAs");
      return hostView(other, bytes, [Math.floor((sizeOf(shape) * type.byteLength) / other.byteLength)]);
    },
  };
  const isPosition = (key: string | symbol) => typeof key === "string" && /^-?\d+$/.test(key);
  const item = shape.length === 1 ? view.get : view.project;
  return new Proxy<object>(view, {
    get: (_, key) => (isPosition(key) ? item(Number(key)) : Reflect.get(view, key)),
    set: (_, key, value) => {
      if (!isPosition(key) || shape.length > 1) return false;
      view.set(Number(key), value);
      return true;
    },
  }) as KernelView;
}

/**
 * The value in `bytes` now, whose components and fields also write through. So, as in an array of objects,
 * `a[i].x = 1` changes the element, and a value taken earlier outlives `a[i] = other`.
 */
function liveValue(type: ElementType, bytes: Uint8Array): unknown {
  const link = (target: object, key: string | number, inner: ElementType, offset: number) => {
    let current = liveValue(inner, bytes.subarray(offset));
    return Object.defineProperty(target, key, {
      enumerable: true,
      get: () => current,
      set: (value) => {
        bytes.set(encodeElement(inner, value, String(key)), offset);
        current = liveValue(inner, bytes.subarray(offset));
      },
    });
  };
  switch (type.kind) {
    case "scalar":
      return decodeElement(type, bytes);
    case "vector": {
      const vector = new Vector(type.component, Array(type.length).fill(0));
      for (const lane of vector.components.keys()) {
        link(vector.components, lane, type.component, lane * type.component.byteLength);
      }
      return vector;
    }
    case "struct":
      return Object.entries(type.fields).reduce(
        (all, [name, field]) => link(all, name, field, type.offsets[name]!),
        {},
      );
  }
}
