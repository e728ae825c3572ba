// A compiled kernel, and how a dispatch of it is laid over WebGPU's grid (see `wgsl/thread-inputs.ts`).

import {
  alignUp,
  contiguousRun,
  type DispatchStep,
  type Kernel,
  type Listing,
  type Program,
  sizeOf,
  textureUses,
} from "@ampflow/core/internal";
import { type GpuMemory, requireUsage, type TextureMemory } from "../memory/gpu-memory.ts";
import type { FormatTable } from "../textures/formats.ts";
import { isEmulated } from "../textures/lower-textures.ts";
import { withBytes } from "../textures/texture-bytes.ts";
import { generateShader, type Resource, type Shader } from "../wgsl/shader.ts";
import { ARGUMENT_WORDS, GROUP_SHIFT } from "../wgsl/thread-inputs.ts";
import type { CommandList } from "./command-list.ts";
import type { Bound, Pipeline, Pipelines } from "./pipelines.ts";

type Triple = [x: number, y: number, z: number];

/** Rows of 32 threads read memory well, and leave some lanes for the rows below, which a stencil shares. */
const ROW_SHIFT = 5;

export class GpuProgram implements Program {
  readonly #shader: Shader;
  readonly #pipeline: Pipeline;
  readonly #tile: readonly number[] | undefined;
  /** By slot, the levels of hardware textures that the shader writes through a buffer. */
  readonly #stagedLevels = new Map<number, number[]>();

  constructor(kernel: Kernel, formats: FormatTable, pipelines: Pipelines) {
    const shader = generateShader(kernel, formats);
    const argumentBytes = alignUp((ARGUMENT_WORDS.extents + kernel.rank + shader.params.length) * 4, 16);
    this.#shader = shader;
    this.#tile = kernel.tile;
    this.#pipeline = pipelines.create(kernel.name, shader.code, argumentBytes, shader.resources);
    for (const [texture, use] of textureUses(kernel)) {
      if (!formats(texture.format) || !isEmulated(texture, use, formats)) continue;
      const { slot } = texture.buffer;
      this.#stagedLevels.set(slot, [...(this.#stagedLevels.get(slot) ?? []), texture.firstLevel]);
    }
  }

  listing(): Listing {
    return { language: "wgsl", text: this.#shader.code, slowAccesses: [] };
  }

  /** `beforeDispatch` is called once the textures are staged. */
  encode(list: CommandList, step: DispatchStep, beforeDispatch: () => void): void {
    const memories = step.memories as readonly GpuMemory[];
    const staged = new Map<number, GPUBuffer>();
    const stage = ([next, ...rest]: [number, number[]][]): void => {
      if (!next) {
        const bound = this.#shader.resources.map((resource) => bind(list, resource, memories, staged));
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

  #dispatch(list: CommandList, { extent, args }: DispatchStep, bound: readonly Bound[]): void {
    const { maxGroups } = list.workspace;
    const threads = onGrid(extent);
    const shifts = groupShifts(threads, extent.length);
    const group = this.#tile ? onGrid(this.#tile) : shifts.map((shift) => 2 ** shift);
    const [width, height, depth] = threads.map((length, axis) => Math.ceil(length / group[axis]!)) as Triple;

    for (let z = 0; z < depth; z += maxGroups) {
      for (let y = 0; y < height; y += maxGroups) {
        for (let x = 0; x < width; x += maxGroups) {
          const slot = list.workspace.arguments.reserve(this.#pipeline.argumentBytes);
          const { words, floats } = slot.page;
          words.set([x, y, z], slot.start + ARGUMENT_WORDS.firstGroup);
          words.set(shifts, slot.start + ARGUMENT_WORDS.groupShift);
          words.set(extent, slot.start + ARGUMENT_WORDS.extents);
          let at = slot.start + ARGUMENT_WORDS.extents + extent.length;
          for (const param of this.#shader.params) (param.type === "f32" ? floats : words)[at++] = args[param.slot]!;
          const counts = [width - x, height - y, depth - z].map((left) => Math.min(left, maxGroups)) as Triple;
          list.dispatch(this.#pipeline, bound, slot, ...counts);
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

function onGrid(extent: readonly number[]): Triple {
  return [extent.at(-1)!, extent.at(-2) ?? 1, sizeOf(extent.slice(0, -2))];
}

/** Shares a workgroup's lanes among the axes, giving none more than it can use. */
function groupShifts(threads: Triple, rank: number): Triple {
  if (rank === 1) return [GROUP_SHIFT, 0, 0];
  const [x, y, z] = threads.map((length) => 32 - Math.clz32(length - 1)) as Triple;
  const row = Math.min(x, ROW_SHIFT);
  const down = Math.min(y, GROUP_SHIFT - row);
  const deep = Math.min(z, GROUP_SHIFT - row - down);
  return [GROUP_SHIFT - down - deep, down, deep];
}
