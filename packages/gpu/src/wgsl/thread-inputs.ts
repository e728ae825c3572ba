// What a thread is given: the launch's arguments, and its own place in the domain.
//
// The domain's last axis runs along the grid's x, the one before it along y, and all earlier axes
// together along z. A workgroup is always a flat run of lanes. In a tiled kernel it is one tile; in
// any other, `groupShift` says how many lanes (as a power of two) lie along each axis, so one shader
// suits domains of every shape. `firstGroup` lets a grid that is too large run as several dispatches.

import { type Coordinate, type Kernel, type Param, sizeOf } from "@ampflow/core/internal";
import { type Code, primary } from "./code.ts";
import { indent, type ShaderWriter } from "./shader-writer.ts";

/** Log2 of the threads in a workgroup of an untiled kernel. Every adapter offers 128. */
export const GROUP_SHIFT = 7;

/** Where the parts of the `Arguments` struct start, in words. The parameters follow the extents. */
export const ARGUMENT_WORDS = { firstGroup: 0, groupShift: 4, extents: 7 } as const;

const GRID_AXES = ["x", "y", "z"] as const;

export class ThreadInputs {
  readonly #writer: ShaderWriter;
  readonly #kernel: Kernel;
  readonly #params = new Map<number, Param>();
  readonly #names: Readonly<Record<Coordinate["of"], readonly string[]>>;

  constructor(writer: ShaderWriter, kernel: Kernel) {
    const perAxis = (hint: string) =>
      Array.from({ length: kernel.rank }, (_, axis) => writer.names.fresh(`${hint}${axis}`));
    this.#writer = writer;
    this.#kernel = kernel;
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

  coordinate({ of, axis }: Coordinate): Code {
    return primary(of === "extent" ? `args.${this.#names.extent[axis]}` : this.#names[of][axis]!);
  }

  struct(): string {
    const fields = [
      "firstGroup: vec3u,",
      "zero: u32,",
      "groupShift: vec3u,",
      ...this.#names.extent.map((name) => `${name}: i32,`),
      ...this.params.map((param) => `${this.#writer.names.of(param)}: ${param.type},`),
    ];
    return ["struct Arguments {", ...indent(fields), "}"].join("\n");
  }

  /** The entry point around `body`, which must have been printed already. */
  entryPoint(body: readonly string[]): string {
    const { tile } = this.#kernel;
    const params = this.params.map((param) => this.#writer.names.of(param));
    return [
      `@compute @workgroup_size(${tile ? sizeOf(tile) : 2 ** GROUP_SHIFT})`,
      "fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) lane: u32) {",
      ...indent([
        ...(tile ? this.#tiledIndex(tile) : this.#plainIndex()),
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
        `let ${tile[axis]} = i32(args.firstGroup.${grid} + group.${grid});`,
        `let ${local[axis]} = i32(lane${stride > 1 ? ` / ${stride}u` : ""}${axis > 0 ? ` % ${length}u` : ""});`,
        `let ${global[axis]} = ${tile[axis]} * ${length} + ${local[axis]};`,
      ];
    });
  }

  #plainIndex(): string[] {
    const { rank } = this.#kernel;
    const { global, extent } = this.#names;
    const positions = gridPositions(Math.min(rank, 3));
    const lines: string[] = [];
    const declare = (axis: number, value: string) => lines.push(`let ${global[axis]} = i32(${value});`);

    for (let axis = rank - 1; axis >= (rank > 3 ? rank - 2 : 0); axis--) declare(axis, positions[rank - 1 - axis]!);
    if (rank > 3) {
      const rest = this.#writer.names.fresh("leading");
      lines.push(`var ${rest} = ${positions[2]};`);
      for (let axis = rank - 3; axis > 0; axis--) {
        declare(axis, `${rest} % u32(args.${extent[axis]})`);
        lines.push(`${rest} /= u32(args.${extent[axis]});`);
      }
      declare(0, rest);
    }
    const outside = global.flatMap((index, axis) =>
      axis === 0 || axis >= rank - 2 ? [`u32(${index}) >= u32(args.${extent[axis]})`] : [],
    );
    const isOutside = outside.length === 1 ? outside[0] : outside.map((test) => `(${test})`).join(" | ");
    return [...lines, `if ${isOutside} { return; }`];
  }
}

/** The thread's `u32` position along each of the grid's first axes. */
function gridPositions(axes: number): string[] {
  if (axes === 1) return [`(args.firstGroup.x + group.x) * ${2 ** GROUP_SHIFT}u + lane`];
  const lanesFrom = ["lane", "(lane >> args.groupShift.x)", "(lane >> (args.groupShift.x + args.groupShift.y))"];
  return GRID_AXES.slice(0, axes).map((grid, position) => {
    const shift = `args.groupShift.${grid}`;
    const inGroup = position === axes - 1 ? lanesFrom[position] : `(${lanesFrom[position]} & ~(~0u << ${shift}))`;
    return `((args.firstGroup.${grid} + group.${grid}) << ${shift}) + ${inGroup}`;
  });
}
