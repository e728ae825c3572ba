// Callbacks that call terminals after they have returned a promise.

import { arrayView, copy, InvalidArgumentError, i32 } from "ampflow";
import { accelerate, accelerateScan, flow } from "ampflow/ops";
import { firstValueFrom, lastValueFrom, map, of, range, tap, toArray } from "rxjs";
import { describe, expect, test } from "vitest";
import { bytesInUse, costOf, queues } from "../cases.ts";

const collect = (stream) => lastValueFrom(stream.pipe(toArray()));
const add = (total, chunk) => total.zip(chunk).map(([a, b]) => a + b);
const never = () => new Promise(() => {});

/** Chunks 1, 2, … `count`, all in one buffer. */
function refilled(count, wrap = (buffer) => buffer) {
  const buffer = new Int32Array(1);
  return range(1, count).pipe(map((i) => wrap(buffer.fill(i))));
}

describe.each(queues)("on %s", (_, on) => {
  test("a promise of a flow emits the flow's elements", async () => {
    const centred = async (chunk) => chunk.map({ mean: await chunk.mean() }, (x, { mean }) => x - mean);
    const expected = [Float32Array.of(-1, 1), Float32Array.of(-2, 2)];
    const chunks = of([1, 3], [1, 5]);
    expect(await collect(chunks.pipe(accelerate(centred, { on })))).toEqual(expected);
    const latest = accelerateScan((_, chunk) => chunk, [0, 0], { on, emit: centred });
    expect(await collect(chunks.pipe(latest))).toEqual(expected);
  });

  const twice = async (chunk) => (await chunk.sum()) + (await chunk.sum());
  const chained = (chunk) => chunk.sum().then(async (sum) => sum + (await chunk.sum()));
  const inOneView = () => {
    const view = arrayView(new Int32Array(1));
    return refilled(4, (buffer) => {
      view.write(buffer);
      return view;
    });
  };

  test.each([
    ["a typed array", () => refilled(4), twice],
    ["a typed array, read in then()", () => refilled(4), chained],
    ["a flow", () => refilled(4, flow), twice],
    ["a view", inOneView, twice],
  ])("a chunk keeps its contents: %s", async (_, source, compute) => {
    expect(await collect(source().pipe(accelerate(compute, { on })))).toEqual([2, 4, 6, 8]);
    const emit = compute === twice ? async (_, chunk) => twice(chunk) : (_, chunk) => chained(chunk);
    expect(await collect(source().pipe(accelerateScan(add, [0], { on, emit })))).toEqual([2, 4, 6, 8]);
  });

  test("a chunk may be one that an earlier command is still filling", async () => {
    const view = await flow([1, 2]).on(on).cast(i32).toView();
    const chunk = new Int32Array(2);
    copy(view, chunk);
    expect(await collect(of(chunk).pipe(accelerate(twice, { on })))).toEqual([6]);
    view.dispose();
  });

  test("a chunk is uploaded once, however many terminals read it", async () => {
    const cost = await costOf(on, () => collect(of(new Float32Array(100)).pipe(accelerate(twice, { on }))));
    expect(cost.bytesUploaded).toBeLessThanOrEqual(400);
  });

  test.each(queues)("a callback may move its chunk to %s", async (_, other) => {
    const moved = accelerate((chunk) => twice(chunk.on(other)), { on });
    expect(await collect(refilled(3).pipe(moved))).toEqual([2, 4, 6]);
  });

  test("a flow that is kept past its callback is refused", async () => {
    const { kept } = await firstValueFrom(of([1]).pipe(accelerate((kept) => ({ kept }), { on })));
    await expect(kept.sum()).rejects.toThrow(InvalidArgumentError);
    await expect(kept.sum()).rejects.toThrow(/after the callback's result had settled/);
  });

  test("emit sees the state after its own chunk, in flat memory", async () => {
    const before = bytesInUse(on);
    const readings = [];
    const emit = async (state) => [await state.min(), await state.max()];
    const totals = range(60).pipe(
      map(() => new Int32Array(256).fill(1)),
      accelerateScan(add, new Int32Array(256), { on, inFlight: 3, emit }),
      tap(() => readings.push(bytesInUse(on))),
    );
    expect(await collect(totals)).toEqual(Array.from({ length: 60 }, (_, i) => [i + 1, i + 1]));
    expect(Math.max(...readings) - before).toBeLessThanOrEqual(12 * 1024);
    expect(bytesInUse(on)).toBe(before);
  });

  test("an error does not wait for a later chunk that never settles, and frees it", async () => {
    const before = bytesInUse(on);
    const compute = (chunk, index) => (index === 0 ? chunk.gather([5]) : never());
    const scanning = accelerateScan(add, [0], { on, emit: (state, _, index) => compute(state, index) });
    for (const operator of [accelerate(compute, { on }), scanning]) {
      await expect(collect(of([1], [2], [3]).pipe(operator))).rejects.toThrow(/gather/);
      expect(bytesInUse(on)).toBe(before);
    }
  });
});
