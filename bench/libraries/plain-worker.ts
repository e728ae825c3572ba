import { parentPort, workerData } from "node:worker_threads";
import { workloads } from "../workloads/index.ts";

const workload = workloads.find(({ name }) => name === workerData)!;
const inputs = workload.inputs().map(({ data }) => data);
const kept = new Float32Array(workload.resultLength);

parentPort!.on("message", ({ allocates, read }) => {
  // Host to host it fills a new array, as the libraries do.
  const values = workload.plain(allocates ? new Float32Array(workload.resultLength) : kept, ...inputs);
  parentPort!.postMessage(read ? values : undefined);
});
parentPort!.postMessage("ready");
