// The way between ampflow and the user's own WebGPU code. The work is done by the WebGPU back end,
// which is imported here only on demand.

import {
  type Accelerator,
  AcceleratorArray,
  AcceleratorView,
  type ElementType,
  InvalidArgumentError,
  type RankOf,
  type Sampler,
  type Shape,
  type TexelType,
  UnsupportedFeatureError,
} from "@ampflow/core";
import { acceleratorOver, backendOf, describeValue, Texture } from "@ampflow/core/internal";
import type { WebGpuBackend } from "@ampflow/gpu";

/** The WebGPU interface of this name where the program has WebGPU's types, and any object where it has none. */
export type WebGpuObject<Name extends "GPUDevice" | "GPUBuffer" | "GPUTexture" | "GPUSampler"> =
  typeof globalThis extends Record<Name, { prototype: infer Instance }> ? Instance : object;

const accelerators = new WeakMap<object, Accelerator>();

/**
 * The default view of an accelerator that runs on your own device, within the limits that you gave it.
 * One device is one accelerator, and disposing of the accelerator leaves the device as it is.
 */
export async function wrapGpuDevice(device: WebGpuObject<"GPUDevice">): Promise<AcceleratorView> {
  const { backendOverDevice } = await import("@ampflow/gpu");
  const known = accelerators.get(device);
  const accelerator = known && !known.isDisposed ? known : acceleratorOver(backendOverDevice(device), "webgpu");
  accelerators.set(device, accelerator);
  return accelerator.defaultView;
}

/** The device behind a view of the `webgpu` accelerator. */
export function getGpuDevice(queue: AcceleratorView): WebGpuObject<"GPUDevice"> {
  const { device } = webGpuBackendOf(queue, "getGpuDevice");
  accelerators.set(device, queue.accelerator);
  return device;
}

/**
 * Submits the pending work and gives the array's buffer, which may be longer than the array. What you then
 * submit sees the results. The buffer is valid for as long as you keep the array and do not dispose of it.
 */
export async function getGpuBuffer(array: AcceleratorArray): Promise<WebGpuObject<"GPUBuffer">> {
  if (!(array instanceof AcceleratorArray)) {
    throw new InvalidArgumentError(`getGpuBuffer: expected an array from queue.array(), got ${describeValue(array)}.`);
  }
  return webGpuBackendOf(array.acceleratorView, "getGpuBuffer").interop.bufferOf(array);
}

/**
 * Submits the pending work and gives the texture's `GPUTexture`. What you then submit sees the results.
 * It is valid for as long as you keep the texture and do not dispose of it.
 */
export async function getGpuTexture(texture: Texture): Promise<WebGpuObject<"GPUTexture">> {
  if (!(texture instanceof Texture)) {
    throw new InvalidArgumentError(
      `getGpuTexture: expected a texture from queue.texture(), got ${describeValue(texture)}.`,
    );
  }
  return webGpuBackendOf(texture.acceleratorView, "getGpuTexture").interop.textureOf(texture);
}

/**
 * An array over the start of your own storage buffer, which ampflow never destroys.
 * Arrays over one buffer alias each other, as views of one source do.
 */
export function wrapGpuBuffer<T extends ElementType, const S extends Shape>(
  queue: AcceleratorView,
  type: T,
  shape: S,
  buffer: WebGpuObject<"GPUBuffer">,
): AcceleratorArray<T, RankOf<S>> {
  const { interop } = webGpuBackendOf(queue, "wrapGpuBuffer");
  return interop.wrapBuffer(queue, type, shape, buffer) as AcceleratorArray<T, RankOf<S>>;
}

/**
 * A texture over your own `GPUTexture`, which ampflow never destroys. The type and shape must describe it.
 * @example wrapGpuTexture(queue, vec4(unorm), [canvas.height, canvas.width], context.getCurrentTexture())
 */
export function wrapGpuTexture<T extends TexelType, const S extends Shape>(
  queue: AcceleratorView,
  type: T,
  shape: S,
  texture: WebGpuObject<"GPUTexture">,
): Texture<T, RankOf<S>> {
  const { interop } = webGpuBackendOf(queue, "wrapGpuTexture");
  return interop.wrapTexture(queue, type, shape, texture) as Texture<T, RankOf<S>>;
}

/** A sampler over your own `GPUSampler`, for what `sampler()` lacks, such as a different address mode on each axis. */
export function wrapGpuSampler(queue: AcceleratorView, sampler: WebGpuObject<"GPUSampler">): Sampler {
  return webGpuBackendOf(queue, "wrapGpuSampler").interop.wrapSampler(sampler);
}

function webGpuBackendOf(queue: AcceleratorView, caller: string): WebGpuBackend {
  if (!(queue instanceof AcceleratorView)) {
    throw new InvalidArgumentError(
      `${caller}: expected an accelerator view such as accelerator.defaultView, got ${describeValue(queue)}.`,
    );
  }
  const { accelerator } = queue;
  if (accelerator.name === "webgpu") return backendOf(accelerator) as WebGpuBackend;
  throw new UnsupportedFeatureError(`${caller}: this needs the webgpu accelerator, and this is ${accelerator.name}.`);
}
