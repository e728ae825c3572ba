// Writes a module's entry point, `run(record, thread, chunk)`. It finds the chunk's box, gives the
// interior sweep the part that lies inside the interior, cut down to whole gangs, and gives the
// edge sweep the slabs that are left on each side.

import type { Kernel } from "@ampflow/core/internal";
import { type AxisGeometry, Field, RecordLayout } from "../launch/record.ts";
import { createAssembler } from "../wasm/assembler.ts";
import type { Value } from "../wasm/code.ts";
import { type EncodedFunction, encodeFunction } from "../wasm/encode-function.ts";
import type { Features } from "../wasm/features.ts";
import type { Span } from "./gang-loops.ts";

/** The driver is function 0. */
const [EDGE, INTERIOR] = [1, 2];

/** `grain` is the interior sweep's, if there is one. */
export function compileDriver(
  kernel: Kernel,
  grain: readonly number[] | undefined,
  features: Features,
): EncodedFunction {
  const { code, integers, memory } = createAssembler(3, features);
  const [record, thread, chunk] = code.parameters as [Value, Value, Value];
  const layout = new RecordLayout(kernel);
  const word = (position: number) => memory.loadFixed("i32.load", record, 4 * position);
  const field = (axis: number, name: keyof AxisGeometry) => word(layout.axis(axis, name));
  const scratch = integers.add(word(Field.scratchAddress), integers.mul(thread, word(Field.scratchStride)));
  const sweep = (callee: number, spans: readonly Span[]) => {
    const isOccupied = spans.map((span) => code.op("i32.lt_s", ...span)).reduce((a, b) => code.op("i32.and", a, b));
    code.if(isOccupied, () => code.call(callee, [record, scratch, ...spans.flat()]));
  };

  const box: Span[] = [];
  for (let axis = kernel.rank - 1, rest = chunk; axis >= 0; axis--) {
    const [chunks, cells] = [field(axis, "chunks"), field(axis, "chunkCells")];
    const position = code.op("i32.rem_u", rest, chunks);
    const start = integers.add(field(axis, "chunkOffset"), integers.mul(position, cells));
    const isLast = code.op("i32.eq", integers.add(position, 1), chunks);
    const end = code.op("select", field(axis, "cells"), integers.add(start, cells), isLast);
    box.unshift([code.op("select", start, code.int(0), position), end]);
    rest = code.op("i32.div_u", rest, chunks);
  }

  for (const [axis, cells] of grain?.entries() ?? []) {
    const [start, end] = box[axis]!;
    const from = integers.min(integers.max(field(axis, "interiorStart"), start), end);
    const limit = integers.min(integers.max(field(axis, "interiorEnd"), from), end);
    const to = integers.add(from, code.op("i32.and", integers.sub(limit, from), code.int(-cells)));
    sweep(EDGE, box.with(axis, [start, from]));
    sweep(EDGE, box.with(axis, [to, end]));
    box[axis] = [from, to];
  }
  sweep(grain ? INTERIOR : EDGE, box);
  return encodeFunction(code);
}
