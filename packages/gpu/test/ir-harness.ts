// Builds kernels as IR and runs them straight on a back end, with no compiler or planner in between.

import { BlockBuilder, bytesOf, contiguousRun, ir, storageBytes, verifyKernel } from "@ampflow/core/internal";
import { afterAll, describe, vi } from "vitest";
import { accelerators } from "#testing/accelerators";
import { openReferenceBackend } from "../../core/src/reference/reference-backend.ts";
import { requestDevice } from "../src/device/request-device.ts";
import { openWebGpuBackend } from "../src/index.ts";
import { WebGpuBackend } from "../src/webgpu-backend.ts";

export const hasWebGpu = accelerators.includes("webgpu");
export const describeWebGpu = describe.runIf(hasWebGpu);

export async function openBackends(options = {}) {
  const reference = await openReferenceBackend({});
  const gpu = hasWebGpu ? await openWebGpuBackend(options) : reference;
  afterAll(() => gpu.dispose());
  return { gpu, reference };
}

/** A device that takes seven workgroups along an axis, so that small dispatches are split. */
export async function openSmallDevice() {
  if (!hasWebGpu) return undefined;
  const device = await requestDevice({});
  const limit = vi.spyOn(Object.getPrototypeOf(device.limits), "maxComputeWorkgroupsPerDimension", "get");
  limit.mockReturnValue(7);
  const backend = new WebGpuBackend(device, true);
  limit.mockRestore();
  afterAll(() => backend.dispose());
  return backend;
}

export const index = ir.coordinate("global", 0);

/** `build` gets a block, and the means to declare arrays and parameters. A shader without guards compiles far sooner. */
export function kernelOf({ rank = 1, tile = undefined, name = "test", isGuarded = true }, build) {
  const kernel = {
    name,
    sourceText: "",
    rank,
    tile,
    checks: false,
    params: [],
    buffers: [],
    scratch: [],
    views: [],
    textures: [],
  };
  const block = new BlockBuilder();

  const arrayIn = (memory, storage, length) => {
    const size = storageBytes[storage];
    const geometry = { origin: ir.int(0), extents: [ir.int(length)], strides: [ir.int(1)] };
    const view = { name: memory.name, memory, elementBytes: size, alignment: size, ...geometry };
    if (memory.kind === "buffer") kernel.views.push(view);
    const at = (position) => ({
      ...ir.placeIn(view, [ir.typed("i32", position)], storage),
      ...(isGuarded ? {} : { guards: [] }),
    });
    const typed = (value) => ir.typed(ir.loadedType(storage), value);
    return {
      at,
      get: (position) => ir.load(at(position)),
      set: (position, value) => block.emit({ kind: "store", place: at(position), value: typed(value) }),
      as: (other) => arrayIn(memory, other, (length * size) / storageBytes[other]),
      atomic(op, position, value, expected) {
        const result = { kind: "variable", type: storage, name: "earlier", mutable: false };
        block.emit({
          kind: "atomic",
          op,
          place: at(position),
          value: typed(value),
          expected: expected === undefined ? undefined : typed(expected),
          result,
        });
        return result;
      },
    };
  };
  const added = (list, item) => list[list.push(item) - 1];
  const scratch = (kind) => (name, storage, length) =>
    arrayIn(added(kernel.scratch, { kind, name, byteLength: length * storageBytes[storage] }), storage, length);

  build(block, {
    buffer: (name, storage, length) =>
      arrayIn(added(kernel.buffers, { kind: "buffer", name, slot: kernel.buffers.length }), storage, length),
    tileArray: scratch("tile"),
    localArray: scratch("local"),
    param: (name, type) => added(kernel.params, { kind: "param", type, name, slot: kernel.params.length }),
    barrier: (fence = "all") => block.emit({ kind: "barrier", fence, site: undefined }),
  });
  const built = { ...kernel, body: block.statements };
  verifyKernel(built);
  return built;
}

export function wholeOf(memory) {
  return [contiguousRun(0, memory.byteLength)];
}

/** Runs a kernel on copies of `arrays`, one for each buffer, and returns them. */
export async function run(backend, kernel, extent, arrays, args = []) {
  const results = arrays.map((array) => array.slice());
  const memories = results.map((array) => backend.allocate(array.byteLength));
  const transfers = (kind) =>
    memories.map((memory, slot) => ({ kind, memory, runs: wholeOf(memory), bytes: bytesOf(results[slot]) }));
  const dispatch = { kind: "dispatch", program: backend.compile(kernel), extent, args, memories };
  const { failures } = await backend.submit([...transfers("upload"), dispatch, ...transfers("download")], {
    timed: false,
  });
  for (const memory of memories) backend.free(memory);
  if (failures.length > 0) throw failures[0].error;
  return results;
}
