// The entry point, which finds a thread's place in the domain (see `batch/grid.ts`) and runs the body there.

import { type Kernel, sizeOf } from "@ampflow/core/internal";
import { indent, type ShaderWriter } from "./shader-writer.ts";
import type { ShaderTarget, ThreadInputs } from "./thread-inputs.ts";

const GRID_AXES = ["x", "y", "z"] as const;
const THREAD = "@builtin(global_invocation_id) thread: vec3u";
const GROUP = "@builtin(workgroup_id) group: vec3u";
const LANE = "@builtin(local_invocation_index) lane: u32";

export class EntryPoint {
  readonly #writer: ShaderWriter;
  readonly #inputs: ThreadInputs;
  readonly #kernel: Kernel;
  readonly #target: ShaderTarget;

  constructor(writer: ShaderWriter, inputs: ThreadInputs, kernel: Kernel, target: ShaderTarget) {
    this.#writer = writer;
    this.#inputs = inputs;
    this.#kernel = kernel;
    this.#target = target;
  }

  /** `body` must have been printed already, so that its parameters are known. */
  around(body: readonly string[]): string {
    const { tile } = this.#kernel;
    const { group, turns } = this.#target;
    const params = this.#inputs.params.map((param) => this.#writer.names.of(param));
    const work = [...params.map((name) => `let ${name} = args.${name};`), "", ...body];
    const main = (size: unknown, builtins: string, lines: readonly string[]) =>
      [`@compute @workgroup_size(${size})`, `fn main(${builtins}) {`, ...indent(lines), "}"].join("\n");

    // A tile is a flat run of threads, because WebGPU allows few along z.
    if (tile) return main(sizeOf(tile), `${GROUP}, ${LANE}`, [...this.#tiledIndex(tile), ...work]);
    const start = [...this.#plainIndex(), ...this.#domainGuard()];
    if (turns === 1) return main(group.join(", "), THREAD, [...start, ...work]);
    return main(group.join(", "), `${THREAD}, ${GROUP}`, [...start, ...this.#inTurns(work)]);
  }

  /** The calls are written out, so that a shader compiler can share what they have in common. */
  #inTurns(work: readonly string[]): string[] {
    const { group, turns, tailoredTo } = this.#target;
    const indices = this.#inputs.names.global;
    const axis = indices.length - 1;
    const signature = `(${indices.map((index) => `${index}: i32`).join(", ")})`;
    const name = this.#writer.define("kernel", signature, () => this.#writer.write(work));
    const fitsExactly = tailoredTo && tailoredTo.extent[axis]! % (group[0] * turns) === 0;
    return Array.from({ length: turns }, (_, turn) => {
      const last = turn === 0 ? indices[axis]! : `${indices[axis]} + ${turn * group[0]}`;
      const guard = turn === 0 || fitsExactly ? [] : [`if u32(${last}) >= ${this.#length(axis)} { return; }`];
      return [...guard, `${name}(${indices.with(axis, last).join(", ")});`];
    }).flat();
  }

  /** Tiles divide the domain, so no thread leaves early and none can miss a barrier. */
  #tiledIndex(lengths: readonly number[]): string[] {
    const { global, local, tile } = this.#inputs.names;
    return lengths.flatMap((length, axis) => {
      const stride = sizeOf(lengths.slice(axis + 1));
      const grid = GRID_AXES[lengths.length - 1 - axis];
      return [
        `let ${tile[axis]} = i32(group.${grid}${this.#target.isSplit ? ` + args.firstGroup.${grid}` : ""});`,
        `let ${local[axis]} = i32(lane${stride > 1 ? ` / ${stride}u` : ""}${axis > 0 ? ` % ${length}u` : ""});`,
        `let ${global[axis]} = ${tile[axis]} * ${length} + ${local[axis]};`,
      ];
    });
  }

  #plainIndex(): string[] {
    const { rank } = this.#kernel;
    const { group, isSplit, turns } = this.#target;
    const [x, y, z] = GRID_AXES.map((grid, at) => {
      const span = group[at]! * (at === 0 ? turns : 1);
      const inDispatch = span === group[at] ? `thread.${grid}` : `thread.x + group.x * ${span - group[0]}u`;
      return isSplit ? `${inDispatch} + args.firstGroup.${grid} * ${span}u` : inDispatch;
    });
    const declare = (axis: number, value: string) => `let ${this.#inputs.names.global[axis]} = i32(${value});`;
    if (rank <= 3) return [z!, y!, x!].slice(-rank).map((position, axis) => declare(axis, position));

    const rest = this.#writer.names.fresh("leading");
    const lines = [declare(rank - 1, x!), declare(rank - 2, y!), `var ${rest} = ${z};`];
    for (let axis = rank - 3; axis > 0; axis--) {
      lines.push(declare(axis, `${rest} % ${this.#length(axis)}`), `${rest} /= ${this.#length(axis)};`);
    }
    return [...lines, declare(0, rest)];
  }

  #domainGuard(): string[] {
    const { rank } = this.#kernel;
    const { group, tailoredTo } = this.#target;
    const tests = this.#inputs.names.global.flatMap((index, axis) => {
      const isOnGrid = axis === 0 || axis >= rank - 2;
      const threads = group[Math.min(rank - 1 - axis, 2)]!;
      const fitsExactly = threads === 1 || (tailoredTo && tailoredTo.extent[axis]! % threads === 0);
      return isOnGrid && !fitsExactly ? `u32(${index}) >= ${this.#length(axis)}` : [];
    });
    if (tests.length === 0) return [];
    return [`if ${tests.length === 1 ? tests[0] : tests.map((test) => `(${test})`).join(" | ")} { return; }`];
  }

  #length(axis: number): string {
    const { tailoredTo } = this.#target;
    return tailoredTo ? `${tailoredTo.extent[axis]}u` : `u32(args.${this.#inputs.names.extent[axis]})`;
  }
}
