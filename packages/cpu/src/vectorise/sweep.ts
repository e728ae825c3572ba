// Writes the function that runs a kernel over a box of cells:
//
//   sweep(record, scratch, start0, end0, start1, end1, ...)

import { expandMath, type Kernel, type Statement, simplify } from "@ampflow/core/internal";
import { type Arrangement, type Axes, arrange, type Gang } from "../analysis/gang.ts";
import { Addresses } from "../lowering/addresses.ts";
import { toPlainLoops } from "../lowering/plain-loops.ts";
import { createAssembler } from "../wasm/assembler.ts";
import { type EncodedFunction, encodeFunction } from "../wasm/encode-function.ts";
import type { Features } from "../wasm/features.ts";
import { pace } from "../wasm/pace.ts";
import { Frame } from "./frame.ts";
import { GangControl } from "./gang-control.ts";
import { forEachGang, type Span, strideOf } from "./gang-loops.ts";
import { sweepTiles } from "./sweep-tiles.ts";
import { talliesFor } from "./tallies.ts";

export interface SweepOptions {
  readonly features: Features;
  readonly hasLongLoops: boolean;
  /** These three are for kernels without tiles. */
  readonly axes: Axes;
  readonly largest: Gang;
  readonly isRagged: boolean;
}

export interface Sweep {
  readonly encoded: EncodedFunction;
  /** One for the kernel, or one for each phase. */
  readonly arrangements: readonly Arrangement[];
  /** For each axis, the number of cells that must divide a box that is not ragged. */
  readonly grain: readonly number[];
  readonly scratchBytes: number;
}

export function compileSweep(source: Kernel, options: SweepOptions): Sweep {
  const kernel = simplify(expandMath(source));
  const asm = createAssembler(2 + 2 * kernel.rank, options.features);
  const frame = new Frame(asm, kernel);
  const bounds = asm.code.parameters.slice(2);
  const box = Array.from({ length: kernel.rank }, (_, axis): Span => [bounds[2 * axis]!, bounds[2 * axis + 1]!]);

  const body = toPlainLoops(kernel.body);
  const arrangements = kernel.tile
    ? sweepTiles(frame, { ...kernel, body }, box, options.hasLongLoops)
    : [sweepThreads(frame, body, box, options)];
  const hasSeveralVectors = arrangements.some(({ gang }) => gang.vectors * gang.rows > 1);
  pace(asm.code, frame.dump, hasSeveralVectors);
  const grain = box.map((_, axis) => (kernel.tile ? 1 : strideOf(arrangements[0]!.gang, options.axes, axis)));
  return { encoded: encodeFunction(asm.code, frame.dump), arrangements, grain, scratchBytes: frame.scratchBytes };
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
  const { gang } = arrangement;
  const threadsInRow = gang.lanes * gang.vectors;
  const numbering = { thread: frame.asm.code.int(0), threadsInRow, threads: threadsInRow * gang.rows };
  // Opening and closing a tally costs more than a sweep along an edge saves.
  const tallies = talliesFor(frame, isRagged ? [] : body);

  for (const tally of tallies.values()) tally.open();
  forEachGang(frame.asm, { box, axes, gang, isRagged }, (origin, mask) => {
    const position = { axes, coordinate: (_: string, axis: number) => origin[axis]!, ...numbering };
    new GangControl({ frame, addresses, arrangement, position, hasLongLoops, tallies }).run(mask);
  });
  for (const tally of tallies.values()) tally.close();
  return arrangement;
}
