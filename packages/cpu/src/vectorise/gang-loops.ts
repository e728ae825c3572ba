// The loops that move a gang across a box of threads.

import type { Axes, Gang } from "../analysis/gang.ts";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { affine, splat, vectorOf } from "./lanes.ts";
import type { Mask } from "./masks.ts";

export type Span = readonly [start: Value, end: Value];

export interface Walk {
  readonly box: readonly Span[];
  readonly axes: Axes;
  readonly gang: Gang;
  /** Whether the box may be any size, so that lanes past its end need a mask. Otherwise the gang must divide it. */
  readonly isRagged: boolean;
}

export function strideOf(gang: Gang, axes: Axes, axis: number): number {
  return axis === axes.lane ? gang.lanes * gang.vectors : axis === axes.row ? gang.rows : 1;
}

/** The lane axis is innermost. `origin` is the gang's first thread. */
export function forEachGang(
  asm: Assembler,
  { box, axes, gang, isRagged }: Walk,
  body: (origin: readonly Value[], mask: Mask | undefined) => void,
): void {
  const { code, integers } = asm;
  const order = [...box.keys()].filter((axis) => axis !== axes.lane).concat(axes.lane);
  const insideMask = (origin: readonly Value[]): Mask => {
    const remaining = splat(asm, integers.sub(box[axes.lane]![1], origin[axes.lane]!));
    return [code.op("i32x4.lt_s", vectorOf(asm, affine(code.int(0), code.int(1)), "i32"), remaining)];
  };
  const nest = (depth: number, origin: readonly Value[]): void => {
    const axis = order[depth];
    if (axis === undefined) body(origin, isRagged && gang.lanes > 1 ? insideMask(origin) : undefined);
    else integers.count(...box[axis]!, strideOf(gang, axes, axis), (at) => nest(depth + 1, origin.with(axis, at)));
  };
  const corner = box.map(([start]) => start);
  nest(0, corner);
}
