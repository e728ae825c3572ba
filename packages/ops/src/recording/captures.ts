// Looks inside captures, through plain objects and the captures of kernel functions.

import { type ArrayView, arrayView, copy, kernelFunction, ReadonlyArrayView, type TypedArray } from "@ampflow/core";
import {
  describeCapture,
  hostArrayClass,
  isElementType,
  kernelFunctionParts,
  packedStrides,
  scalarTypeOf,
} from "@ampflow/core/internal";

function isPlain(value: unknown): value is object {
  if (typeof value !== "object" || value === null) return false;
  return Array.isArray(value) || [Object.prototype, null].includes(Object.getPrototypeOf(value));
}

/** Every value reachable from `captures`, inner ones first, once for each path that leads to it. */
export function reachableFrom(captures: unknown): unknown[] {
  const found: unknown[] = [];
  const path = new Set<unknown>();
  const visit = (value: unknown) => {
    if (path.has(value)) return;
    const inner = kernelFunctionParts(value)?.captures ?? value;
    path.add(value);
    if (isPlain(inner)) Object.values(inner).forEach(visit);
    path.delete(value);
    found.push(value);
  };
  visit(captures);
  return found;
}

export function isView(value: unknown): value is ReadonlyArrayView {
  return value instanceof ReadonlyArrayView;
}

/** Deep copies of inputs, for work that cannot be recorded yet and must not see later changes. */
export class Snapshots {
  readonly #copies = new Map<unknown, unknown>();
  readonly #views: ArrayView[] = [];

  of<T>(value: T): T {
    if (!this.#copies.has(value)) {
      // Stands in while the copy is made, so that a cycle ends here and is left for the compiler to report.
      this.#copies.set(value, value);
      this.#copies.set(value, this.#copy(value));
    }
    return this.#copies.get(value) as T;
  }

  dispose(): void {
    for (const view of this.#views.splice(0)) view.dispose();
  }

  #copy(value: unknown): unknown {
    if (scalarTypeOf(value)) return copyOf(value as TypedArray);
    if (isView(value)) return this.#copyView(value);
    const parts = kernelFunctionParts(value);
    if (parts) return kernelFunction(this.of(parts.captures), parts.factory as () => () => unknown);
    if (Array.isArray(value)) return value.map((item) => (typeof item === "number" ? item : this.of(item)));
    if (!isPlain(value) || isElementType(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, this.of(inner)]));
  }

  #copyView(view: ReadonlyArrayView): ReadonlyArrayView {
    const duplicate = arrayView(view.elementType, view.extent);
    this.#views.push(duplicate);
    copy(view, duplicate);
    return duplicate;
  }
}

/** A typed array with the same elements in memory of its own, which `slice` does not give for a Node `Buffer`. */
export function copyOf(data: TypedArray): TypedArray {
  const duplicate = new (hostArrayClass(scalarTypeOf(data)!))(data.length);
  duplicate.set(data);
  return duplicate;
}

export function isContiguous(view: ReadonlyArrayView): boolean {
  const { shape, strides } = view[describeCapture]();
  return packedStrides(shape).every((stride, axis) => shape[axis] === 1 || stride === strides[axis]);
}
