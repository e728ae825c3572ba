// A kernel's first parameter.

import * as ir from "../../ir/build.ts";
import type { Barrier, Expr } from "../../ir/nodes.ts";
import type { Setting } from "../lowering/lowering.ts";
import { natural } from "../numbers/integers.ts";
import { Compound, indexed } from "../values/compound.ts";
import { UNDEFINED, type Value } from "../values/value.ts";
import { builtin, namespace } from "./builtin.ts";

const FROZEN = "A thread's index cannot be changed. Change a copy: [...index].";

const fences: Record<string, Barrier["fence"]> = {
  wait: "all",
  waitWithAllMemoryFence: "all",
  waitWithGlobalMemoryFence: "global",
  waitWithTileStaticMemoryFence: "tile",
};

export function threadIndex({ rank, tile, largestExtent }: Setting): Value {
  const list = (expr: (axis: number) => Expr, limit: (axis: number) => number) => {
    const items = Array.from({ length: rank }, (_, axis) => natural(expr(axis), limit(axis) - 1));
    return Compound.frozen("list", indexed(items), FROZEN);
  };
  const global = list(
    (axis) => ir.coordinate("global", axis),
    () => largestExtent,
  );
  if (!tile) return global;
  const members = {
    global,
    local: list(
      (axis) => ir.coordinate("local", axis),
      (axis) => tile[axis]!,
    ),
    tile: list(
      (axis) => ir.coordinate("tile", axis),
      (axis) => Math.ceil(largestExtent / tile[axis]!),
    ),
    tileOrigin: list(
      (axis) => ir.mul(ir.coordinate("tile", axis), tile[axis]!),
      () => largestExtent,
    ),
    barrier: namespace(
      "barrier",
      Object.entries(fences).map(([name, fence]) => [name, barrier(name, fence)]),
    ),
  };
  return Compound.frozen("object", Object.entries(members), FROZEN);
}

function barrier(name: string, fence: Barrier["fence"]): Value {
  return builtin(`barrier.${name}`, 0, (lowering) => {
    const statement: Barrier = { kind: "barrier", fence, site: lowering.site() };
    lowering.barriers.set(statement, lowering.trace());
    lowering.block.emit(statement);
    return UNDEFINED;
  });
}
