// Where the algorithms are tested, and on what.

import { acceleratorOver } from "@ampflow/core/internal";
import { Accelerator } from "ampflow";
import fc from "fast-check";
import { accelerators, fastAccelerators } from "#testing/accelerators";
import { openReferenceBackend } from "../../core/src/reference/reference-backend.ts";

/** The checking interpreter under the other execution model, so that both sets of strategies are checked for races. */
async function referenceWithOtherStrategies() {
  const backend = await openReferenceBackend({});
  const executionModel = backend.capabilities.executionModel === "gpu" ? "cpu" : "gpu";
  const disguised = Object.create(null, { capabilities: { value: { ...backend.capabilities, executionModel } } });
  const forward = new Proxy(disguised, {
    get: (own, key) => own[key] ?? backend[key]?.bind?.(backend) ?? backend[key],
  });
  return [`reference as a ${executionModel}`, acceleratorOver(forward, "reference").defaultView];
}

const open = (names) => Promise.all(names.map(async (name) => [name, (await Accelerator.get(name)).defaultView]));

/** For `describe.each(queues)("on %s", (_, queue) => ...)`. */
export const queues = await open(accelerators);
export const fastQueues = await open(fastAccelerators);
export const queuesOfEveryStrategy = accelerators.includes("reference")
  ? [...queues, await referenceWithOtherStrategies()]
  : queues;

/** Empty, around the vector, run and tile widths, and primes that take several chunks. */
const SIZES = [0, 1, 3, 4, 5, 17, 63, 64, 65, 129, 255, 256, 257, 1031, 8209];

const EDGE_FLOATS = [0, -0, 1, -1, Infinity, -Infinity, NaN, 3.4e38, -3.4e38, 1.2e-38];

/** Makers of one element from a random number in [0, 1). */
export const elements = {
  digit: (r) => Math.floor(r * 19) - 9,
  bits: (r) => Math.floor(r * 2 ** 32),
  float: (r) => (r - 0.5) * 2000,
  edgeFloat: (r) => (r < 0.2 ? EDGE_FLOATS[Math.floor(r * 50)] : (r - 0.6) * 10 ** ((r * 1e4) % 9)),
};

/** A function that fills typed arrays with seeded random elements. */
export function filler(seed) {
  let state = seed | 0;
  const random = () => {
    state = (state + 0x9e3779b9) | 0;
    const mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    return (Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97) >>> 0) / 2 ** 32;
  };
  return (Class, size, element) => new Class(size).map(() => element(random()));
}

export const settings = {
  numRuns: Number(process.env.AMPFLOW_FUZZ_RUNS ?? 2),
  seed: Number(process.env.AMPFLOW_FUZZ_SEED ?? 1),
};

/** Checks a property of `(size, fill)` at every size of note, and at some random ones. */
export function atEverySize(property) {
  const examples = SIZES.map((size) => [size, settings.seed + size]);
  return fc.assert(
    fc.asyncProperty(fc.nat(3000), fc.integer(), (size, seed) => property(size, filler(seed))),
    { ...settings, examples, numRuns: examples.length + settings.numRuns, endOnFailure: true },
  );
}

/** Checks a property of `(shape, fill)` at the given shapes, and at some random ones of their rank. */
export function atShapes(shapes, property) {
  const examples = shapes.map((shape) => [shape, settings.seed]);
  const anyShape = fc.tuple(...shapes[0].map(() => fc.integer({ min: 1, max: 20 })));
  return fc.assert(
    fc.asyncProperty(anyShape, fc.integer(), (shape, seed) => property(shape, filler(seed))),
    { ...settings, examples, numRuns: examples.length + settings.numRuns, endOnFailure: true },
  );
}

/** As `toEqual` for typed arrays, but quick on long ones. */
export function expectSame(actual, expected) {
  const summary = (array) => `${array.constructor.name}(${array.length})`;
  if (summary(actual) !== summary(expected)) throw new Error(`Expected ${summary(expected)}, got ${summary(actual)}.`);
  const at = expected.findIndex((value, i) => !Object.is(value, actual[i]));
  if (at >= 0) throw new Error(`Expected ${expected[at]} at ${at} of ${summary(expected)}, got ${actual[at]}.`);
}

/** Bytes that arrays hold, without the pool that the runtime keeps for reuse. */
export function bytesInUse({ accelerator }) {
  return accelerator.stats.bytesAllocated - accelerator.stats.bytesPooled;
}

/** How much each counter grows during `work`. */
export async function costOf({ accelerator }, work) {
  const before = accelerator.stats;
  await work();
  return Object.fromEntries(Object.entries(accelerator.stats).map(([name, value]) => [name, value - before[name]]));
}
