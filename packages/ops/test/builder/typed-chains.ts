// Compiled, never run: types must flow through a chain with no annotations.

import { type ArrayView, arrayView, f32, i32, type ScalarType, struct, u8, vec3 } from "ampflow";
import { accelerate, accelerateReduce, accelerateScan, flow, pull } from "ampflow/ops";
import { type Observable, of } from "rxjs";
import { expectTypeOf } from "vitest";

const floats = new Float32Array(6);
const bodies = arrayView(struct({ position: vec3(f32), mass: f32 }), [4]);
const matrix = arrayView(f32, [2, 3]);

expectTypeOf(
  flow(floats)
    .zip(new Int32Array(6), [1])
    .map(([x, y, z]) => x * y + z)
    .sum(),
).toEqualTypeOf<Promise<number>>();
expectTypeOf(
  flow(floats)
    .filter((x) => x > 0)
    .sort()
    .scan()
    .toArray(),
).toEqualTypeOf<Promise<Float32Array>>();
expectTypeOf(
  flow(floats)
    .map({ k: 2 }, (x, { k }, amp) => amp.saturate(x * k))
    .cast(u8)
    .toArray(),
).toEqualTypeOf<Promise<Uint8Array>>();
expectTypeOf(
  flow(bodies)
    .sortBy(({ mass }) => mass)
    .map(({ position }) => position.x)
    .max(),
).toEqualTypeOf<Promise<number>>();
expectTypeOf(
  flow(floats)
    .map((x) => ({ low: x, high: x }))
    .reduce((a, b) => ({ low: a.low, high: b.high })),
).toEqualTypeOf<Promise<{ low: number; high: number }>>();
expectTypeOf(
  flow(floats)
    .map((x) => (x > 0 ? 1 : 0))
    .reduce((a, b) => a + b),
).toEqualTypeOf<Promise<number>>();
expectTypeOf(
  flow(floats)
    .map((x) => [x, x > 0])
    .map(([x, isPositive]) => (isPositive ? x : 0))
    .mean(),
).toEqualTypeOf<Promise<number>>();
expectTypeOf(flow(matrix).along(0).argMax().toView()).toEqualTypeOf<Promise<ArrayView<ScalarType<"i32">, 1>>>();
expectTypeOf(flow(floats, [2, 3]).transpose().toView()).toEqualTypeOf<Promise<ArrayView<ScalarType<"f32">, 2>>>();

flow(matrix)
  .withIndex()
  .map(([x, row, column]) => x + row + column)
  .into(matrix);
flow(matrix)
  .stencil((at) => at(-1, 0) + at(0, 1))
  .matmul(flow(matrix).transpose())
  .matmul([1, 2])
  .into(arrayView(i32, [2]));
flow
  .generate([2, 3], { matrix }, ([y, x], { matrix }) => matrix.get([y, x]))
  .convolve([[1]])
  .gather(flow.range(2))
  .dot(floats);
flow(floats).scan({ limit: 1 }, (a, b, { limit }) => Math.min(a + b, limit), {
  segments: flow(floats).map((x) => x > 0),
});

// @ts-expect-error: a misspelt capture
flow(floats).map({ k: 2 }, (x, { gain }) => x * gain);
// @ts-expect-error: a misspelt field
flow(bodies).map(({ weight }) => weight);
flow(floats)
  .zip(floats)
  // @ts-expect-error: a pair has no third element
  .map(([x, y, z]) => x + y + z);
// @ts-expect-error: structs have no sum
flow(bodies).sum();
// @ts-expect-error: a matrix takes two offsets
flow(matrix).stencil((at) => at(1));

const frames = of(floats);
expectTypeOf(frames.pipe(accelerate((frame) => frame.reverse()))).toEqualTypeOf<Observable<Float32Array>>();
expectTypeOf(frames.pipe(accelerate((frame) => frame.some((x) => x > 1)))).toEqualTypeOf<Observable<boolean>>();
expectTypeOf(
  frames.pipe(
    accelerateReduce((counts, frame) => counts.zip(frame.binCounts(4)).map(([a, b]) => a + b), new Uint32Array(4)),
  ),
).toEqualTypeOf<Observable<Uint32Array>>();
expectTypeOf(frames.pipe(accelerateScan((_, frame) => frame, floats))).toEqualTypeOf<Observable<Float32Array>>();
expectTypeOf(frames.pipe(accelerateScan((_, frame) => frame, floats, { emit: (state) => state.max() }))).toEqualTypeOf<
  Observable<number>
>();
expectTypeOf(pull([new Uint8Array(4)], { type: i32 })).toEqualTypeOf<Observable<Int32Array>>();
