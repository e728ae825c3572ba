// Writes the function that runs a kernel over a box of cells:
//
//   sweep(record, scratch, start0, end0, start1, end1, ...)
//
// Without tiles, it moves a gang across the box. With them, it runs the spine once for each tile,
// and moves a gang across the tile for each phase.

import { expandMath, type Kernel, type Statement, simplify } from "@ampflow/core/internal";
import {
  type Arrangement,
  type Axes,
  arrange,
  chooseAxes,
  type Gang,
  LANES,
  largestGang,
  ONE_VECTOR,
  SCALAR,
} from "../analysis/gang.ts";
import { ALIGNMENT, alignUp } from "../heap/layout.ts";
import { Addresses } from "../lowering/addresses.ts";
import { carryVariables } from "../lowering/carry-variables.ts";
import { cutAtBarriers } from "../lowering/cut-at-barriers.ts";
import { toPlainLoops } from "../lowering/plain-loops.ts";
import { type Assembler, createAssembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { type EncodedFunction, encodeFunction } from "../wasm/encode-function.ts";
import type { Features } from "../wasm/features.ts";
import { Frame } from "./frame.ts";
import { GangControl } from "./gang-control.ts";
import { affine, splat, vectorOf } from "./lanes.ts";
import type { Mask } from "./masks.ts";
import type { Variables } from "./variables.ts";

export interface SweepOptions {
  readonly features: Features;
  readonly hasLongLoops: boolean;
  /** These three are for kernels without tiles. */
  readonly axes: Axes;
  readonly largest: Gang;
  /** Whether the box may be any size. Otherwise the gang must divide it. */
  readonly isRagged: boolean;
}

export interface Sweep {
  readonly encoded: EncodedFunction;
  /** One for the kernel, or one for each phase. */
  readonly arrangements: readonly Arrangement[];
  /** For each axis, the number of cells that must divide the box. */
  readonly grain: readonly number[];
  readonly scratchBytes: number;
}

export type Span = readonly [start: Value, end: Value];

export function compileSweep(source: Kernel, options: SweepOptions): Sweep {
  const kernel = simplify(expandMath(source));
  const asm = createAssembler(2 + 2 * kernel.rank, options.features);
  const frame = new Frame(asm, kernel);
  const bounds = asm.code.parameters.slice(2);
  const box = Array.from({ length: kernel.rank }, (_, axis): Span => [bounds[2 * axis]!, bounds[2 * axis + 1]!]);

  const body = toPlainLoops(kernel.body);
  const arrangements = kernel.tile
    ? sweepTiles(frame, kernel, body, box, options)
    : [sweepThreads(frame, body, box, options)];
  const grain = box.map((_, axis) => (kernel.tile ? 1 : strideOf(arrangements[0]!.gang, options.axes, axis)));
  return { encoded: encodeFunction(asm.code), arrangements, grain, scratchBytes: frame.scratchBytes };
}

function sweepThreads(
  frame: Frame,
  body: readonly Statement[],
  box: readonly Span[],
  options: SweepOptions,
): Arrangement {
  const { axes, largest, isRagged, hasLongLoops } = options;
  const addresses = new Addresses(body);
  const arrangement = arrange(body, axes, largest, addresses);
  const threadsInRow = arrangement.gang.lanes * arrangement.gang.vectors;
  const numbering = { thread: frame.asm.code.int(0), threadsInRow, threads: threadsInRow * arrangement.gang.rows };

  forEachGang(frame.asm, box, axes, arrangement.gang, isRagged, (origin, mask) => {
    const position = { axes, coordinate: (_: string, axis: number) => origin[axis]!, ...numbering };
    new GangControl({ frame, addresses, arrangement, position, outer: undefined, hasLongLoops }).run(body, mask);
  });
  return arrangement;
}

function sweepTiles(
  frame: Frame,
  kernel: Kernel,
  body: readonly Statement[],
  box: readonly Span[],
  { hasLongLoops }: SweepOptions,
): Arrangement[] {
  const { asm } = frame;
  const tile = kernel.tile!;
  const { spine, phases } = carryVariables(cutAtBarriers(body));
  const addresses = new Addresses([...spine, ...[...phases.values()].flat()]);
  const axes = chooseAxes(tile);
  const isRagged = tile[axes.lane]! % LANES !== 0;
  const largest = largestDividing(tile, axes);
  const threadBox = tile.map((length): Span => [asm.code.int(0), asm.code.int(length)]);
  const arrangements: Arrangement[] = [];

  forEachGang(asm, box, { lane: box.length - 1, row: undefined }, SCALAR, false, (tileIndex) => {
    const contextAt = (local: readonly Value[]) => ({
      frame,
      addresses,
      hasLongLoops,
      position: positionInTile(asm, tile, axes, tileIndex, local),
    });
    const phase = (label: object, outer: Variables) => {
      const statements = phases.get(label as never);
      if (!statements) return;
      const arrangement = arrange(statements, axes, largest, addresses);
      arrangements.push(arrangement);
      forEachGang(asm, threadBox, axes, arrangement.gang, isRagged, (local, mask) =>
        new GangControl({ ...contextAt(local), arrangement, outer }).run(statements, mask),
      );
    };
    clearTileMemory(frame, kernel);
    const firstThread = contextAt(threadBox.map(([start]) => start));
    const arrangement = arrange(spine, axes, SCALAR, addresses);
    new GangControl({ ...firstThread, arrangement, outer: undefined, phase }).run(spine);
  });
  return arrangements;
}

function largestDividing(tile: readonly number[], { lane, row }: Axes): Gang {
  const [width, height] = [tile[lane]!, row === undefined ? 1 : tile[row]!];
  if (width % LANES !== 0) return largestGang(width, 1).lanes === 1 ? SCALAR : ONE_VECTOR;
  return largestGang(width & -width, height & -height);
}

/** Threads are numbered along the lane axis first, each row padded to whole vectors. */
function positionInTile(
  { integers }: Assembler,
  tile: readonly number[],
  axes: Axes,
  tileIndex: readonly Value[],
  local: readonly Value[],
) {
  let [thread, threads] = [local[axes.lane]!, alignUp(tile[axes.lane]!, LANES)];
  let threadsInRow = 0;
  for (let axis = tile.length - 1; axis >= 0; axis--) {
    if (axis === axes.lane) continue;
    if (axis === axes.row) threadsInRow = threads;
    thread = integers.addMultiple(thread, local[axis]!, threads);
    threads *= tile[axis]!;
  }
  const coordinate = (of: "global" | "local" | "tile", axis: number) =>
    of === "global"
      ? integers.addMultiple(local[axis]!, tileIndex[axis]!, tile[axis]!)
      : (of === "tile" ? tileIndex : local)[axis]!;
  return { axes, coordinate, thread, threadsInRow, threads };
}

function clearTileMemory(frame: Frame, { scratch }: Kernel): void {
  const { code, integers, memory } = frame.asm;
  for (const array of scratch.filter(({ kind }) => kind === "tile")) {
    integers.count(code.int(0), code.int(array.byteLength), ALIGNMENT, (offset) => {
      const line = integers.add(frame.baseOf(array, 1), offset);
      for (let at = 0; at < ALIGNMENT; at += 16)
        memory.store("v128.store", integers.add(line, at), code.repeated("i32", 0));
    });
  }
}

function strideOf(gang: Gang, axes: Axes, axis: number): number {
  return axis === axes.lane ? gang.lanes * gang.vectors : axis === axes.row ? gang.rows : 1;
}

/** Loops over the box, lane axis innermost. A ragged box masks the lanes that are past its end. */
function forEachGang(
  asm: Assembler,
  box: readonly Span[],
  axes: Axes,
  gang: Gang,
  isRagged: boolean,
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
  nest(
    0,
    box.map(([start]) => start),
  );
}
