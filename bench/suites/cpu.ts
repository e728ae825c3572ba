// The `cpu` accelerator beside the WebAssembly back ends of its peers and a plain loop.

import { writeFileSync } from "node:fs";
import { chartOf } from "../chart.ts";
import { contest, lead, printStandings, type Standing } from "../contest.ts";
import { cpuLibraries } from "../libraries/index.ts";
import { chosenWorkloads, options } from "../options.ts";

const standings: Standing[] = [];
for (const workload of chosenWorkloads) standings.push(await contest(workload, cpuLibraries));

printStandings("cpu", cpuLibraries, standings, {
  header: "Target",
  of: ({ workload: { target }, resident }) => `${target}x ${lead(resident) >= target ? "met" : "missed"}`,
});
if (options.chart) writeFileSync(options.chart, chartOf(standings));
