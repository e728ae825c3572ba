import type { OpenBackend } from "@ampflow/core/internal";
import { requestDevice } from "./device/request-device.ts";
import { checkClass } from "./interop.ts";
import { WebGpuBackend } from "./webgpu-backend.ts";

export type { WebGpuBackend };

/** Opens the `webgpu` accelerator on a device of its own. */
export const openWebGpuBackend: OpenBackend = async (options) => new WebGpuBackend(await requestDevice(options), true);

/** A back end on the user's device, which it never destroys. */
export function backendOverDevice(device: GPUDevice): WebGpuBackend {
  checkClass(device, "GPUDevice", "wrapGpuDevice");
  return new WebGpuBackend(device, false);
}
