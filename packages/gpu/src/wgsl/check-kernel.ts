import { UnsupportedFeatureError } from "@ampflow/core";
import { alignUp, forEachExpression, type Kernel, textureUses } from "@ampflow/core/internal";
import type { FormatTable } from "../textures/formats.ts";
import { lowerTextures, samplesInHardware } from "../textures/lower-textures.ts";
import { samplerKey } from "./texture-bindings.ts";

/** Throws `UnsupportedFeatureError` for a kernel that this device cannot run. */
export function checkKernel(kernel: Kernel, formats: FormatTable, limits: GPUSupportedLimits): void {
  const refuse = (problem: string): never => {
    throw new UnsupportedFeatureError(
      `The webgpu accelerator cannot run the kernel ${JSON.stringify(kernel.name)}: ${problem}`,
    );
  };
  if (usesDoubles(kernel)) refuse("it uses f64, which WebGPU lacks. Use f32, or run it on the cpu accelerator.");

  for (const [texture, { samplers }] of textureUses(kernel)) {
    if ([...samplers].some((sampler) => sampler.native && !samplesInHardware(texture, sampler, formats))) {
      refuse(`this device cannot filter the format of ${JSON.stringify(texture.name)}. Use sampler({ ... }) for it.`);
    }
  }

  const hardware = [...textureUses(lowerTextures(kernel, formats))];
  const written = hardware.filter(([, use]) => use.isWritten).length;
  const samplers = new Set(hardware.flatMap(([, use]) => [...use.samplers].map(samplerKey)));
  // WebGPU charges each workgroup variable in units of 16 bytes.
  const tileBytes = kernel.scratch.reduce(
    (sum, { kind, byteLength }) => sum + (kind === "tile" ? alignUp(byteLength, 16) : 0),
    0,
  );
  const demands = [
    [tileBytes, "bytes of tile memory", "maxComputeWorkgroupStorageSize"],
    [written, "written textures", "maxStorageTexturesPerShaderStage"],
    [hardware.length - written, "read-only texture bindings", "maxSampledTexturesPerShaderStage"],
    [samplers.size, "samplers", "maxSamplersPerShaderStage"],
  ] as const;
  for (const [count, what, limit] of demands) {
    if (count > limits[limit]) refuse(`it has ${count} ${what}, and the device's ${limit} is ${limits[limit]}.`);
  }
}

function usesDoubles(kernel: Kernel): boolean {
  let found = kernel.textures.some(({ format }) => format.scalar === "f64");
  forEachExpression(kernel.body, ({ type }) => {
    found ||= type === "f64";
  });
  return found;
}
