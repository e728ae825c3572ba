import { createRequire } from "node:module";
import type * as TensorFlow from "@tensorflow/tfjs-core";
import { deviceJob, type Library } from "./library.ts";

const require = createRequire(import.meta.url);

export function tensorFlowJs(backend: "wasm" | "webgpu"): Library {
  return {
    name: "TensorFlow.js",
    async open(workload, inputs) {
      if (!workload.tensorflow) return undefined;
      const tf: typeof TensorFlow = require("@tensorflow/tfjs-core");
      require(`@tensorflow/tfjs-backend-${backend}`);
      if (!(await tf.setBackend(backend))) throw new Error(`its ${backend} back end did not start`);
      tf.enableProdMode();
      return deviceJob(inputs, {
        upload: ({ data, shape }) => tf.tensor(data, [...shape]),
        compute: (tensors) => tf.tidy(() => workload.tensorflow!(tf, ...tensors)),
        async finish() {
          if (backend === "wasm") return;
          const webgpu = tf.backend() as unknown as {
            endComputePassEncoder(): void;
            submitQueue(): void;
            queue: GPUQueue;
            commandEncoder: unknown;
          };
          if (webgpu.commandEncoder) {
            webgpu.endComputePassEncoder();
            webgpu.submitQueue();
          }
          await webgpu.queue.onSubmittedWorkDone();
        },
        download: (result) => result.data(),
        release: (tensor) => tensor.dispose(),
      });
    },
  };
}
