// Arrays, textures and samplers over the user's own WebGPU objects, and the reverse.
//
// One GPUBuffer or GPUTexture is always one source, however often it is wrapped and whoever made it.
// That is how the planner orders the commands on it, and how a launch sees that two captures alias.

import {
  type AcceleratorArray,
  type AcceleratorView,
  InvalidArgumentError,
  UnsupportedFeatureError,
  u8,
} from "@ampflow/core";
import {
  arrayOver,
  checkContents,
  createDeviceSource,
  describeValue,
  exposeMemory,
  exposeMemoryNow,
  formatShape,
  Sampler,
  type Source,
  sameDimensions,
  spanOf,
  Texture,
  type TextureLayout,
  type TextureStorage,
  textureLayout,
  textureStorage,
  usableRangeOf,
} from "@ampflow/core/internal";
import {
  type BufferMemory,
  borrowedBuffer,
  borrowedTexture,
  requireUsage,
  type TextureMemory,
} from "./memory/gpu-memory.ts";
import { dimensionOf, textureSize } from "./textures/formats.ts";
import type { WebGpuBackend } from "./webgpu-backend.ts";

export class Interop {
  readonly #backend: WebGpuBackend;
  // Weak, so that an array is collected though the user keeps its buffer.
  readonly #arrays = new WeakMap<GPUBuffer, { source: Source; owner: WeakRef<object> }>();
  readonly #textures = new WeakMap<GPUTexture, WeakRef<TextureStorage>>();
  readonly #samplers = new WeakMap<GPUSampler, Sampler>();

  constructor(backend: WebGpuBackend) {
    this.#backend = backend;
  }

  async bufferOf(array: AcceleratorArray): Promise<GPUBuffer> {
    const { source } = spanOf(array, "getGpuBuffer");
    const { handle } = (await exposeMemory(source)) as BufferMemory;
    if (!this.#knownArray(handle)) this.#arrays.set(handle, { source, owner: new WeakRef(array) });
    return handle;
  }

  async textureOf(texture: Texture): Promise<GPUTexture> {
    const { storage } = usableRangeOf(texture, "getGpuTexture");
    if (!this.#backend.formats(storage.layout.format)) {
      throw new UnsupportedFeatureError(
        `getGpuTexture: WebGPU has no format for ${texture.elementType.name} at ${texture.bitsPerScalar} bits, so this texture is kept in a buffer.`,
      );
    }
    const { handle } = (await exposeMemory(storage.source)) as TextureMemory;
    this.#textures.set(handle, new WeakRef(storage));
    return handle;
  }

  wrapBuffer(queue: AcceleratorView, type: unknown, shapeArgument: unknown, buffer: GPUBuffer): AcceleratorArray {
    checkClass(buffer, "GPUBuffer", "wrapGpuBuffer");
    const { elementType, shape, byteLength } = checkContents(type, shapeArgument, undefined, "wrapGpuBuffer");
    const known = this.#knownArray(buffer);
    const usable = Math.min(buffer.size - (buffer.size % 4), this.#backend.capabilities.limits.maxArrayBytes);
    const capacity = known?.source.byteLength ?? usable;
    if (byteLength > capacity) {
      throw new InvalidArgumentError(
        `wrapGpuBuffer: ${formatShape(shape)} of ${elementType.name} is ${byteLength} bytes, and a kernel can reach ${capacity} of this buffer.`,
      );
    }
    if (buffer.mapState !== "unmapped")
      throw new InvalidArgumentError("wrapGpuBuffer: the buffer is mapped. Unmap it first.");
    if (known) return arrayOver(known.source, queue, elementType, shape, known.owner);

    const borrowed = borrowedBuffer(buffer, capacity);
    requireUsage(borrowed, "STORAGE");
    const source = createDeviceSource(queue, { kind: "array", elementType: u8, shape: [capacity], borrowed });
    const array = arrayOver(source, queue, elementType, shape);
    if (this.#arrays.has(buffer)) submitEarlierWork(source);
    this.#arrays.set(buffer, { source, owner: new WeakRef(array) });
    return array;
  }

  wrapTexture(queue: AcceleratorView, type: Texture["elementType"], shape: unknown, handle: GPUTexture): Texture {
    checkClass(handle, "GPUTexture", "wrapGpuTexture");
    const layout = this.#layoutOf(queue, type, shape, handle);
    const known = this.#textures.get(handle)?.deref();
    if (known && !known.source.isDisposed) {
      if (sameDimensions(known.layout.extent, layout.extent)) return new Texture(known, false);
      throw new InvalidArgumentError(
        `wrapGpuTexture: the texture is already in use with the extent ${formatShape(known.layout.extent)}, not ${formatShape(layout.extent)}.`,
      );
    }
    const storage = textureStorage(queue, type, layout, borrowedTexture(handle, layout));
    if (this.#textures.has(handle)) submitEarlierWork(storage.source);
    this.#textures.set(handle, new WeakRef(storage));
    return new Texture(storage);
  }

  wrapSampler(handle: GPUSampler): Sampler {
    checkClass(handle, "GPUSampler", "wrapGpuSampler");
    const sampler = this.#samplers.get(handle) ?? new Sampler({}, { backend: this.#backend, handle });
    this.#samplers.set(handle, sampler);
    return sampler;
  }

  #knownArray(buffer: GPUBuffer): { source: Source; owner: object } | undefined {
    const entry = this.#arrays.get(buffer);
    const owner = entry?.owner.deref();
    return entry && owner && !entry.source.isDisposed ? { source: entry.source, owner } : undefined;
  }

  #layoutOf(queue: AcceleratorView, type: Texture["elementType"], shape: unknown, handle: GPUTexture): TextureLayout {
    const refuse = (problem: string) => new InvalidArgumentError(`wrapGpuTexture: ${problem}.`);
    const bits = /^r(?:g|gba)?(8|16|32)(?:[su]int|[su]norm|float)$/.exec(handle.format)?.[1];
    if (!bits || handle.sampleCount > 1) {
      throw refuse(
        `the format must be r, rg or rgba with 8, 16 or 32 bits and one sample, such as rgba8unorm, got ${handle.format}`,
      );
    }
    const options = { bitsPerScalar: Number(bits) as 8 | 16 | 32, mipLevels: handle.mipLevelCount };
    const layout = textureLayout(queue, type, shape, options, "wrapGpuTexture");
    if (this.#backend.formats(layout.format)?.name !== handle.format)
      throw refuse(`the format ${handle.format} does not hold ${type.name}`);

    const wanted = `"${dimensionOf(layout.extent.length)}" of ${textureSize(layout.extent).join(" x ")}`;
    const actual = `"${handle.dimension}" of ${handle.width} x ${handle.height} x ${handle.depthOrArrayLayers}`;
    if (wanted === actual) return layout;
    throw refuse(
      `the extent ${formatShape(layout.extent)} needs a texture that is ${wanted} (width first), and this is ${actual}`,
    );
  }
}

/** A source that has ended may have left commands on the same memory, which the new one cannot see. */
function submitEarlierWork(source: Source): void {
  exposeMemoryNow(source);
}

export function checkClass(value: unknown, name: string, caller: string): void {
  // In Node, WebGPU's classes are not globals.
  if (Object.prototype.toString.call(value) === `[object ${name}]` || (value as object)?.constructor?.name === name)
    return;
  throw new InvalidArgumentError(`${caller}: expected a ${name}, got ${describeValue(value)}.`);
}
