// Launches from kernel source, and counts of what is in their IR.

import {
  bindLaunch,
  computeDomain,
  describeCapture,
  forEachAccess,
  forEachExpression,
  forEachStatement,
  type Kernel,
  type Launch,
  sizeOf,
  verifyKernel,
} from "@ampflow/core/internal";
import { arrayView, i32 } from "ampflow";
import { firstContents } from "./execute.ts";

export function launchOf(domain, captures, kernel, checks = false): Launch {
  return bindLaunch(computeDomain(domain), captures, kernel, { checks });
}

export function sourceOf(view): object {
  return view[describeCapture]().source;
}

/** A view whose source `execute` finds filled with small numbers. */
export function data(shape: number[], type = i32) {
  const view = arrayView(type, shape);
  const length = Math.ceil((sizeOf(shape) * type.byteLength) / 4);
  const Words = type.name.includes("f32") ? Float32Array : Int32Array;
  firstContents.set(sourceOf(view), Words.from({ length }, (_, at) => (at * 37 + 5) % 101).buffer);
  return view;
}

/** How many there are of each kind of statement and expression, of each operator, and of guards. */
export function census(kernel: Kernel): Record<string, number> {
  verifyKernel(kernel);
  const counts = new Proxy({}, { get: (known, name) => known[name] ?? 0 });
  forEachStatement(kernel.body, ({ kind }) => counts[kind]++);
  forEachExpression(kernel.body, (expr) => counts[expr.op ?? expr.kind]++);
  forEachAccess(kernel.body, ({ guards }) => {
    counts.guard += guards.length;
  });
  return counts;
}
