import type { Capabilities } from "@ampflow/core/internal";

/** Byte offsets are 32 bits wide in shaders. */
const ADDRESSABLE_BYTES = 2 ** 32 - 4;

export function capabilitiesOf({ adapterInfo: info, limits, features }: GPUDevice): Capabilities {
  const identity = [info.vendor, info.architecture, info.device].filter(Boolean);
  const isEmulated =
    info.isFallbackAdapter === true || /swiftshader|llvmpipe|\bwarp\b/i.test([...identity, info.description].join(" "));
  return {
    devicePath: ["webgpu", ...identity].join("/"),
    description: `WebGPU on ${info.description || identity.join(" ") || "an unnamed adapter"}`,
    version: info.description.match(/\d+(\.\d+)+/)?.[0] ?? "unknown",
    dedicatedMemory: 0,
    isDebug: false,
    isEmulated,
    supportsDoublePrecision: false,
    supportsCpuSharedMemory: false,
    executionModel: "gpu",
    threads: 0,
    caveats: [
      ...(isEmulated ? ["The adapter is software, and far slower than a GPU or the cpu accelerator."] : []),
      ...(features.has("float32-filterable")
        ? []
        : ["32-bit float textures are sampled without the hardware's filter."]),
    ],
    limits: {
      maxArrayBytes: Math.min(limits.maxBufferSize, limits.maxStorageBufferBindingSize, ADDRESSABLE_BYTES),
      // WebGPU does not say how much memory there is; an allocation that fails does.
      maxMemoryBytes: Number.MAX_SAFE_INTEGER,
      maxBindings: limits.maxStorageBuffersPerShaderStage,
      maxTileThreads: Math.min(limits.maxComputeInvocationsPerWorkgroup, limits.maxComputeWorkgroupSizeX),
      maxTileStaticBytes: limits.maxComputeWorkgroupStorageSize,
      maxTextureExtent: [limits.maxTextureDimension2D, limits.maxTextureDimension2D, limits.maxTextureDimension3D],
    },
  };
}
