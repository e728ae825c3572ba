import type { OpenOptions } from "@ampflow/core/internal";
import { absent, findWebGpu } from "./find-webgpu.ts";

/** The limits that bound what a kernel can do. A device gets the defaults unless it asks for more. */
const RAISED_LIMITS = [
  "maxBufferSize",
  "maxStorageBufferBindingSize",
  "maxStorageBuffersPerShaderStage",
  "maxStorageTexturesPerShaderStage",
  "maxSampledTexturesPerShaderStage",
  "maxComputeWorkgroupStorageSize",
  "maxComputeInvocationsPerWorkgroup",
  "maxComputeWorkgroupSizeX",
  "maxComputeWorkgroupsPerDimension",
  "maxTextureDimension2D",
  "maxTextureDimension3D",
] as const;

const USEFUL_FEATURES: readonly GPUFeatureName[] = ["timestamp-query", "float32-filterable"];

/** Opens the best adapter with all that it offers, or with only what every adapter offers. */
export async function requestDevice({ defaultLimits }: OpenOptions): Promise<GPUDevice> {
  const adapter = await findWebGpu().requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) throw absent("WebGPU found no adapter. The GPU or its driver may be unsupported or disabled.");

  const wantsDefaults = defaultLimits ?? globalThis.process?.env?.AMPFLOW_WEBGPU_LIMITS === "default";
  const best: GPUDeviceDescriptor = {
    requiredLimits: Object.fromEntries(RAISED_LIMITS.map((name) => [name, adapter.limits[name]])),
    requiredFeatures: USEFUL_FEATURES.filter((feature) => adapter.features.has(feature)),
  };
  try {
    return await adapter.requestDevice({ label: "ampflow", ...(wantsDefaults ? {} : best) });
  } catch (error) {
    throw absent(`the adapter would not give a device: ${(error as Error).message}`, error);
  }
}
