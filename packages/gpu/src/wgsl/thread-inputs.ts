// What a kernel's body is given: the launch's arguments, and the names of its place in the domain.

import { type Coordinate, type DispatchStep, type Expr, ir, type Kernel, type Param } from "@ampflow/core/internal";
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
  /** How many indices a thread takes in turn, a workgroup's width apart along the last axis. */
  readonly turns: number;
  /** A launch whose sizes, strides and array lengths are written in. They serve only to find elements, so no result can change. */
  readonly tailoredTo?: Pick<DispatchStep, "extent" | "args" | "memories"> | undefined;
}

export class ThreadInputs {
  /** The slots of the parameters that tailoring writes in. */
  readonly geometrySlots: Set<number> = new Set();
  /** By axis. */
  readonly names: Readonly<Record<Coordinate["of"], readonly string[]>>;
  readonly #writer: ShaderWriter;
  readonly #target: ShaderTarget;
  readonly #params = new Map<number, Param>();

  constructor(writer: ShaderWriter, kernel: Kernel, target: ShaderTarget) {
    const perAxis = (hint: string) =>
      Array.from({ length: kernel.rank }, (_, axis) => writer.names.fresh(`${hint}${axis}`));
    this.#writer = writer;
    this.#target = target;
    this.names = {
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
    return primary(of === "extent" ? `args.${this.names.extent[axis]}` : this.names[of][axis]!);
  }

  struct(): string {
    const fields = [
      "firstGroup: vec3u,",
      "zero: u32,",
      ...this.names.extent.map((name) => `${name}: i32,`),
      ...this.params.map((param) => `${this.#writer.names.of(param)}: ${param.type},`),
    ];
    return ["struct Arguments {", ...indent(fields), "}"].join("\n");
  }
}
