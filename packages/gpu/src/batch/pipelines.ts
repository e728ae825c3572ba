import type { NativeSampler, SamplerBinding } from "@ampflow/core/internal";
import { type Verdict, watchErrors } from "../device/error-scopes.ts";
import { COMPUTE_STAGE } from "../device/flags.ts";
import { dimensionOf } from "../textures/formats.ts";
import type { Resource } from "../wgsl/shader.ts";

/** A compiled shader whose binding 0 is its arguments, at a dynamic offset. */
export interface Pipeline {
  readonly handle: GPUComputePipeline;
  readonly layout: GPUBindGroupLayout;
  readonly argumentBytes: number;
  readonly verdict: Verdict;
}

/** What a bind group holds: a whole buffer, a sampler, or some levels of a texture. */
export type Bound =
  | { readonly buffer: GPUBuffer }
  | { readonly sampler: GPUSampler }
  | { readonly texture: GPUTexture; readonly baseMipLevel: number; readonly mipLevelCount: number };

const MAX_BIND_GROUPS = 1024;
const ADDRESS_MODES = { wrap: "repeat", mirror: "mirror-repeat", clamp: "clamp-to-edge" } as const;

/** Makes pipelines, and caches the layouts, bind groups and samplers that go with them. */
export class Pipelines {
  readonly #device: GPUDevice;
  readonly #layouts = new Map<string, { group: GPUBindGroupLayout; pipeline: GPUPipelineLayout }>();
  readonly #bindGroups = new Map<string, GPUBindGroup>();
  readonly #samplers = new Map<string, GPUSampler>();
  readonly #ids = new WeakMap<object, number>();
  #nextId = 0;

  constructor(device: GPUDevice) {
    this.#device = device;
  }

  create(label: string, code: string, argumentBytes: number, resources: readonly Resource[]): Pipeline {
    const device = this.#device;
    const [parts, verdict] = watchErrors(device, "compilation", `compile the kernel ${JSON.stringify(label)}`, () => {
      const layout = this.#layoutFor(resources);
      const module = device.createShaderModule({ label, code });
      const handle = device.createComputePipeline({ label, layout: layout.pipeline, compute: { module } });
      return { handle, layout: layout.group };
    });
    return { ...parts, argumentBytes, verdict };
  }

  bindGroup({ layout, argumentBytes }: Pipeline, args: GPUBuffer, bound: readonly Bound[]): GPUBindGroup {
    let key = `${this.#id(layout)} ${this.#id(args)} ${argumentBytes}`;
    for (const item of bound) {
      key +=
        "texture" in item
          ? ` ${this.#id(item.texture)}:${item.baseMipLevel}:${item.mipLevelCount}`
          : ` ${this.#id("buffer" in item ? item.buffer : item.sampler)}`;
    }
    const cached = this.#bindGroups.get(key);
    if (cached) return cached;

    const resources = [{ buffer: args, size: argumentBytes }, ...bound.map((item) => this.#resourceFor(item))];
    const entries = resources.map((resource, binding) => ({ binding, resource }));
    const bindGroup = this.#device.createBindGroup({ layout, entries });
    if (this.#bindGroups.size >= MAX_BIND_GROUPS) this.#bindGroups.clear();
    this.#bindGroups.set(key, bindGroup);
    return bindGroup;
  }

  sampler({ native, filter, address }: SamplerBinding): GPUSampler {
    if (native) return (native as NativeSampler).handle as GPUSampler;
    const key = `${filter} ${address}`;
    if (!this.#samplers.has(key)) {
      const mode = ADDRESS_MODES[address as keyof typeof ADDRESS_MODES];
      const blend = filter === "point" ? "nearest" : "linear";
      const modes = { addressModeU: mode, addressModeV: mode, addressModeW: mode };
      this.#samplers.set(
        key,
        this.#device.createSampler({ ...modes, magFilter: blend, minFilter: blend, mipmapFilter: blend }),
      );
    }
    return this.#samplers.get(key)!;
  }

  /** After a failure, any of the bind groups may be invalid. */
  forgetBindGroups(): void {
    this.#bindGroups.clear();
  }

  #resourceFor(item: Bound): GPUBindingResource {
    if ("sampler" in item) return item.sampler;
    if ("texture" in item)
      return item.texture.createView({ baseMipLevel: item.baseMipLevel, mipLevelCount: item.mipLevelCount });
    // A buffer of the user's may be ragged, or longer than a binding can be.
    const { buffer } = item;
    return { buffer, size: Math.min(buffer.size - (buffer.size % 4), this.#device.limits.maxStorageBufferBindingSize) };
  }

  #layoutFor(resources: readonly Resource[]) {
    const args = { buffer: { type: "uniform", hasDynamicOffset: true } } as const;
    const entries = [args, ...resources.map(layoutEntry)].map((entry, binding) => ({
      ...entry,
      binding,
      visibility: COMPUTE_STAGE,
    }));
    const key = JSON.stringify(entries);
    if (!this.#layouts.has(key)) {
      const group = this.#device.createBindGroupLayout({ entries });
      this.#layouts.set(key, { group, pipeline: this.#device.createPipelineLayout({ bindGroupLayouts: [group] }) });
    }
    return this.#layouts.get(key)!;
  }

  #id(object: object): number {
    let id = this.#ids.get(object);
    if (id === undefined) {
      id = this.#nextId++;
      this.#ids.set(object, id);
    }
    return id;
  }
}

function layoutEntry(resource: Resource): Omit<GPUBindGroupLayoutEntry, "binding" | "visibility"> {
  switch (resource.kind) {
    case "buffer":
      return { buffer: { type: resource.isWritten ? "storage" : "read-only-storage" } };
    case "sampler":
      return { sampler: { type: "filtering" } };
    case "texture": {
      const { access, format, binding } = resource;
      const viewDimension = dimensionOf(binding.extents.length);
      return access === "sampled"
        ? { texture: { sampleType: format.sampleType, viewDimension } }
        : { storageTexture: { access, format: format.name, viewDimension } };
    }
  }
}
