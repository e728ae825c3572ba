import { deviceJob, type Library } from "./library.ts";

export const handWrittenWgsl: Library = {
  name: "Hand-written WGSL",
  async open({ wgsl }, inputs) {
    if (!wgsl) return undefined;
    const device = await (await navigator.gpu.requestAdapter({ powerPreference: "high-performance" }))!.requestDevice();
    const { STORAGE, COPY_SRC, COPY_DST, MAP_READ } = GPUBufferUsage;
    const module = device.createShaderModule({ code: wgsl.code });
    const pipeline = await device.createComputePipelineAsync({ layout: "auto", compute: { module } });
    const size = wgsl.outputLength * 4;
    const output = device.createBuffer({ size, usage: STORAGE | COPY_SRC });
    const staging = device.createBuffer({ size, usage: MAP_READ | COPY_DST });

    function submit(record: (encoder: GPUCommandEncoder) => void): void {
      const encoder = device.createCommandEncoder();
      record(encoder);
      device.queue.submit([encoder.finish()]);
    }

    async function download(): Promise<ArrayLike<number>> {
      submit((encoder) => encoder.copyBufferToBuffer(output, 0, staging, 0, size));
      await staging.mapAsync(GPUMapMode.READ);
      const values = new Float32Array(staging.getMappedRange().slice(0));
      staging.unmap();
      return wgsl!.finish?.(values) ?? values;
    }

    return deviceJob(inputs, {
      upload({ data }) {
        const buffer = device.createBuffer({ size: data.byteLength, usage: STORAGE | COPY_DST });
        device.queue.writeBuffer(buffer, 0, data);
        return buffer;
      },
      compute(buffers) {
        const entries = [...buffers, output].map((buffer, binding) => ({ binding, resource: { buffer } }));
        submit((encoder) => {
          const pass = encoder.beginComputePass();
          pass.setPipeline(pipeline);
          pass.setBindGroup(0, device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries }));
          pass.dispatchWorkgroups(...(wgsl.workgroups as [number, number?]));
          pass.end();
        });
        return output;
      },
      finish: () => (wgsl.finish ? download() : device.queue.onSubmittedWorkDone()),
      download,
      release: (buffer) => buffer !== output && buffer.destroy(),
      close: () => device.destroy(),
    });
  },
};
