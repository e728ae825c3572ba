// Runs each suite in a process of its own, so that none inherits another's heap or threads.

import { spawnSync } from "node:child_process";
import { availableParallelism, cpus } from "node:os";
import { fileURLToPath } from "node:url";
import { Accelerator } from "ampflow";
import { softwareGpuEnvironment } from "../testing/software-gpu.ts";
import { options } from "./options.ts";

const hasAdapter = await Accelerator.get("webgpu").then(
  () => true,
  () => false,
);
const env = { ...process.env, ...(hasAdapter ? {} : softwareGpuEnvironment()) };

console.log(
  `${cpus()[0].model}, ${availableParallelism()} cores, Node ${process.version}, ${process.platform} ${process.arch}`,
);
for (const suite of options.suites) {
  const script = fileURLToPath(new URL(`suites/${suite}.ts`, import.meta.url));
  const { status } = spawnSync(process.execPath, [...process.execArgv, script, ...process.argv.slice(2)], {
    env,
    stdio: "inherit",
  });
  if (status !== 0) process.exitCode = 1;
}
