import {
  AcceleratorViewRemovedError,
  KernelFaultError,
  OutOfMemoryError,
  UnsupportedFeatureError,
} from "@ampflow/core";
import type { Backend } from "@ampflow/core/internal";
import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { openWebGpuBackend } from "../../src/index.ts";
import { describeWebGpu, index, kernelOf, run, wholeOf } from "../ir-harness.ts";

const untimed = { timed: false };
const iota = kernelOf({ name: "iota" }, (_, { buffer }) => buffer("output", "i32", 4).set(index, index));
const downloadOf = (memory) => ({
  kind: "download",
  memory,
  runs: wholeOf(memory),
  bytes: new Uint8Array(memory.byteLength),
});

describeWebGpu("the device", () => {
  let gpu: Backend & { device: GPUDevice };
  beforeEach(async () => {
    gpu = await openWebGpuBackend({ defaultLimits: false });
  });
  afterEach(() => {
    vi.restoreAllMocks();
    vi.unstubAllEnvs();
    gpu.dispose();
  });

  const runIota = () => run(gpu, iota, [4], [new Int32Array(4)]);
  const expectToWork = async () => expect(await runIota()).toEqual([Int32Array.of(0, 1, 2, 3)]);

  /** Makes the next call of a method of the device fail as WebGPU fails: silently. */
  function spoil(method, changes) {
    const prototype = Object.getPrototypeOf(gpu.device);
    const original = prototype[method];
    vi.spyOn(prototype, method).mockImplementationOnce((descriptor) =>
      original.call(gpu.device, { ...descriptor, ...changes }),
    );
  }

  test("an allocation past the limit is refused at once", () => {
    expect(() => gpu.allocate(gpu.capabilities.limits.maxArrayBytes + 4)).toThrow(OutOfMemoryError);
  });

  test("a failed allocation fails each batch that uses it, and no other", async () => {
    spoil("createBuffer", { size: 2 ** 40 });
    const memory = gpu.allocate(16);
    gpu.write(memory, wholeOf(memory), new Uint8Array(16));
    await expect(gpu.submit([downloadOf(memory)], untimed)).rejects.toThrow(OutOfMemoryError);
    await expect(gpu.submit([downloadOf(memory)], untimed)).rejects.toThrow(/allocate 16 bytes/);
    await expectToWork();
  });

  test("a failed staging buffer fails its batch and is not used again", async () => {
    const memory = gpu.allocate(16);
    spoil("createBuffer", { usage: 0 });
    await expect(gpu.submit([downloadOf(memory)], untimed)).rejects.toThrow(KernelFaultError);
    await expectToWork();
  });

  test("a shader that the driver refuses is an error that names the kernel", async () => {
    spoil("createShaderModule", { code: "nonsense" });
    const error = await runIota().catch((reason) => reason);
    expect(error).toBeInstanceOf(UnsupportedFeatureError);
    expect(error.message).toContain('"iota"');
    await expectToWork();
  });

  test("a submission that fails, silently or not, is an error", async () => {
    spoil("createBindGroup", { entries: [] });
    await expect(runIota()).rejects.toThrow(KernelFaultError);
    vi.spyOn(Object.getPrototypeOf(gpu.device.queue), "submit").mockImplementationOnce(() => {
      throw new Error("no");
    });
    await expect(runIota()).rejects.toThrow(KernelFaultError);
    await expectToWork();
  });

  test("losing the device rejects the batch in flight and every later one", async () => {
    const pending = runIota();
    gpu.device.destroy();
    await expect(pending).rejects.toThrow(AcceleratorViewRemovedError);
    await expect(runIota()).rejects.toBe(await gpu.lost);
  });

  test("a batch submitted just after the loss does not pass for done", async () => {
    const memory = gpu.allocate(16);
    gpu.device.destroy();
    await expect(gpu.submit([{ kind: "clear", memory, runs: wholeOf(memory) }], untimed)).rejects.toThrow(
      AcceleratorViewRemovedError,
    );
  });

  test("disposal rejects the batch in flight", async () => {
    const pending = runIota();
    gpu.dispose();
    await expect(pending).rejects.toThrow(AcceleratorViewRemovedError);
  });

  test("an aborted step fails alone", async () => {
    const download = downloadOf(gpu.allocate(16));
    const step = { kind: "dispatch", program: gpu.compile(iota), extent: [4], args: [], memories: [download.memory] };
    const { failures } = await gpu.submit([{ ...step, signal: AbortSignal.abort() }, step, download], untimed);
    expect(failures.map(({ step, error }) => [step, error.code])).toEqual([[0, "ABORTED"]]);
    expect(new Int32Array(download.bytes.buffer)).toEqual(Int32Array.of(0, 1, 2, 3));
  });

  test("a timed batch reports its dispatches in order", async (context) => {
    context.skip(!gpu.device.features.has("timestamp-query"));
    const memory = gpu.allocate(16);
    const step = { kind: "dispatch", program: gpu.compile(iota), extent: [4], args: [], memories: [memory] };
    const before = performance.now();
    const { timings } = await gpu.submit([step, downloadOf(memory), step], { timed: true });
    expect(timings.map(({ step }) => step)).toEqual([0, 2]);
    expect(timings[0].start).toBeGreaterThanOrEqual(before);
    expect(timings[1].start).toBeGreaterThanOrEqual(timings[0].start);
    expect((await gpu.submit([step], untimed)).timings).toEqual([]);
  });

  test("the default limits come by option or from the environment", async () => {
    const byOption = await openWebGpuBackend({ defaultLimits: true });
    vi.stubEnv("AMPFLOW_WEBGPU_LIMITS", "default");
    for (const backend of [byOption, await openWebGpuBackend({})]) {
      expect(backend.capabilities.limits).toMatchObject({
        maxArrayBytes: 2 ** 27,
        maxBindings: 8,
        maxTileStaticBytes: 16_384,
      });
      backend.dispose();
    }
  });
});
