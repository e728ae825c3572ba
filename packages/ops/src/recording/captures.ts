// Looks inside captures, through plain objects and the captures of kernel functions.

import { ReadonlyArrayView } from "@ampflow/core";
import { kernelFunctionParts } from "@ampflow/core/internal";

export function isPlain(value: unknown): value is object {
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
