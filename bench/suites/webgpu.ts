// The `webgpu` accelerator beside hand-written WGSL and the WebGPU back ends of its peers, on one adapter.

import { createRequire } from "node:module";
import { Accelerator } from "ampflow";
import { contest, printStandings, type Standing } from "../contest.ts";
import { handWrittenWgsl } from "../libraries/hand-written-wgsl.ts";
import { webGpuLibraries } from "../libraries/index.ts";
import { chosenWorkloads } from "../options.ts";

// GPU.js installs an older Dawn beside the peers, so this one is looked up from the root, where ampflow's is.
const dawn = createRequire(new URL("../../package.json", import.meta.url))("webgpu");
const instance: GPU = dawn.create([]);

// Every library finds WebGPU where a browser has it, and gets the same adapter whichever it asks for.
const gpu = {
  requestAdapter: () => instance.requestAdapter({ powerPreference: "high-performance" }),
  getPreferredCanvasFormat: () => instance.getPreferredCanvasFormat(),
  wgslLanguageFeatures: instance.wgslLanguageFeatures,
};
Object.assign(globalThis, dawn.globals);
Object.defineProperty(globalThis, "navigator", { value: { gpu, userAgent: "Node.js" } });

const { description, isEmulated } = await Accelerator.get("webgpu");
const standings: Standing[] = [];
for (const workload of chosenWorkloads.filter(({ wgsl }) => wgsl))
  standings.push(await contest(workload, webGpuLibraries));

printStandings(description, webGpuLibraries, standings, {
  header: "Time against hand-written",
  of: ({ resident }) => `${Math.round((100 * resident.ampflow) / resident[handWrittenWgsl.name])}%`,
});
if (isEmulated) console.log("\nThis adapter is software. These figures say nothing about the speed of a real GPU.");

// The peers leave their devices open, which would keep the process alive.
process.exit();
