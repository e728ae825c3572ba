// Runs a tiled kernel: its spine once for each tile, and a gang across the tile for each phase.

import type { Kernel, Label, Statement } from "@ampflow/core/internal";
import { activePrefix } from "../analysis/active-prefix.ts";
import {
  type Arrangement,
  type Axes,
  arrange,
  chooseAxes,
  type Gang,
  LANES,
  largestGang,
  SCALAR,
  smallestGang,
} from "../analysis/gang.ts";
import { alignUp } from "../heap/layout.ts";
import { Addresses } from "../lowering/addresses.ts";
import { carryVariables } from "../lowering/carry-variables.ts";
import { cutAtBarriers } from "../lowering/cut-at-barriers.ts";
import type { Assembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import type { Frame } from "./frame.ts";
import { GangControl } from "./gang-control.ts";
import { forEachGang, type Span } from "./gang-loops.ts";
import type { Position } from "./gang-values.ts";
import { laneOf } from "./lanes.ts";
import type { Variables } from "./variables.ts";

/** Gives the arrangement of each phase. */
export function sweepTiles(frame: Frame, kernel: Kernel, tiles: readonly Span[], hasLongLoops: boolean): Arrangement[] {
  const { asm } = frame;
  const tile = kernel.tile!;
  const { spine, phases } = carryVariables(cutAtBarriers(kernel.body));
  const addresses = new Addresses([...spine, ...[...phases.values()].flat()]);
  const axes = chooseAxes(tile);
  const isRagged = tile[axes.lane]! % LANES !== 0;
  const arrangements: Arrangement[] = [];

  const walk = { box: tiles, axes: { lane: tiles.length - 1, row: undefined }, gang: SCALAR, isRagged: false };
  forEachGang(asm, walk, (tileIndex) => {
    const contextAt = (local: readonly Value[]) => ({
      frame,
      addresses,
      hasLongLoops,
      position: positionInTile(asm, tile, axes, tileIndex, local),
    });
    const phase = (label: Label, outer: Variables) => {
      const body = phases.get(label);
      if (!body) return;
      const arrangement = arrange(body, axes, largestDividing(tile, axes), addresses);
      const box = threadsOf(asm, body, tile, axes, outer);
      arrangements.push(arrangement);
      forEachGang(asm, { box, axes, gang: arrangement.gang, isRagged }, (local, mask) =>
        new GangControl({ ...contextAt(local), arrangement, outer }).run(mask),
      );
    };
    for (const array of kernel.scratch) if (array.kind === "tile") frame.clear(array);
    const firstThread = contextAt(tile.map(() => asm.code.int(0)));
    new GangControl({ ...firstThread, arrangement: arrange(spine, axes, SCALAR, addresses), phase }).run();
  });
  return arrangements;
}

function largestDividing(tile: readonly number[], { lane, row }: Axes): Gang {
  const [width, height] = [tile[lane]!, row === undefined ? 1 : tile[row]!];
  return width % LANES === 0 ? largestGang(width & -width, height & -height) : smallestGang(width);
}

/** The threads of the tile that have something to do in a phase. A gang may overshoot them, but not the tile. */
function threadsOf(
  asm: Assembler,
  body: readonly Statement[],
  tile: readonly number[],
  axes: Axes,
  outer: Variables,
): Span[] {
  const { code, integers } = asm;
  const box = tile.map((length): Span => [code.int(0), code.int(length)]);
  const bound = activePrefix(body, axes.lane);
  if (bound === undefined) return box;
  const [start, end] = box[axes.lane]!;
  const count = typeof bound === "number" ? code.int(bound) : laneOf(asm, outer.read(bound)[0]!, "i32", 0);
  return box.with(axes.lane, [start, integers.max(start, integers.min(count, end))]);
}

/** Threads are numbered along the lane axis first, each row padded to whole vectors. */
function positionInTile(
  { integers }: Assembler,
  tile: readonly number[],
  axes: Axes,
  tileIndex: readonly Value[],
  local: readonly Value[],
): Position {
  let [thread, threads, threadsInRow] = [local[axes.lane]!, alignUp(tile[axes.lane]!, LANES), 0];
  for (let axis = tile.length - 1; axis >= 0; axis--) {
    if (axis === axes.lane) continue;
    if (axis === axes.row) threadsInRow = threads;
    thread = integers.addMultiple(thread, local[axis]!, threads);
    threads *= tile[axis]!;
  }
  const global = local.map((offset, axis) => integers.addMultiple(offset, tileIndex[axis]!, tile[axis]!));
  const coordinates = { global, local, tile: tileIndex };
  return { axes, coordinate: (of, axis) => coordinates[of][axis]!, thread, threadsInRow, threads };
}
