import {
  Accelerator,
  arrayView,
  extent,
  f64,
  InvalidComputeDomainError,
  i32,
  tileStatic,
  UnsupportedFeatureError,
} from "ampflow";
import { firstValueFrom, from } from "rxjs";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { addNumber, fill } from "./launches.ts";
import { costOf, iota, listenTo, privateAccelerator } from "./observe.ts";

const empty = (length = 4) => arrayView(i32, [length]);

describe.each(accelerators)("accelerator views on %s", async (name) => {
  const accelerator = await Accelerator.get(name);

  test("the first program", async () => {
    const a = arrayView(Int32Array.of(1, 2, 3, 4, 5));
    const b = arrayView(Int32Array.of(6, 7, 8, 9, 10));
    const sum = arrayView(i32, [5]);
    accelerator.defaultView.parallelForEach(sum.extent, { a, b, sum }, ([i], { a, b, sum }) => {
      sum[i] = a[i] + b[i];
    });
    expect(await sum.read()).toEqual(Int32Array.of(7, 9, 11, 13, 15));
  });

  test("a view knows its accelerator and its settings", () => {
    const { isDebug, version } = accelerator;
    const properties = (view) => [
      view.accelerator,
      view.queuingMode,
      view.fusion,
      view.isAutoSelection,
      view.isDebug,
      view.version,
    ];
    expect(properties(accelerator.defaultView)).toEqual([accelerator, "automatic", true, false, isDebug, version]);
    const custom = accelerator.createView({ queuingMode: "immediate", fusion: false });
    expect(properties(custom)).toEqual([accelerator, "immediate", false, false, isDebug, version]);
  });

  test.each([
    ["flush", (queue) => queue.flush()],
    ["wait", (queue) => queue.wait()],
    ["await", (_, future) => future.then()],
    ["await", (_, future) => firstValueFrom(from(future))],
  ])("automatic mode submits nothing until a %s", async (trigger, submit) => {
    const queue = accelerator.createView();
    const events = listenTo(queue);
    const out = empty();
    const future = fill(queue, out, 1);
    await new Promise(setImmediate);
    expect([future.isReady, events("submit")]).toEqual([false, []]);
    submit(queue, future);
    expect(events("submit")).toMatchObject([{ trigger }]);
    await expect.poll(() => future.isReady, { interval: 1, timeout: 20_000 }).toBe(true);
  });

  test("automatic mode submits past a bound, so that the graph stays small", async () => {
    const queue = accelerator.createView();
    const counter = empty(1);
    const cost = await costOf(accelerator, () => {
      for (let launch = 0; launch < 5000; launch++) addNumber(queue, counter, counter, 1);
    });
    expect(cost.submits).toBe(4);
    expect(await counter.get([0])).toBe(5000);
  });

  test("immediate mode submits each command, and wait() still waits", async () => {
    const queue = accelerator.createView({ queuingMode: "immediate" });
    const out = empty();
    const before = accelerator.stats.submits;
    const futures = [1, 2, 3].map((k) => addNumber(queue, out, out, k));
    expect(accelerator.stats.submits - before).toBe(3);
    await queue.wait();
    expect(futures.map(({ isReady }) => isReady)).toEqual([true, true, true]);
    expect(await out.get([0])).toBe(6);
  });

  test("a marker covers exactly what came before it", async () => {
    const queue = accelerator.createView();
    const [a, b] = [empty(), empty()];
    const before = fill(queue, a, 1);
    const marker = queue.createMarker();
    const after = addNumber(queue, b, a, 1);
    a.dispose();
    await marker;
    expect([before.isReady, marker.isReady, after.isReady]).toEqual([true, true, false]);
    expect(await b.get([0])).toBe(2);
    expect(queue.createMarker().isReady).toBe(true);
  });

  test("a command pulls in just the work of another view that it needs, with no transfer", async () => {
    const [producer, consumer] = [accelerator.createView(), accelerator.createView()];
    const [first, needed, unrelated, out] = [empty(), empty(), empty(), empty()];
    const futures = [fill(producer, first, 1), fill(producer, unrelated, 9), addNumber(producer, needed, first, 1)];
    const cost = await costOf(accelerator, () => addNumber(consumer, out, needed, 1));
    expect(futures.map(({ isReady }) => isReady)).toEqual([true, false, true]);
    expect(cost).toMatchObject({ bytesUploaded: 0, bytesDownloaded: 0 });
    expect([await out.get([0]), await unrelated.get([0])]).toEqual([3, 9]);
  });

  test("a write waits for another view's earlier read", async () => {
    const [reader, writer] = [accelerator.createView(), accelerator.createView()];
    const [data, seen] = [arrayView(iota(4)), empty()];
    addNumber(reader, seen, data, 0);
    await fill(writer, data, 9);
    expect(await seen.read()).toEqual(iota(4));
  });

  test("limits are checked at the call", async () => {
    const limited = await privateAccelerator(name, { defaultLimits: true });
    const { defaultView: queue, limits } = limited;
    const out = empty();
    const threads = 2 * limits.maxTileThreads;
    const wide = () =>
      queue.parallelForEach(extent(threads).tile(threads), { out }, (_, { out }) => {
        out[0] = 1;
      });
    expect(wide).toThrow(InvalidComputeDomainError);

    const shared = () => tileStatic(i32, [limits.maxTileStaticBytes / 4 + 1]);
    const greedy = () =>
      queue.parallelForEach(
        extent(4).tile(4),
        { out, shared: shared() },
        ({ local: [i], barrier }, { out, shared }) => {
          shared[i] = i;
          barrier.wait();
          out[i] = shared[3 - i];
        },
      );
    expect(greedy).toThrow(String(limits.maxTileStaticBytes));

    const doubles = () => fill(queue, arrayView(f64, [4]), 0.1);
    if (!limited.supportsDoublePrecision) expect(doubles).toThrow(UnsupportedFeatureError);
    expect(limited.stats).toMatchObject({ launches: 0, bytesAllocated: 0 });
  });

  test("more arrays than bindings work, or the error names the limit", async () => {
    const { defaultView: queue, limits } = await privateAccelerator(name, { defaultLimits: true });
    const captures = Object.fromEntries([..."abcdefghijklm"].map((key) => [key, arrayView(iota(4))]));
    const launch = () =>
      queue.parallelForEach([4], captures, ([x], { a, b, c, d, e, f, g, h, i, j, k, l, m }) => {
        m[x] = a[x] + b[x] + c[x] + d[x] + e[x] + f[x] + g[x] + h[x] + i[x] + j[x] + k[x] + l[x];
      });
    if (limits.maxBindings < 13) {
      expect(launch).toThrow(
        `uses 13 separate arrays, and the limit of ${name} (maxBindings) is ${limits.maxBindings}`,
      );
    } else {
      launch();
      expect([...(await captures.m.read())]).toEqual([0, 12, 24, 36]);
    }
  });
});
