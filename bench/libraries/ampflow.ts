import { Accelerator, type AcceleratorName, type ArrayView, arrayView } from "ampflow";
import { deviceJob, type Library } from "./library.ts";

export function ampflow(name: string, acceleratorName: AcceleratorName, threads?: number): Library {
  return {
    name,
    async open(workload, inputs) {
      const accelerator = await Accelerator.create(acceleratorName, { threads });
      const queue = accelerator.defaultView;
      const isView = (result: ArrayView | ArrayLike<number>): result is ArrayView => "read" in result;
      return deviceJob(inputs, {
        upload: ({ data, shape }) => arrayView(data, shape),
        compute: (views) => workload.ampflow(queue, ...views),
        finish: () => queue.wait(),
        download: async (result) => (isView(result) ? result.read() : result),
        release: (result) => isView(result) && result.dispose(),
        close: () => accelerator.dispose(),
      });
    },
  };
}
