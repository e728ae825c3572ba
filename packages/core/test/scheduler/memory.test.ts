import { Accelerator, arrayView, f32, i32, OutOfMemoryError, u32 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators, fastAccelerators } from "#testing/accelerators";
import { add, addNumber, fill } from "../runtime/launches.ts";
import { costOf, iota, listenTo, privateAccelerator } from "../runtime/observe.ts";

const filled = (value) => new Int32Array(250).fill(value);

describe.each(accelerators)("memory on %s", (name) => {
  test("cached copies are evicted to stay within the budget, and changes survive", async () => {
    const accelerator = await privateAccelerator(name, { memoryBudget: 3500 });
    const queue = accelerator.defaultView;
    const events = listenTo(queue);
    const views = Array.from({ length: 10 }, (_, k) => (k % 2 ? arrayView(filled(0)) : arrayView(i32, [250])));
    for (let round = 0; round < 2; round++) for (const [k, view] of views.entries()) addNumber(queue, view, view, k);
    expect(await Promise.all(views.map((view) => view.read()))).toEqual(views.map((_, k) => filled(2 * k)));
    expect(Math.max(...events("memory").map(({ bytesAllocated }) => bytesAllocated))).toBe(3000);
    expect(events("record").some(({ transfer }) => transfer?.reason.code === "eviction")).toBe(true);
  });

  test("a copy that is valid on the host goes before one that would have to be downloaded", async () => {
    const accelerator = await privateAccelerator(name, { memoryBudget: 2000 });
    const queue = accelerator.defaultView;
    const [changed, unchanged, third] = [arrayView(i32, [250]), arrayView(filled(1)), arrayView(i32, [250])];
    fill(queue, changed, 1);
    unchanged.synchronizeTo(queue);
    expect(await costOf(accelerator, () => fill(queue, third, 3))).toMatchObject({ bytesDownloaded: 0 });
    expect(await Promise.all([changed.read(), unchanged.read(), third.read()])).toEqual([1, 1, 3].map(filled));
  });

  test("what cannot fit beside the arrays is refused at the call, and fits once they are disposed of", async () => {
    const accelerator = await privateAccelerator(name, { memoryBudget: 3000 });
    const queue = accelerator.defaultView;
    const array = queue.array(filled(1));
    const [a, b, sum] = [1, 2, 0].map((value) => arrayView(filled(value)));
    expect(() => add(queue, sum, a, b)).toThrow(/needs 3000 bytes .* hold 1000 of a memory budget of 3000/);
    expect(() => queue.array(i32, [501])).toThrow(OutOfMemoryError);
    expect(accelerator.stats).toMatchObject({ launches: 0, bytesUploaded: 1000 });
    array.dispose();
    add(queue, sum, a, b);
    expect(await sum.read()).toEqual(filled(3));
  });

  test("memory levels off over 10,000 rounds of running, reading and disposing", async () => {
    const accelerator = await privateAccelerator(name);
    const queue = accelerator.createView({ fusion: false });
    const round = async (value) => {
      const [input, out] = [arrayView(Int32Array.of(value)), arrayView(i32, [1])];
      addNumber(queue, out, input, 1);
      const result = await out.get([0]);
      input.dispose();
      out.dispose();
      return result - value;
    };
    // Fifty at a time, because a software GPU is slow to answer a read.
    const heapAfter = async (rounds) => {
      for (let done = 0; done < rounds; done += 50) {
        expect(await Promise.all([...iota(50)].map(round))).toEqual(new Array(50).fill(1));
      }
      globalThis.gc();
      return process.memoryUsage().heapUsed;
    };
    const warm = await heapAfter(2000);
    expect((await heapAfter(8000)) - warm).toBeLessThan(8000 * 150);
    expect(accelerator.stats).toMatchObject({ bytesAllocated: 400, bytesPooled: 400 });
  });

  test("the pool has a cap", async () => {
    const accelerator = await privateAccelerator(name);
    for (let length = 1; length <= 600; length++) accelerator.defaultView.array(iota(length)).dispose();
    const lastSizes = Array.from({ length: 256 }, (_, k) => 4 * (600 - k));
    expect(accelerator.stats.bytesAllocated).toBe(lastSizes.reduce((total, bytes) => total + bytes));
  });

  test("reused memory shows nothing of its last owner", async () => {
    const queue = (await privateAccelerator(name)).defaultView;
    queue.array(filled(9)).dispose();
    const sparse = queue.array(i32, [250]);
    queue.parallelForEach([250], { sparse }, ([i], { sparse }) => {
      if (i % 2 === 0) sparse[i] = 1;
    });
    expect(await sparse.read()).toEqual(filled(0).map((_, i) => 1 - (i % 2)));
    expect(queue.accelerator.stats.bytesAllocated).toBe(1000);
  });

  test("an upload does not overtake work that still uses recycled memory", async () => {
    const queue = (await privateAccelerator(name)).defaultView;
    const [first, out] = [queue.array(filled(1)), arrayView(i32, [250])];
    addNumber(queue, out, first, 0);
    first.dispose();
    queue.flush();
    const second = queue.array(filled(2));
    expect([await out.read(), await second.read()]).toEqual([filled(1), filled(2)]);
  });
});

describe.each(fastAccelerators)("big work on %s", (name) => {
  test("one float past 128 MiB is filled, or an error names the limit", async () => {
    for (const defaultLimits of name === "webgpu" ? [true, false] : [false]) {
      const { defaultView: queue, limits } = await privateAccelerator(name, { defaultLimits });
      const big = arrayView(f32, [33_554_433]);
      if (limits.maxArrayBytes < 4 * big.extent.size) {
        expect(() => fill(queue, big, 1)).toThrow(`(maxArrayBytes) is ${limits.maxArrayBytes}`);
      } else {
        fill(queue, big, 1);
        expect(await big.get([33_554_432])).toBe(1);
      }
    }
  });

  test("a domain may have more than 65,535 tiles on any axis", async () => {
    const queue = (await Accelerator.get(name)).defaultView;
    for (const axis of [0, 1, 2]) {
      const out = arrayView(u32, [1, 1, 1].with(axis, 70_000));
      queue.parallelForEach(out.extent.tile(1, 1, 1), { out }, ({ tile: [z, y, x] }, { out }) => {
        out[z][y][x] = z + y + x;
      });
      expect(Buffer.from((await out.read()).buffer).equals(Buffer.from(iota(70_000).buffer))).toBe(true);
      out.dispose();
    }
  });

  test.runIf(name === "cpu")("an array may be larger than 2 GiB", async () => {
    const accelerator = await privateAccelerator(name);
    const queue = accelerator.defaultView;
    const length = 2 ** 29 + 1000;
    const [giant, beyond] = [queue.array(i32, [length]), queue.array(i32, [100])];
    const tail = giant.section([length - 100]);
    tail.write(iota(100));
    addNumber(queue, tail, tail, 1);
    addNumber(queue, beyond, tail, 1);
    expect([await giant.get([length - 1]), await beyond.get([99])]).toEqual([100, 101]);
    expect(accelerator.stats.bytesAllocated).toBeGreaterThan(2 ** 31);
  });
});
