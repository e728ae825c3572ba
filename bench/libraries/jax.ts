import { deviceJob, type Library } from "./library.ts";

export function jaxJs(backend: "wasm" | "webgpu"): Library {
  return {
    name: "jax-js",
    async open(workload, inputs) {
      if (!workload.jax) return undefined;
      const jax = await import("@jax-js/jax");
      if (!(await jax.init(backend)).includes(backend)) throw new Error(`its ${backend} device did not start`);
      jax.defaultDevice(backend);
      const compiled = jax.jit((...arrays) => workload.jax!(jax, ...arrays));
      return deviceJob(inputs, {
        upload: ({ data, shape }) => jax.numpy.array(data, { shape: [...shape] }),
        compute: (arrays) => compiled(...arrays.map((array) => array.ref)),
        async finish(result) {
          await result.blockUntilReady();
          if (backend === "webgpu") await jax.getWebGPUDevice().queue.onSubmittedWorkDone();
        },
        download: (result) => result.ref.data(),
        release: (array) => array.dispose(),
        close: () => compiled.dispose(),
      });
    },
  };
}
