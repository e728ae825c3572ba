import { parseArgs } from "node:util";
import { workloads } from "./workloads/index.ts";
import type { Workload } from "./workloads/workload.ts";

export const SUITES = ["cpu", "webgpu", "runtime", "first-call", "inspector"];

const USAGE = `Usage: npm run bench -- [suite...] [--only workload,...] [--chart file.svg]
Suites:    ${SUITES.join(", ")}
Workloads: ${workloads.map(({ name }) => name).join(", ")}`;

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { only: { type: "string" }, chart: { type: "string" }, help: { type: "boolean" } },
});
const only = values.only?.split(",");
const unknown =
  positionals.find((suite) => !SUITES.includes(suite)) ??
  only?.find((wanted) => !workloads.some(({ name }) => name === wanted));

if (values.help || unknown !== undefined) {
  console.log(values.help ? USAGE : `There is no "${unknown}".\n${USAGE}`);
  process.exit(values.help ? 0 : 2);
}

export const options = { suites: positionals.length > 0 ? positionals : SUITES, chart: values.chart };
export const chosenWorkloads: readonly Workload[] = workloads.filter(({ name }) => only?.includes(name) ?? true);
