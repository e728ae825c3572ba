// The `webgpu` accelerator beside hand-written WGSL and the WebGPU back ends of its peers, on one adapter.

import { Accelerator } from "ampflow";
import { create, globals } from "webgpu";
import { contest, printStandings, type Standing } from "../contest.ts";
import { handWrittenWgsl } from "../libraries/hand-written-wgsl.ts";
import { webGpuLibraries } from "../libraries/index.ts";
import { chosenWorkloads } from "../options.ts";

// The peers look for WebGPU where a browser has it.
Object.assign(globalThis, globals);
Object.defineProperty(globalThis, "navigator", { value: { gpu: create([]), userAgent: "Node.js" } });

const { description, isEmulated } = await Accelerator.get("webgpu");
const standings: Standing[] = [];
for (const workload of chosenWorkloads.filter(({ wgsl }) => wgsl))
  standings.push(await contest(workload, webGpuLibraries));

printStandings(`webgpu on ${description}`, webGpuLibraries, standings, {
  header: "Time against hand-written",
  of: ({ resident }) => `${Math.round((100 * resident.ampflow) / resident[handWrittenWgsl.name])}%`,
});
if (isEmulated) console.log("\nThis adapter is software. These figures say nothing about the speed of a real GPU.");

// The peers leave their devices open, which would keep the process alive.
process.exit();
