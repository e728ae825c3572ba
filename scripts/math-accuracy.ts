// Measures the error of every inexact math function, and rewrites the tables in docs/math.md.
// Run with `npx tsx scripts/math-accuracy.ts [f32 samples] [f64 samples]`.

import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import type { AcceleratorName } from "ampflow";
import { callOf, randomSamples, runJobs, trueValues, worstError } from "../packages/core/test/math/measure.ts";
import { type Float, fastSweeps, type Sweep, sweeps } from "../packages/core/test/math/sweeps.ts";
import { softwareGpuEnvironment } from "../testing/software-gpu.ts";

// The dynamic loader reads its path when a process starts, so the software adapter needs a new one.
if (process.env.MATH_ACCURACY_CHILD === undefined) {
  const env = { ...process.env, ...softwareGpuEnvironment(), MATH_ACCURACY_CHILD: "1" };
  const { status } = spawnSync(process.execPath, [...process.execArgv, ...process.argv.slice(1)], {
    env,
    stdio: "inherit",
  });
  process.exit(status ?? 1);
}

const [singles = 20_000, doubles = 300] = process.argv.slice(2).map(Number);

async function measure(sweep: Sweep, float: Float, accelerators: AcceleratorName[]): Promise<string[]> {
  const samples = randomSamples(sweep, float, float === "f32" ? singles : doubles);
  const expected = trueValues(sweep, samples, float === "f64");
  const cells = [];
  for (const accelerator of accelerators) {
    const [results] = await runJobs(accelerator, float, [callOf(sweep.name, samples)]);
    const worst = worstError(sweep, float, { samples, results: results!, expected }, accelerator === "webgpu");
    if (worst.error > sweep.bound) {
      console.error(`${sweep.name} in ${float} on ${accelerator} is over its bound:`, worst);
      process.exitCode = 1;
    }
    cells.push(worst.error.toFixed(worst.error < 100 ? 1 : 0));
  }
  return cells;
}

async function table(members: readonly Sweep[], withDoubles: boolean): Promise<string> {
  const headings = ["Function", "Bound", "`cpu`", "`webgpu`", ...(withDoubles ? ["`cpu`, `f64`"] : [])];
  const rows = [headings, headings.map((_, column) => (column === 0 ? "---" : "--:"))];
  for (const sweep of members) {
    const errors = await measure(sweep, "f32", ["cpu", "webgpu"]);
    if (withDoubles) errors.push(...(await measure(sweep, "f64", ["cpu"])));
    rows.push([`\`${sweep.name}\`${sweep.floor ? " *" : ""}`, String(sweep.bound), ...errors]);
    console.log(rows.at(-1)!.join("\t"));
  }
  return rows.map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

const count = (samples: number) => samples.toLocaleString("en-US");
const sections = {
  precise: await table(sweeps, true),
  fast: await table(fastSweeps, false),
  samples: `Each figure is the worst of ${count(singles)} seeded arguments in \`f32\`, or ${count(doubles)} in \`f64\`.`,
};

const page = new URL("../docs/math.md", import.meta.url);
const text = Object.entries(sections).reduce(
  (before, [name, section]) =>
    before.replace(new RegExp(`(<!-- ${name} -->\n)[^]*?(<!-- end -->)`), `$1${section}\n$2`),
  readFileSync(page, "utf8"),
);
writeFileSync(page, text);
