import { Accelerator, arrayView, f32 } from "ampflow";
import { flow } from "ampflow/ops";
import { describe, expect, test } from "vitest";
import { bytesInUse, costOf, fastQueues, queues } from "../cases.ts";

/** The sizes of the blocks that the accelerator hands out during `work`. */
async function blocksTakenBy(queue, work) {
  const sizes = [];
  const listener = queue.events.subscribe(({ type, action, bytes }) => {
    if (type === "memory" && (action === "allocate" || action === "reuse")) sizes.push(bytes);
  });
  await work();
  listener.unsubscribe();
  return sizes;
}

describe.each(fastQueues)("on %s", (_, queue) => {
  const SIZE = 4_000_000;
  const fullSize = (sizes) => sizes.filter((bytes) => bytes >= SIZE);
  const [a, b] = [3, 1].map((value) => new Float32Array(SIZE).fill(value));

  test("zip, map and sum store nothing of full size, and download one number", async () => {
    const work = async () =>
      expect(
        await flow(a)
          .on(queue)
          .zip(b)
          .map(([x, y]) => (x - y) ** 2)
          .sum(),
      ).toBe(4 * SIZE);
    const cost = await costOf(queue, async () => expect(fullSize(await blocksTakenBy(queue, work))).toHaveLength(2));
    expect(cost).toMatchObject({ bytesUploaded: 8 * SIZE, bytesDownloaded: 4 });
  });

  test("a map runs inside the scan, the filter or the store that consumes it", async () => {
    using resident = queue.array(a);
    using out = queue.array(b);
    const doubled = flow(resident).map((x) => 2 * x);
    const blocks = async (work) => fullSize(await blocksTakenBy(queue, work)).length;
    expect(await blocks(async () => (await doubled.scan().toView()).dispose())).toBe(1);
    expect(await blocks(() => doubled.filter((x) => x < 0).toArray())).toBe(1);
    expect(await blocks(() => doubled.filter((x) => x > 0).sum())).toBe(0);
    expect(await blocks(() => doubled.into(out))).toBe(0);
  });
});

describe.each(queues)("on %s", (_, queue) => {
  test("terminals called together upload a shared input once", async () => {
    const data = new Float32Array(1000).fill(2);
    const squares = flow(data)
      .on(queue)
      .map((x) => x * x);
    const cost = await costOf(queue, async () => {
      expect(await Promise.all([squares.sum(), squares.max(), squares.dot(data)])).toEqual([4000, 4, 8000]);
    });
    expect(cost.bytesUploaded).toBe(data.byteLength);
  });

  test.each([[Float32Array.of(1, 2, 3)], [Uint8Array.of(1, 2, 3)], [[1, 2, 3]]])(
    "each terminal takes %o as it is at the call",
    async (given) => {
      const data = given.slice();
      const captures = { gain: 1 };
      const scaled = flow(data)
        .on(queue)
        .map(captures, (x, { gain }) => x * gain);
      const sums = [scaled.sum()];
      data[2] = 30;
      sums.push(scaled.sum());
      captures.gain = 2;
      sums.push(scaled.sum());
      data.fill(0);
      expect(await Promise.all(sums)).toEqual([6, 33, 66]);
    },
  );

  test("a filter's count stays on the accelerator until the end", async () => {
    const kept = flow
      .range(1000)
      .on(queue)
      .filter((i) => i % 100 === 0)
      .cast(f32)
      .sort()
      .scan();
    expect((await costOf(queue, () => kept.toArray())).bytesDownloaded).toBe(4 + 10 * 4);
    expect((await costOf(queue, async () => (await flow.range(9).on(queue).toView()).dispose())).bytesDownloaded).toBe(
      0,
    );
  });

  test("flows free their temporaries, also when they fail", async () => {
    const data = flow(Float32Array.of(3, 1, 2)).on(queue);
    const before = bytesInUse(queue);
    await data
      .filter((x) => x > 1)
      .sort()
      .scan()
      .toArray();
    await data.histogram({ bins: 2, min: 0, max: 4 });
    await expect(data.sort().gather([7]).toView()).rejects.toThrow(/out of range/);
    await expect(
      data
        .sort()
        .map((x) => `${x}`)
        .toArray(),
    ).rejects.toThrow();
    await queue.wait();
    expect(bytesInUse(queue)).toBe(before);
  });

  test("the auto-selection view runs a flow where its array lives", async () => {
    const array = queue.array(Float32Array.of(1, 2));
    const auto = await Accelerator.getAutoSelectionView();
    expect((await costOf(queue, () => flow([3, 4]).on(auto).dot(array))).dispatches).toBe(1);
  });
});

test("explain shows the plan and runs nothing", async () => {
  const queue = (await Accelerator.get("cpu", { threads: 1 })).defaultView;
  const data = new Float32Array(10_000);
  const kept = flow(data)
    .on(queue)
    .zip(arrayView(data))
    .map(([x, y]) => x - y)
    .filter((x) => x > 0);
  const cost = await costOf(queue, () =>
    expect(kept.explain()).toMatchInlineSnapshot(`
      "f32 (at most 10000) on cpu
        upload    f32 (10000)
        allocate  i32 (313)
        launch    filter: mark (313), computing zip, map, filter
        allocate  i32 (313)
        launch    filter: scan (1)
        allocate  f32 (10000)
        launch    filter: compact (313), computing zip, map"
    `),
  );
  expect(cost).toMatchObject({ launches: 0, bytesUploaded: 0 });
});
