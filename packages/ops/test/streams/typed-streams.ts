// Compiled, never run: what the operators emit must be known with no annotations.

import { createReadStream } from "node:fs";
import { f32 } from "ampflow";
import { accelerate, accelerateScan, pull } from "ampflow/ops";
import { type Observable, of } from "rxjs";
import { expectTypeOf } from "vitest";

const floats = new Float32Array(6);
const frames = of(floats);

expectTypeOf(frames.pipe(accelerate(async (frame) => frame.reverse()))).toEqualTypeOf<Observable<Float32Array>>();
expectTypeOf(frames.pipe(accelerate(async (frame) => ((await frame.sum()) > 0 ? frame : "dark")))).toEqualTypeOf<
  Observable<Float32Array | "dark">
>();
expectTypeOf(
  frames.pipe(accelerateScan((_, frame) => frame, floats, { emit: async (state) => state.binCounts(2) })),
).toEqualTypeOf<Observable<Uint32Array>>();

expectTypeOf(pull(new ReadableStream<Int32Array>())).toEqualTypeOf<Observable<Int32Array>>();
expectTypeOf(pull([floats])).toEqualTypeOf<Observable<typeof floats>>();
expectTypeOf(pull(new Blob([]).stream(), { type: f32 })).toEqualTypeOf<Observable<Float32Array>>();
expectTypeOf(pull(createReadStream("samples.f32"), { type: f32 })).toEqualTypeOf<Observable<Float32Array>>();
// @ts-expect-error: text is not bytes
pull(new ReadableStream<string>(), { type: f32 });
