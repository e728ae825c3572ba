// Ways for tests to see what the runtime did.

import { Accelerator } from "ampflow";
import { onTestFinished } from "vitest";

/** How far each counter of `stats` moves while `program` runs. */
export async function costOf(accelerator, program) {
  const before = accelerator.stats;
  await program();
  return Object.fromEntries(Object.entries(accelerator.stats).map(([name, value]) => [name, value - before[name]]));
}

/** Collects a view's events until the test ends, and returns a function that lists those of one type. */
export function listenTo(queue) {
  const events = [];
  const subscription = queue.events.subscribe((event) => events.push(event));
  onTestFinished(() => subscription.unsubscribe());
  return (type?) => events.filter((event) => type === undefined || event.type === type);
}

/** A private accelerator that lasts until the test ends. */
export async function privateAccelerator(name, options?) {
  const accelerator = await Accelerator.create(name, options);
  onTestFinished(() => accelerator.dispose());
  return accelerator;
}

/** Runs the garbage collector and its finalizers until `isDone`, or for a second or two. */
export async function collectUntil(isDone) {
  for (let attempt = 0; attempt < 50 && !isDone(); attempt++) {
    globalThis.gc();
    await new Promise((resolve) => setTimeout(resolve, 5));
  }
}

export const iota = (length, Type = Int32Array) => Type.from({ length }, (_, i) => i);
