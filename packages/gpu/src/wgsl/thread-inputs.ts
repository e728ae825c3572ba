// What a thread is given: the launch's arguments, and its own place in the domain (see `batch/grid.ts`).

import { type Coordinate, type Expr, ir, type Kernel, type Param, sizeOf } from "@ampflow/core/internal";
import type { Triple } from "../batch/grid.ts";
import { type Code, primary } from "./code.ts";
import { indent, type ShaderWriter } from "./shader-writer.ts";

/** Where the parts of the `Arguments` struct start, in words. The parameters follow the extents. */
export const ARGUMENT_WORDS = { firstGroup: 0, extents: 4 } as const;

/** Which launches a shader is for. */
export interface ShaderTarget {
  readonly group: Triple;
  /** Whether a dispatch may start at a workgroup other than the first. */
  readonly isSplit: boolean;
  /** A launch whose sizes and strides are written in. They serve only to find elements, so no result can change. */
  readonly tailoredTo?: { readonly extent: readonly number[]; readonly args: readonly number[] } | undefined;
}

const GRID_AXES = ["x", "y", "z"] as const;

export class ThreadInputs {
  /** The slots of the parameters that tailoring writes in. */
  readonly geometrySlots: Set<number> = new Set();
  readonly #writer: ShaderWriter;
  readonly #kernel: Kernel;
  readonly #target: ShaderTarget;
  readonly #params = new Map<number, Param>();
  readonly #names: Readonly<Record<Coordinate["of"], readonly string[]>>;

  constructor(writer: ShaderWriter, kernel: Kernel, target: ShaderTarget) {
    const perAxis = (hint: string) =>
      Array.from({ length: kernel.rank }, (_, axis) => writer.names.fresh(`${hint}${axis}`));
    this.#writer = writer;
    this.#kernel = kernel;
    this.#target = target;
    this.#names = {
      global: perAxis("index"),
      local: perAxis("local"),
      tile: perAxis("tile"),
      extent: perAxis("extent"),
    };
  }

  /** The parameters that were asked for, in the order of the struct. */
  get params(): Param[] {
    return [...this.#params.values()];
  }

  param(param: Param): Code {
    if (!this.#params.has(param.slot)) this.#params.set(param.slot, param);
    return primary(this.#writer.names.of(this.#params.get(param.slot)!));
  }

  /** The origin, a stride or an extent of a view. */
  geometry<E extends Expr>(expr: E): E | ReturnType<typeof ir.int> {
    if (expr.kind !== "param") return expr;
    this.geometrySlots.add(expr.slot);
    const { tailoredTo } = this.#target;
    return tailoredTo ? ir.int(tailoredTo.args[expr.slot]!) : expr;
  }

  coordinate({ of, axis }: Coordinate): Code {
    return primary(of === "extent" ? `args.${this.#names.extent[axis]}` : this.#names[of][axis]!);
  }

  struct(): string {
    const fields = [
      "firstGroup: vec3u,",
      "zero: u32,",
      ...this.#names.extent.map((name) => `${name}: i32,`),
      ...this.params.map((param) => `${this.#writer.names.of(param)}: ${param.type},`),
    ];
    return ["struct Arguments {", ...indent(fields), "}"].join("\n");
  }

  /** The entry point around `body`, which must have been printed already. */
  entryPoint(body: readonly string[]): string {
    const { tile } = this.#kernel;
    const params = this.params.map((param) => this.#writer.names.of(param));
    const builtins = tile
      ? "@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32"
      : "@builtin(global_invocation_id) thread: vec3u";
    return [
      // A tile is a flat run of threads, because WebGPU allows few along z.
      `@compute @workgroup_size(${tile ? sizeOf(tile) : this.#target.group.join(", ")})`,
      `fn main(${builtins}) {`,
      ...indent([
        ...(tile ? this.#tiledIndex(tile) : [...this.#plainIndex(), ...this.#domainGuard()]),
        ...params.map((name) => `let ${name} = args.${name};`),
        "",
        ...body,
      ]),
      "}",
    ].join("\n");
  }

  /** Tiles divide the domain, so no thread leaves early and none can miss a barrier. */
  #tiledIndex(lengths: readonly number[]): string[] {
    const { global, local, tile } = this.#names;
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
    const { group, isSplit } = this.#target;
    const [x, y, z] = GRID_AXES.map(
      (grid, at) => `thread.${grid}${isSplit ? ` + args.firstGroup.${grid} * ${group[at]}u` : ""}`,
    );
    const declare = (axis: number, value: string) => `let ${this.#names.global[axis]} = i32(${value});`;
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
    const tests = this.#names.global.flatMap((index, axis) => {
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
    return tailoredTo ? `${tailoredTo.extent[axis]}u` : `u32(args.${this.#names.extent[axis]})`;
  }
}
