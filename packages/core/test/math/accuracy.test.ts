import { describe, expect, test } from "vitest";
import { accelerators, fastAccelerators } from "#testing/accelerators";
import { callOf, onHost, randomSamples, runJobs, specialSamples, trueValues, worstError } from "./measure.ts";
import { type Float, fastSweeps, type Sweep, sweeps } from "./sweeps.ts";

const SEED = Number(process.env.AMPFLOW_FUZZ_SEED ?? 1);
const RUNS = Number(process.env.AMPFLOW_FUZZ_RUNS ?? 600);
const GROUP = 8;

const groups = Array.from({ length: Math.ceil(sweeps.length / GROUP) }, (_, k) => {
  const members = sweeps.slice(k * GROUP, (k + 1) * GROUP);
  return [members.map(({ name }) => name.split(".").at(-1)).join(", "), members] as const;
});

async function expectWithinBounds(accelerator, float: Float, members: readonly Sweep[], withSpecials = true) {
  const jobs = members.map((sweep) =>
    callOf(sweep.name, [
      ...(withSpecials ? specialSamples(sweep.ranges[0].length, float) : []),
      ...randomSamples(sweep, float, accelerator === "reference" ? RUNS / 10 : RUNS, SEED),
    ]),
  );
  const all = await runJobs(accelerator, float, jobs);
  for (const [k, sweep] of members.entries()) {
    const { samples } = jobs[k];
    const measured = { samples, results: all[k], expected: trueValues(sweep, samples, false) };
    const worst = worstError(sweep, float, measured, accelerator === "webgpu");
    // In f64 the host is no better than the kernel, and JavaScript's own functions are off by up to 2.
    const allowed = sweep.bound + (float === "f64" ? 2 : 0);
    expect.soft(worst.error, `${sweep.name} ${JSON.stringify(worst)} at ${worst.args}`).toBeLessThanOrEqual(allowed);
  }
}

describe.each(accelerators)("on %s", (accelerator) => {
  test.each(groups)("f32 %s", (_, members) => expectWithinBounds(accelerator, "f32", members));
  test("amp.fast", () => expectWithinBounds(accelerator, "f32", fastSweeps, false));
  if (accelerator === "webgpu") return;
  test.each(groups)("f64 %s", (_, members) => expectWithinBounds(accelerator, "f64", members));
});

test.runIf(accelerators.includes("cpu"))("f64 results on cpu are within their bounds of 60-digit values", async () => {
  const jobs = sweeps.map((sweep) => callOf(sweep.name, randomSamples(sweep, "f64", RUNS / 25, SEED)));
  const all = await runJobs("cpu", "f64", jobs);
  for (const [k, sweep] of sweeps.entries()) {
    const { samples } = jobs[k];
    const worst = worstError(sweep, "f64", { samples, results: all[k], expected: trueValues(sweep, samples, true) });
    expect.soft(worst.error, `${sweep.name} ${JSON.stringify(worst)}`).toBeLessThanOrEqual(sweep.bound);
  }
});

describe.each(fastAccelerators)("on %s", (accelerator) => {
  test("angles closest to a multiple of π/2 keep their digits", async () => {
    const hardest = {
      f32: [16367173 * 2 ** 72, 252.89820861816406, 10741887 * 2 ** 11],
      f64: [6381956970095103 * 2 ** 797],
    };
    const members = sweeps.filter(({ name }) => /^Math\.(sin|cos|tan)$/.test(name));
    for (const float of accelerator === "cpu" ? (["f32", "f64"] as const) : (["f32"] as const)) {
      const samples = hardest[float].flatMap((x) => [[x], [2 * x]]);
      const all = await runJobs(
        accelerator,
        float,
        members.map(({ name }) => callOf(name, samples)),
      );
      for (const [k, sweep] of members.entries()) {
        const worst = worstError(sweep, float, {
          samples,
          results: all[k],
          expected: trueValues(sweep, samples, true),
        });
        expect.soft(worst.error, `${sweep.name} ${JSON.stringify(worst)}`).toBeLessThanOrEqual(sweep.bound);
      }
    }
  });
});

// The sweeps take the host's word for these, so they are spelt out here.
// biome-ignore format: a table
test.each([
  ["sinpi", [[0, 0], [-0, -0], [1, 0], [-3, -0], [0.5, 1], [-2.5, -1], [1e300, 0], [Infinity, NaN]]],
  ["cospi", [[0, 1], [0.5, 0], [-1.5, 0], [3, -1], [1e300, 1], [-Infinity, NaN]]],
  ["tanpi", [[0, 0], [1, -0], [-1, 0], [0.5, Infinity], [1.5, -Infinity], [Infinity, NaN]]],
  ["exp10", [[-Infinity, 0], [-400, 0], [0, 1], [22, 1e22], [400, Infinity], [Infinity, Infinity]]],
  ["erf", [[0, 0], [-0, -0], [7, 1], [-Infinity, -1]]],
  ["erfc", [[0, 1], [-7, 2], [-Infinity, 2], [28, 0], [1e300, 0], [Infinity, 0]]],
  ["phi", [[0, 0.5], [-Infinity, 0], [9, 1], [Infinity, 1]]],
  ["erfinv", [[0, 0], [-0, -0], [1, Infinity], [-1, -Infinity], [1.5, NaN], [-Infinity, NaN]]],
  ["erfcinv", [[0, Infinity], [1, 0], [2, -Infinity], [-0.5, NaN], [2.5, NaN]]],
  ["probit", [[0, -Infinity], [0.5, 0], [1, Infinity], [-1, NaN], [2, NaN]]],
  ["lgamma", [[1, 0], [2, 0], [0, Infinity], [-0, Infinity], [-3, Infinity], [1e308, Infinity], [-Infinity, Infinity]]],
  ["tgamma", [[0, Infinity], [-0, -Infinity], [-2, NaN], [5, 24], [172, Infinity], [1e308, Infinity], [-200.5, -0], [-201.5, 0], [-Infinity, NaN], [Infinity, Infinity]]],
])("amp.precise.%s has C's special cases", (name, cases) => {
  const all = [...cases, [NaN, NaN]];
  expect(all.map(([x]) => [x, onHost(`amp.precise.${name}`)(x)])).toEqual(all);
});
