import {
  contiguousRun,
  type DispatchStep,
  type Kernel,
  type Listing,
  type Program,
  textureUses,
} from "@ampflow/core/internal";
import { type GpuMemory, requireUsage, type TextureMemory } from "../memory/gpu-memory.ts";
import type { FormatTable } from "../textures/formats.ts";
import { isEmulated } from "../textures/lower-textures.ts";
import { withBytes } from "../textures/texture-bytes.ts";
import type { Resource } from "../wgsl/shader.ts";
import { ARGUMENT_WORDS } from "../wgsl/thread-inputs.ts";
import type { CommandList } from "./command-list.ts";
import { gridFor } from "./grid.ts";
import type { Bound } from "./pipelines.ts";
import { type Variant, Variants } from "./variants.ts";
import type { Workspace } from "./workspace.ts";

/** A compiled kernel, and the commands that launch it. */
export class GpuProgram implements Program {
  readonly #variants: Variants;
  readonly #tile: readonly number[] | undefined;
  /** By slot, the levels of hardware textures that the shader writes through a buffer. */
  readonly #stagedLevels = new Map<number, number[]>();
  #latest: Variant;

  constructor(kernel: Kernel, formats: FormatTable, workspace: Workspace) {
    this.#variants = new Variants(kernel, formats, workspace);
    this.#latest = this.#variants.usual;
    this.#tile = kernel.tile;
    for (const [texture, use] of textureUses(kernel)) {
      if (!formats(texture.format) || !isEmulated(texture, use, formats)) continue;
      const { slot } = texture.buffer;
      this.#stagedLevels.set(slot, [...(this.#stagedLevels.get(slot) ?? []), texture.firstLevel]);
    }
  }

  /** The shader of the latest launch. */
  listing(): Listing {
    return { language: "wgsl", text: this.#latest.shader.code, slowAccesses: [] };
  }

  /** `beforeDispatch` is called once the textures are staged. */
  encode(list: CommandList, step: DispatchStep, beforeDispatch: () => void): void {
    const memories = step.memories as readonly GpuMemory[];
    const staged = new Map<number, GPUBuffer>();
    const stage = ([next, ...rest]: [number, number[]][]): void => {
      if (!next) {
        const bound = this.#latest.shader.resources.map((resource) => bind(list, resource, memories, staged));
        beforeDispatch();
        this.#dispatch(list, step, bound);
        return;
      }
      const [slot, levels] = next;
      const memory = memories[slot] as TextureMemory;
      const runs = levels.map((level) =>
        contiguousRun(memory.levels[level]!.byteOffset, memory.levels[level]!.byteLength),
      );
      withBytes(list, memory, runs, "update", (buffer) => {
        staged.set(slot, buffer);
        stage(rest);
      });
    };
    stage([...this.#stagedLevels]);
  }

  #dispatch(list: CommandList, step: DispatchStep, bound: readonly Bound[]): void {
    const { workspace } = list;
    const { maxGroups } = workspace;
    const { extent, args } = step;
    const grid = gridFor(extent, this.#tile, workspace);
    this.#latest = this.#variants.choose(step, grid);
    const { shader, pipeline, turns } = this.#latest;
    const [columns, height, depth] = grid.counts;
    const width = Math.ceil(columns / turns);

    for (let z = 0; z < depth; z += maxGroups) {
      for (let y = 0; y < height; y += maxGroups) {
        for (let x = 0; x < width; x += maxGroups) {
          const slot = workspace.arguments.reserve(pipeline.argumentBytes);
          const { words, floats } = slot.page;
          words.set([x, y, z], slot.start + ARGUMENT_WORDS.firstGroup);
          words.set(extent, slot.start + ARGUMENT_WORDS.extents);
          let at = slot.start + ARGUMENT_WORDS.extents + extent.length;
          for (const param of shader.params) (param.type === "f32" ? floats : words)[at++] = args[param.slot]!;
          const [across, down, deep] = [width - x, height - y, depth - z].map((left) => Math.min(left, maxGroups));
          list.dispatch(pipeline, bound, slot, across!, down, deep);
        }
      }
    }
  }
}

function bind(
  list: CommandList,
  resource: Resource,
  memories: readonly GpuMemory[],
  staged: ReadonlyMap<number, GPUBuffer>,
): Bound {
  switch (resource.kind) {
    case "buffer":
      return { buffer: staged.get(resource.slot) ?? (memories[resource.slot]!.handle as GPUBuffer) };
    case "sampler":
      return { sampler: list.workspace.pipelines.sampler(resource.sampler) };
    case "texture": {
      const { binding, access } = resource;
      const memory = memories[binding.buffer.slot] as TextureMemory;
      const isSampled = access === "sampled";
      requireUsage(memory, isSampled ? "TEXTURE_BINDING" : "STORAGE_BINDING");
      return {
        texture: memory.handle,
        baseMipLevel: binding.firstLevel,
        mipLevelCount: isSampled ? binding.levelCount : 1,
      };
    }
  }
}
