// Prints the time and the memory of one library's first call. Loading the library counts for neither.

import { cpuLibraries } from "../libraries/index.ts";
import { workloads } from "../workloads/index.ts";

const [workloadName, libraryName] = process.argv.slice(2);
const workload = workloads.find(({ name }) => name === workloadName)!;
const job = await cpuLibraries.find(({ name }) => name === libraryName)!.open(workload, workload.inputs());

const memoryBefore = process.memoryUsage.rss();
const start = performance.now();
await job?.hostToHost();
const time = performance.now() - start;
const megabytes = (process.resourceUsage().maxRSS * 1024 - memoryBefore) / 1e6;

console.log(JSON.stringify(job ? { time, megabytes } : {}));
await job?.close();
