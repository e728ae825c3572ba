// The pipelines of one kernel. Most kernels only ever have the first. A narrow or very long domain gets
// one with another grid. When launches of one size have run for long enough to repay a compilation,
// they get one with their sizes and strides written in, as a hand-written shader would have them.

import { alignUp, type DispatchStep, type Kernel, sizeOf } from "@ampflow/core/internal";
import type { FormatTable } from "../textures/formats.ts";
import { prepareKernel, type Shader, writeShader } from "../wgsl/shader.ts";
import { ARGUMENT_WORDS, type ShaderTarget } from "../wgsl/thread-inputs.ts";
import { type Grid, usualGroup } from "./grid.ts";
import type { Pipeline } from "./pipelines.ts";
import type { Workspace } from "./workspace.ts";

const MAX_TAILORED = 4;

export interface Variant {
  readonly shader: Shader;
  readonly pipeline: Pipeline;
}

export class Variants {
  readonly usual: Variant;
  readonly #kernel: Kernel;
  readonly #formats: FormatTable;
  readonly #workspace: Workspace;
  readonly #byGrid = new Map<string, Variant>();
  readonly #tailored = new Map<string, Variant>();
  /** The geometry of the latest launches, and how many threads they had. */
  #streak = { geometry: "", threads: 0 };

  constructor(kernel: Kernel, formats: FormatTable, workspace: Workspace) {
    this.#kernel = prepareKernel(kernel, formats);
    this.#formats = formats;
    this.#workspace = workspace;
    this.usual = this.#general({ group: usualGroup(kernel.rank, kernel.tile, workspace), isSplit: false });
  }

  choose({ extent, args }: DispatchStep, grid: Grid): Variant {
    const geometry = `${extent} ${this.usual.shader.geometrySlots.map((slot) => args[slot])}`;
    const tailored = this.#tailored.get(geometry);
    if (tailored) return tailored;

    if (geometry !== this.#streak.geometry) this.#streak = { geometry, threads: 0 };
    if (this.#streak.threads < this.#workspace.threadsToRepayCompilation || this.#tailored.size === MAX_TAILORED) {
      this.#streak.threads += sizeOf(extent);
      return this.#general(grid);
    }
    const variant = this.#compile({ ...grid, tailoredTo: { extent, args } });
    this.#tailored.set(geometry, variant);
    return variant;
  }

  #general(target: ShaderTarget): Variant {
    const key = `${target.group} ${target.isSplit}`;
    if (!this.#byGrid.has(key)) this.#byGrid.set(key, this.#compile(target));
    return this.#byGrid.get(key)!;
  }

  #compile(target: ShaderTarget): Variant {
    const { name, rank } = this.#kernel;
    const shader = writeShader(this.#kernel, this.#formats, target);
    const argumentBytes = alignUp((ARGUMENT_WORDS.extents + rank + shader.params.length) * 4, 16);
    return { shader, pipeline: this.#workspace.pipelines.create(name, shader.code, argumentBytes, shader.resources) };
  }
}
