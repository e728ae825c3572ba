// Start-up: each figure comes from a new process, so nothing is compiled or allocated beforehand.

import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { cpuLibraries } from "../libraries/index.ts";
import { chosenWorkloads } from "../options.ts";
import { figure, printTable } from "../table.ts";
import { median } from "../timing.ts";

function inNewProcess(flags: readonly string[], script: string, ...args: string[]): string {
  const path = fileURLToPath(new URL(script, import.meta.url));
  return execFileSync(process.execPath, [...flags, path, ...args], { encoding: "utf8" });
}

const names = cpuLibraries.map(({ name }) => name).filter((name) => !name.endsWith("1 thread"));
const results = chosenWorkloads.map(({ name, title }) => {
  console.error(`Starting ${title}`);
  const costs = names.map((library) =>
    JSON.parse(inNewProcess(process.execArgv, "first-call-child.ts", name, library)),
  );
  return { title, costs };
});

for (const [title, key] of [
  ["First call, host to host (ms)", "time"],
  ["Peak memory of that call (MB)", "megabytes"],
]) {
  printTable(
    title,
    ["Workload", ...names],
    results.map(({ title, costs }) => [title, ...costs.map((cost) => figure(cost[key]))]),
  );
}

const startTimes = Array.from({ length: 9 }, () => Number(inNewProcess([], "first-program.js")));
console.log(`\nFrom import to the first result on cpu: ${figure(median(startTimes))} ms`);
