// What an accelerator refuses at the call, before anything is recorded.

import { summaryOf } from "../analysis/summary.ts";
import type { Launch } from "../compiler/launch.ts";
import type { Placement } from "../data/placement.ts";
import type { Source } from "../data/source.ts";
import { InvalidArgumentError, InvalidComputeDomainError, UnsupportedFeatureError } from "../errors.ts";
import { checkTextureUse } from "../graphics/texture-rules.ts";
import type { Kernel } from "../ir/nodes.ts";
import type { Device } from "../scheduler/device.ts";
import { formatShape, sizeOf } from "../shapes/extent.ts";

export function checkLaunch(device: Device, launch: Launch): void {
  const { kernel, views, textures } = launch;
  if (!device.acceptedKernels.has(kernel)) {
    checkLimits(device, kernel);
    device.backend.validate?.(kernel);
    device.acceptedKernels.add(kernel);
  }
  for (let at = 0; at < views.length; at++) {
    const { isArray, source } = views[at] as Placement;
    if (isArray) checkHome(device, source, kernel.views[at]!.name, "Capture arrayView(array), which moves the data");
  }
  if (textures.length === 0) return;
  for (const [at, { source }] of textures.entries()) {
    checkHome(device, source as Source, kernel.textures[at]!.name, "Copy it to a texture of this accelerator");
  }
  checkTextureUse(launch, device.backend);
}

function checkHome(device: Device, { home, description }: Source, name: string, remedy: string): void {
  if (home === device || home === "host") return;
  home.assertPresent("parallelForEach");
  const where = home.name === device.name ? `another ${home.name} accelerator` : `${home.name}, not on ${device.name}`;
  throw new InvalidArgumentError(`parallelForEach: the ${description.kind} "${name}" lives on ${where}. ${remedy}.`);
}

function checkLimits({ name, backend: { capabilities } }: Device, kernel: Kernel): void {
  const { maxTileThreads, maxTileStaticBytes, maxBindings } = capabilities.limits;
  const { tile, scratch, buffers } = kernel;
  if (tile && sizeOf(tile) > maxTileThreads) {
    throw new InvalidComputeDomainError(
      `The tile ${formatShape(tile)} has ${sizeOf(tile)} threads, and the limit of ${name} (maxTileThreads) is ${maxTileThreads}. Use a smaller tile.`,
    );
  }
  const tileBytes = scratch.reduce((total, { kind, byteLength }) => total + (kind === "tile" ? byteLength : 0), 0);
  if (tileBytes > maxTileStaticBytes) {
    throw new UnsupportedFeatureError(
      `${kernel.name} uses ${tileBytes} bytes of tileStatic memory, and the limit of ${name} (maxTileStaticBytes) is ${maxTileStaticBytes}. Use a smaller tile.`,
    );
  }
  if (buffers.length > maxBindings) {
    throw new UnsupportedFeatureError(
      `${kernel.name} uses ${buffers.length} separate arrays, and the limit of ${name} (maxBindings) is ${maxBindings}. Sections of one source count as one; or split the kernel.`,
    );
  }
  if (summaryOf(kernel).usesDoubles && !capabilities.supportsDoublePrecision) {
    throw new UnsupportedFeatureError(
      `${kernel.name} uses f64, which ${name} does not have. Use f32, or run it on cpu.`,
    );
  }
}
