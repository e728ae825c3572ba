import type { Input, Workload } from "../workloads/workload.ts";
import { deviceJob, type Job, type Library, type Values } from "./library.ts";

type Form = NonNullable<Workload["gpuJs"]>;

/** `asyncMode` turns the threads of its `webasm` mode on. */
export function gpuJs(name: string, mode: "webasm" | "webgpu", asyncMode: boolean): Library {
  return {
    name,
    async open({ gpuJs: form }, inputs) {
      if (!form) return undefined;
      const { GPU, input } = (await import("gpu.js")).default;
      const gpu = new GPU({ mode });
      const argumentFor = ({ data, shape }: Input) => (shape.length > 1 ? input(data, shape.toReversed()) : data);
      const job = copyingJob(
        gpu.createKernel(form.kernel, { ...form.settings, asyncMode }),
        inputs.map(argumentFor),
        form,
      );
      if (mode === "webasm") return { ...job, close: () => gpu.destroy() };

      // Only a pipelined kernel's output stays on the device, so kernels that copy put the inputs there.
      const held = await Promise.all(
        inputs.map((given) => {
          const copy = given.shape.length > 1 ? copyMatrix : copyVector;
          return gpu.createKernel(copy, { output: given.shape.toReversed(), pipeline: true })(argumentFor(given));
        }),
      );
      const pipelined = gpu.createKernel(form.kernel, { ...form.settings, pipeline: true });
      const { resident } = deviceJob([], {
        upload() {},
        compute: () => pipelined(...held),
        finish: () => pipelined.kernel.context.device.queue.onSubmittedWorkDone(),
        download: async (result) => finished(await result.toArray(), form),
        release() {},
      });
      return { ...job, resident, close: () => gpu.destroy() };
    },
  };
}

/** `webasm` has no memory of its own, so both of its timings copy in and out. */
function copyingJob(kernel, args: unknown[], form: Form): Omit<Job, "close"> {
  async function call(): Promise<Values> {
    const result = await kernel(...args);
    if (kernel.kernel.fallbackReason) throw new Error(`it fell back: ${kernel.kernel.fallbackReason}`);
    return finished(result, form);
  }
  return { resident: call, hostToHost: call };
}

function finished(result: Float32Array, form: Form): Values {
  return form.finish?.(result) ?? result;
}

function copyVector(a: number[]): number {
  return a[this.thread.x];
}

function copyMatrix(a: number[][]): number {
  return a[this.thread.y][this.thread.x];
}
