import { acceleratorOver } from "@ampflow/core/internal";
import { onTestFinished } from "vitest";
import { openCpuBackend } from "../src/index.ts";

/** An accelerator for one test, with the programs that it compiles and the workers that it starts. */
export async function openCpu(threads = 2) {
  const backend = await openCpuBackend({ threads });
  const [programs, workers] = [[], []];
  const compile = backend.compile.bind(backend);
  backend.compile = (kernel) => programs[programs.push(compile(kernel)) - 1];
  const noteWorker = (worker) => workers.push(worker);
  process.on("worker", noteWorker);

  const accelerator = acceleratorOver(backend, "cpu");
  onTestFinished(() => {
    process.off("worker", noteWorker);
    accelerator.dispose();
  });
  return { backend, accelerator, queue: accelerator.defaultView, programs, workers };
}
