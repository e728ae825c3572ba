// Runs math functions in kernels and measures their errors, for the tests and for the table in the docs.

import { Accelerator, type AcceleratorName, amp, arrayView } from "ampflow";
import type { Decimal } from "decimal.js";
import { exactly } from "./exact.ts";
import type { Float, Sweep } from "./sweeps.ts";

/** The arguments of each call. */
export type Samples = readonly (readonly number[])[];

const FORMATS = {
  f32: { precision: 24, leastExponent: -126, overflow: 2 ** 128, round: Math.fround, Array: Float32Array },
  f64: { precision: 53, leastExponent: -1022, overflow: Infinity, round: Number, Array: Float64Array },
};

export function isSubnormal(x: number, float: Float): boolean {
  return x !== 0 && Math.abs(x) < 2 ** FORMATS[float].leastExponent;
}

/** Every combination of the arguments at which functions tend to go wrong. */
export function specialSamples(arity: number, float: Float): Samples {
  const extremes =
    float === "f32" ? [2 ** -149, 2 ** -126, 2 ** 128 - 2 ** 104] : [5e-324, 2 ** -1022, Number.MAX_VALUE];
  const sizes = [0, 1, 3, Infinity, ...extremes, ...(arity < 3 ? [0.5, 1.5, 2, 2.5, 100, 1000, 2 ** 31, 1e30] : [])];
  const values = [NaN, ...sizes.flatMap((size) => [size, -size])].map(FORMATS[float].round);
  let samples: number[][] = [[]];
  for (let k = 0; k < arity; k++) samples = samples.flatMap((args) => values.map((value) => [...args, value]));
  return samples;
}

export function randomSamples({ ranges }: Pick<Sweep, "ranges">, float: Float, count: number, seed = 1): Samples {
  let draws = 0;
  const random = () => amp.random(seed, draws++) + amp.randomU32(seed, draws++) * 2 ** -56;
  return Array.from({ length: count }, (_, k) =>
    ranges[k % ranges.length]!.map((range) => FORMATS[float].round(range(random, float))),
  );
}

/** The function that a kernel calls `name`, as the host has it. */
export function onHost(name: string): (...args: number[]) => number {
  return new Function("amp", `return ${name}`)(amp);
}

/** An expression in `x`, `y` and `z`, and the values to give them. */
export interface Job {
  readonly expression: string;
  readonly samples: Samples;
}

export function callOf(name: string, samples: Samples): Job {
  return { expression: `${name}(${["x", "y", "z"].slice(0, samples[0]!.length)})`, samples };
}

/** The results of each job. They share one kernel, since compiling a shader costs more than running it. */
export async function runJobs(accelerator: AcceleratorName, float: Float, jobs: readonly Job[]): Promise<number[][]> {
  const count = Math.max(...jobs.map(({ samples }) => samples.length));
  const data = new FORMATS[float].Array(jobs.length * 3 * count);
  for (const [k, { samples }] of jobs.entries()) {
    for (const [i, args] of samples.entries()) {
      for (const [position, arg] of args.entries()) data[(k * 3 + position) * count + i] = arg;
    }
  }
  const lines = jobs.map(
    ({ expression }, k) =>
      `{ const x = args[${k}][0][i], y = args[${k}][1][i], z = args[${k}][2][i]; out[${k}][i] = ${expression}; }`,
  );
  const kernel = new Function(`return ([i], { args, out }, amp) => {\n${lines.join("\n")}\n}`)();
  const args = arrayView(data, [jobs.length, 3, count]);
  const out = arrayView(new FORMATS[float].Array(jobs.length * count), [jobs.length, count]);
  (await Accelerator.get(accelerator)).defaultView.parallelForEach([count], { args, out }, kernel);
  const results = await out.read();
  await Promise.all([args.dispose(), out.dispose()]);
  return jobs.map(({ samples }, k) => Array.from(results.subarray(k * count, k * count + samples.length)));
}

/** The error in units in the last place. A wrong NaN, infinity or sign of zero is infinitely wrong. */
export function ulpError(actual: number, expected: number | Decimal, float: Float, floor = 0): number {
  const { precision, leastExponent, overflow, round } = FORMATS[float];
  const near = Number(expected.valueOf());
  if (Object.is(actual, round(near)) && !(Number.isFinite(actual) && actual !== 0)) return 0;
  if (!Number.isFinite(near) || Number.isNaN(actual) || (actual === 0 && round(near) === 0)) return Infinity;
  if (expected === 0 && floor === 0) return Infinity;
  const size = Math.max(Math.abs(near), floor);
  const rough = Math.floor(Math.log2(size));
  const unit = 2 ** (Math.max(2 ** rough > size ? rough - 1 : rough, leastExponent) - precision + 1);
  const bounded = Math.max(-overflow, Math.min(actual, overflow));
  if (typeof expected === "number") return Math.abs(bounded - expected) / unit;
  return expected.sub(exactly(bounded)).abs().div(exactly(unit)).toNumber();
}

export interface Worst {
  readonly error: number;
  readonly args?: readonly number[];
  readonly actual?: number;
  readonly expected?: number;
}

/** The true values. The host's doubles are as good as exact beside an `f32`, and they settle the special cases. */
export function trueValues(sweep: Sweep, samples: Samples, inDecimal: boolean): (number | Decimal)[] {
  const host = onHost(sweep.name);
  return samples.map((args) => {
    const value = host(...args);
    return inDecimal && Number.isFinite(value) && value !== 0 ? sweep.exact!(...args.map(exactly)) : value;
  });
}

export function worstError(
  sweep: Sweep,
  float: Float,
  { samples, results, expected }: { samples: Samples; results: number[]; expected: (number | Decimal)[] },
  skipsSubnormals = false,
): Worst {
  let worst: Worst = { error: 0 };
  for (const [k, args] of samples.entries()) {
    const near = Number(expected[k]!.valueOf());
    if (skipsSubnormals && [...args, near].some((x) => isSubnormal(x, float))) continue;
    const error = ulpError(results[k]!, expected[k]!, float, sweep.floor?.(args[0]!));
    if (!(error <= worst.error)) worst = { error, args, actual: results[k], expected: near };
  }
  return worst;
}
