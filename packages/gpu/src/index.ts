import type { OpenBackend } from "@ampflow/core/internal";
import { requestDevice } from "./device/request-device.ts";
import { WebGpuBackend } from "./webgpu-backend.ts";

/** Opens the `webgpu` accelerator on a device of its own. */
export const openWebGpuBackend: OpenBackend = async (options) => new WebGpuBackend(await requestDevice(options), true);
