// Chooses one accelerator view for a whole flow, from what its steps took.

import { Accelerator, type AcceleratorView, f64 } from "@ampflow/core";
import { isElementType, leavesOf, peekAccelerator, peekSelectedView, scalarTypeOf } from "@ampflow/core/internal";
import { isView, reachableFrom } from "./captures.ts";

/** `chosen` is the user's choice, if any. The result is a promise only when an accelerator must be opened first. */
export function placeFlow(
  chosen: AcceleratorView | undefined,
  taken: readonly unknown[],
): AcceleratorView | Promise<AcceleratorView> {
  return peekPlacement(chosen, taken) ?? open(taken.flatMap(reachableFrom).some(holdsDoubles));
}

/** Where the flow runs, unless that accelerator is not open yet. */
export function peekPlacement(
  chosen: AcceleratorView | undefined,
  taken: readonly unknown[],
): AcceleratorView | undefined {
  if (chosen && !chosen.isAutoSelection) return chosen;
  const values = taken.flatMap(reachableFrom);
  const selected = peekSelectedView(values);
  if (!selected || selected.accelerator.supportsDoublePrecision || !values.some(holdsDoubles)) return selected;
  return peekAccelerator("cpu")?.defaultView;
}

async function open(needsDoubles: boolean): Promise<AcceleratorView> {
  const fallback = await Accelerator.get();
  return (needsDoubles && !fallback.supportsDoublePrecision ? await Accelerator.get("cpu") : fallback).defaultView;
}

function holdsDoubles(value: unknown): boolean {
  const type = isView(value) ? value.elementType : (scalarTypeOf(value) ?? value);
  return isElementType(type) && leavesOf(type).some((leaf) => leaf.type === f64);
}
