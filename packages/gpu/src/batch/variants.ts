// The pipelines of one kernel. Most kernels only ever have the first. A narrow or very long domain gets
// one with another grid. When launches of one size have run for long enough to repay a compilation,
// they get one with their sizes and strides written in, as a hand-written shader would have them, and brief
// loops unrolled.
// If the kernel is so brief that starting a thread is much of its cost, each thread then takes several indices.

import { alignUp, type DispatchStep, type Kernel, sizeOf } from "@ampflow/core/internal";
import type { FormatTable } from "../textures/formats.ts";
import { countExpressions } from "../wgsl/count-expressions.ts";
import { prepareKernel, type Shader, writeShader } from "../wgsl/shader.ts";
import { contains } from "../wgsl/statements.ts";
import { ARGUMENT_WORDS, type ShaderTarget } from "../wgsl/thread-inputs.ts";
import { unrollBriefLoops } from "../wgsl/unroll-loops.ts";
import { type Grid, usualGroup } from "./grid.ts";
import type { Pipeline } from "./pipelines.ts";
import type { Workspace } from "./workspace.ts";

const MAX_TAILORED = 4;
/** A thread that loops is taken to do the work of this many that do not. */
const LOOP_WEIGHT = 16;
const TURNS = 4;
/** A smaller domain needs all of its threads to fill a GPU. */
const MIN_INDICES_FOR_TURNS = 2 ** 20;
const MAX_BRIEF_EXPRESSIONS = 300;

export interface Variant {
  readonly shader: Shader;
  readonly pipeline: Pipeline;
  readonly turns: number;
}

export class Variants {
  readonly usual: Variant;
  readonly #kernel: Kernel;
  readonly #hasLoop: boolean;
  readonly #formats: FormatTable;
  readonly #workspace: Workspace;
  readonly #byGrid = new Map<string, Variant>();
  readonly #tailored = new Map<string, Variant>();
  /** The geometry of the latest launches, and how many threads they had. */
  #streak = { geometry: "", threads: 0 };

  constructor(kernel: Kernel, formats: FormatTable, workspace: Workspace) {
    this.#kernel = prepareKernel(kernel, formats);
    this.#hasLoop = contains(this.#kernel.body, ({ kind }) => kind === "loop" || kind === "for");
    this.#formats = formats;
    this.#workspace = workspace;
    this.usual = this.#general({ group: usualGroup(kernel.rank, kernel.tile, workspace), isSplit: false });
  }

  choose(step: DispatchStep, grid: Grid): Variant {
    const { extent, args, memories } = step;
    const sizes = memories.map(({ byteLength }) => byteLength);
    const geometry = `${extent} ${this.usual.shader.geometrySlots.map((slot) => args[slot])} ${sizes}`;
    const tailored = this.#tailored.get(geometry);
    if (tailored) return tailored;

    if (geometry !== this.#streak.geometry) this.#streak = { geometry, threads: 0 };
    if (this.#streak.threads < this.#workspace.threadsToRepayCompilation || this.#tailored.size === MAX_TAILORED) {
      this.#streak.threads += sizeOf(extent) * (this.#hasLoop ? LOOP_WEIGHT : 1);
      return this.#general(grid);
    }
    const isWide = sizeOf(extent) >= MIN_INDICES_FOR_TURNS && grid.counts[0] >= TURNS;
    const turns = isWide && !this.#hasLoop && isBrief(this.#kernel) ? TURNS : 1;
    const variant = this.#compile({ ...grid, turns, tailoredTo: step });
    this.#tailored.set(geometry, variant);
    return variant;
  }

  #general({ group, isSplit }: Omit<Grid, "counts">): Variant {
    const key = `${group} ${isSplit}`;
    if (!this.#byGrid.has(key)) this.#byGrid.set(key, this.#compile({ group, isSplit, turns: 1 }));
    return this.#byGrid.get(key)!;
  }

  #compile(target: ShaderTarget): Variant {
    const { name, rank } = this.#kernel;
    const kernel = target.tailoredTo ? unrollBriefLoops(this.#kernel) : this.#kernel;
    const shader = writeShader(kernel, this.#formats, target);
    const argumentBytes = alignUp((ARGUMENT_WORDS.extents + rank + shader.params.length) * 4, 16);
    const pipeline = this.#workspace.pipelines.create(name, shader.code, argumentBytes, shader.resources);
    return { shader, pipeline, turns: target.turns };
  }
}

/** A local array rules a kernel out too: it would not start as zeros at each turn. */
function isBrief({ tile, scratch, body }: Kernel): boolean {
  return !tile && scratch.length === 0 && countExpressions(body) <= MAX_BRIEF_EXPRESSIONS;
}
