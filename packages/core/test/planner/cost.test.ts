// What programs cost, by the accelerator's own counters.

import { Accelerator, arrayView, copy, f32, i32 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { spanOf } from "../../src/data/array-view.ts";
import { add, addNumber, fill } from "../runtime/launches.ts";
import { costOf, iota, listenTo } from "../runtime/observe.ts";

describe.each(accelerators)("transfers on %s", async (name) => {
  const accelerator = await Accelerator.get(name);
  const queue = accelerator.defaultView;

  const multiply = (out, m, v) =>
    queue.parallelForEach(out.extent, { out, m, v }, ([row], { out, m, v }) => {
      let sum = 0;
      for (let j = 0; j < v.extent[0]; j++) sum += m[row][j] * v[j];
      out[row] = sum;
    });

  test("with no hints, inputs go up, the output comes down, and nothing else moves", async () => {
    const [a, b, c] = [arrayView(iota(100)), arrayView(iota(100)), arrayView(new Int32Array(100))];
    const cost = await costOf(accelerator, async () => {
      add(queue, c, a, b);
      expect(await c.read()).toEqual(iota(100).map((x) => 2 * x));
      await Promise.all([a.read(), b.synchronize(), c.read(), a.dispose(), b.dispose(), c.dispose()]);
    });
    expect(cost).toMatchObject({ bytesUploaded: 800, bytesDownloaded: 400, dispatches: 1, submits: 1 });
  });

  test("a kernel that reads one captured row uploads that row", async () => {
    const m = arrayView(iota(1_000_000, Float32Array), [1000, 1000]);
    const out = arrayView(f32, [1000]);
    const cost = await costOf(accelerator, async () => {
      queue.parallelForEach(out.extent, { m, out, row: 7 }, ([j], { m, out, row }) => {
        out[j] = m[row][j];
      });
      expect(await out.get([999])).toBe(7999);
    });
    expect(cost.bytesUploaded).toBe(4000);
  });

  test("a matrix multiplied by two vectors goes up once", async () => {
    const m = arrayView(iota(64), [8, 8]);
    const out = arrayView(i32, [8]);
    const cost = await costOf(accelerator, async () => {
      multiply(out, m, arrayView(new Int32Array(8).fill(1)));
      expect(await out.get([0])).toBe(28);
      multiply(out, m, arrayView(new Int32Array(8).fill(2)));
      expect(await out.get([0])).toBe(56);
    });
    expect(cost.bytesUploaded).toBe(256 + 32 + 32);
  });

  test("a reduction in a host-backed temporary downloads one number and never uploads the temporary", async () => {
    const input = arrayView(iota(256));
    const temporary = arrayView(new Int32Array(128));
    const cost = await costOf(accelerator, async () => {
      queue.parallelForEach([128], { input, temporary }, ([i], { input, temporary }) => {
        temporary[i] = input[i] + input[i + 128];
      });
      for (let stride = 64; stride > 0; stride >>= 1) {
        queue.parallelForEach([stride], { temporary, stride }, ([i], { temporary, stride }) => {
          temporary[i] += temporary[i + stride];
        });
      }
      expect(await temporary.get([0])).toBe((255 * 256) / 2);
    });
    expect(cost).toMatchObject({ bytesUploaded: 1024, bytesDownloaded: 4 });
  });

  test("writing one row of a cached matrix uploads that row", async () => {
    const m = arrayView(iota(64), [8, 8]);
    const [out, ones] = [arrayView(i32, [8]), arrayView(new Int32Array(8).fill(1))];
    await multiply(out, m, ones);
    const cost = await costOf(accelerator, async () => {
      m.project(3).write(new Int32Array(8).fill(5));
      multiply(out, m, ones);
      expect([...(await out.read())].slice(2, 5)).toEqual([156, 40, 284]);
    });
    expect(cost.bytesUploaded).toBe(32);
  });

  test("100 ping-pong stencil steps take one upload, one download and one submission", async () => {
    let expected = iota(64);
    let [from, to] = [arrayView(expected.slice()), arrayView(new Int32Array(64))];
    const cost = await costOf(accelerator, async () => {
      for (let step = 0; step < 100; step++) {
        queue.parallelForEach(to.extent, { from, to }, ([i], { from, to }) => {
          to[i] = (from[Math.max(i - 1, 0)] + 2 * from[i] + from[Math.min(i + 1, 63)]) % 1000;
        });
        [from, to] = [to, from];
        expected = expected.map((x, i, all) => (all[Math.max(i - 1, 0)] + 2 * x + all[Math.min(i + 1, 63)]) % 1000);
      }
      expect(await from.read()).toEqual(expected);
    });
    expect(cost).toMatchObject({ bytesUploaded: 256, bytesDownloaded: 256, submits: 1, dispatches: 100 });
  });

  test("what is valid is not sent again as part of something larger", async () => {
    const a = arrayView(iota(100));
    await a.section([20], [30]).synchronizeTo(queue);
    const out = arrayView(i32, [100]);
    expect(await costOf(accelerator, () => addNumber(queue, out, a, 1))).toMatchObject({ bytesUploaded: 280 });
    await out.section([0], [60]).read();
    expect(await costOf(accelerator, () => out.read())).toMatchObject({ bytesDownloaded: 160 });
  });

  test("a strided section moves only its own elements", async () => {
    const raw = iota(100);
    const block = arrayView(raw, [10, 10]).section([2, 3], [4, 2]);
    const cost = await costOf(accelerator, async () => {
      queue.parallelForEach(block.extent, { block }, ([y, x], { block }) => {
        block[y][x] = -block[y][x];
      });
      await block.synchronize();
    });
    expect(cost).toMatchObject({ bytesUploaded: 32, bytesDownloaded: 32 });
    expect([...raw].filter((x) => x < 0)).toEqual([-23, -24, -33, -34, -43, -44, -53, -54]);
  });

  test("a view without data is cleared on the accelerator, only where it is read", async () => {
    const events = listenTo(queue);
    const zeros = arrayView(i32, [1000]);
    const out = arrayView(i32, [10]);
    const cost = await costOf(accelerator, async () => {
      addNumber(queue, out, zeros.section([500], [10]), 3);
      expect(await out.read()).toEqual(new Int32Array(10).fill(3));
      expect(await zeros.read()).toEqual(new Int32Array(1000));
    });
    expect(cost).toMatchObject({ bytesUploaded: 0, bytesDownloaded: 40 });
    const clears = events("record").filter(({ label }) => label.startsWith("clear"));
    expect(clears.map(({ writes }) => writes[0].ranges)).toEqual([[[2000, 2040]]]);
  });

  test("discarding spares the upload of an output that the kernel cannot be shown to fill", async () => {
    const order = queue.array(iota(50).reverse());
    const scatter = (out) =>
      queue.parallelForEach(order.extent, { order, out }, ([i], { order, out }) => {
        out[order[i]] = i;
      });
    expect(await costOf(accelerator, () => scatter(arrayView(iota(50))))).toMatchObject({ bytesUploaded: 200 });
    const out = arrayView(iota(50));
    out.discardData();
    expect(await costOf(accelerator, () => scatter(out))).toMatchObject({ bytesUploaded: 0 });
    expect(await out.read()).toEqual(iota(50).reverse());
  });

  test("a copy between views stays on the accelerator that has the data", async () => {
    const [a, b, array] = [arrayView(i32, [10]), arrayView(new Int32Array(10)), queue.array(i32, [10])];
    const cost = await costOf(accelerator, async () => {
      fill(queue, a, 4);
      copy(a, b);
      await copy(b, array);
    });
    expect(cost).toMatchObject({ bytesUploaded: 0, bytesDownloaded: 0 });
    expect(await array.read()).toEqual(new Int32Array(10).fill(4));
  });

  test("reads of one region share the download that is on its way", async () => {
    const a = arrayView(i32, [10]);
    fill(queue, a, 4);
    const cost = await costOf(accelerator, async () => {
      const [first, second, element] = await Promise.all([a.read(), a.read(), a.get([3])]);
      first.fill(0);
      expect([second, element]).toEqual([new Int32Array(10).fill(4), 4]);
    });
    expect(cost).toMatchObject({ bytesDownloaded: 40, submits: 1 });
  });

  const LARGE = 100_000;
  const valuesIn = (data) => [...new Set(data)];

  test("a large result that is read twice comes down once", async () => {
    const raw = new Int32Array(LARGE);
    for (const view of [arrayView(i32, [LARGE]), arrayView(raw)]) {
      fill(queue, view, 4);
      const cost = await costOf(accelerator, async () => {
        (await view.read()).fill(0);
        expect(valuesIn(await view.read())).toEqual([4]);
      });
      expect(cost.bytesDownloaded).toBe(4 * LARGE);
    }
    expect(valuesIn(raw)).toEqual([4]);
  });

  test("a view that inherits a disposed view's host memory sees nothing of it, nor of its late download", async () => {
    const earlier = arrayView(i32, [2, LARGE]);
    earlier.write(new Int32Array(2 * LARGE).fill(7));
    fill(queue, earlier.project(0), 8);
    const lastRead = earlier.read();
    earlier.dispose();

    const later = arrayView(i32, [2, LARGE]);
    later.project(0).write(new Int32Array(LARGE).fill(1));
    expect(valuesIn(await lastRead)).toEqual([8, 7]);
    expect(valuesIn(await later.read())).toEqual([1, 0]);
  });

  test("a large read gathers zeros, host bytes and accelerator bytes", async () => {
    const a = arrayView(i32, [3, LARGE]);
    a.project(1).write(new Int32Array(LARGE).fill(1));
    fill(queue, a.project(2), 2);
    const all = await a.read();
    expect([0, 1, 2].map((row) => valuesIn(all.subarray(row * LARGE, (row + 1) * LARGE)))).toEqual([[0], [1], [2]]);
  });

  test("large downloads that take turns with staging buffers keep their own bytes", async () => {
    const results = [];
    for (let round = 0; round < 3; round++) {
      const downloads = [0, 1, 2].map(async (part) => {
        const view = arrayView(i32, [LARGE - 1000 * round]);
        const target = new Int32Array(view.extent.size);
        fill(queue, view, 3 * round + part);
        await (part === 1 ? view.read().then((fresh) => results.push(fresh)) : copy(view, target));
        if (part !== 1) results.push(target);
      });
      await Promise.all(downloads);
    }
    expect(results.flatMap(valuesIn).sort()).toEqual([...iota(9)]);
  });

  test("the directory stays small while thousands of sections come and go", async () => {
    const whole = arrayView(new Int32Array(4000));
    for (let start = 0; start < 4000; start += 2) fill(queue, whole.section([(start * 7) % 4000], [2]), 1);
    expect(await whole.read()).toEqual(new Int32Array(4000).fill(1));
    const { directory } = spanOf(whole, "test").source;
    expect(directory.holders.map((holder) => directory.validIn(holder, [0, Infinity]))).toEqual([
      [0, 16_000],
      [0, 16_000],
    ]);
  });
});
