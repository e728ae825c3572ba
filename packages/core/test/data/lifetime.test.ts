import { AbortedError, Accelerator, arrayView, copy, InvalidArgumentError, i32 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { addNumber, fill } from "../runtime/launches.ts";
import { collectUntil, costOf, iota, privateAccelerator } from "../runtime/observe.ts";

const detach = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });

function abortedFill(queue, view) {
  const stop = new AbortController();
  fill(queue, view, 5, { signal: stop.signal });
  stop.abort();
}

describe.each(accelerators)("lifetime on %s", async (name) => {
  const accelerator = await Accelerator.get(name);
  const queue = accelerator.defaultView;

  test("disposal writes back, awaited or not", async () => {
    const raws = [0, 1, 2].map(() => new Int32Array(4));
    const views = raws.map((raw) => arrayView(raw));
    for (const view of views) fill(queue, view, 17);
    await views[0].dispose();
    expect(raws[0][3]).toBe(17);
    await views[1][Symbol.asyncDispose]();
    expect(raws[1][3]).toBe(17);
    views[2][Symbol.dispose]();
    await expect.poll(() => raws[2][3], { interval: 1, timeout: 20_000 }).toBe(17);
    expect(views[0].dispose()).toBe(views[0].dispose());
  });

  test("disposal writes back all that a failure has not spoilt", async () => {
    const raw = Int32Array.of(1, 2, 3, 4, 5, 6);
    const view = arrayView(raw);
    const stop = new AbortController();
    const own = accelerator.createView();
    fill(own, view, 9);
    fill(own, view.section([2], [2]), 7, { signal: stop.signal });
    stop.abort();
    await expect(view.dispose()).rejects.toThrow(AbortedError);
    expect([...raw]).toEqual([9, 9, 3, 4, 9, 9]);
  });

  test.each([
    ["all", 0, 4, [7, 7, 7, 7]],
    ["just the spoilt part", 2, 2, [9, 9, 7, 7]],
  ])("a failed read does not fail the disposal once %s is overwritten", async (_, origin, length, expected) => {
    const raw = iota(4);
    const view = arrayView(raw);
    const stop = new AbortController();
    const own = accelerator.createView();
    fill(own, view, 9);
    fill(own, view.section([2]), 5, { signal: stop.signal });
    stop.abort();
    const reading = view.read().catch((error) => error);
    fill(own, view.section([origin], [length]), 7);
    await view.dispose();
    expect([...raw]).toEqual(expected);
    expect(await reading).toBeInstanceOf(AbortedError);
  });

  test("a failed read does not fail the disposal once the spoilt part is discarded", async () => {
    const raw = iota(4);
    const view = arrayView(raw);
    const own = accelerator.createView();
    fill(own, view, 9);
    abortedFill(own, view.section([2]));
    const reading = view.read().catch((error) => error);
    view.section([2]).discardData();
    await view.dispose();
    expect([...raw.subarray(0, 2)]).toEqual([9, 9]);
    expect(await reading).toBeInstanceOf(AbortedError);
  });

  test("what a failure has not spoilt reaches another accelerator beside what it has", async () => {
    const view = arrayView(i32, [2, 3]);
    const [own, other] = [accelerator.createView(), (await privateAccelerator(name)).defaultView];
    const [sound, spoilt] = [view.section([0, 1], [2, 1]), view.section([0, 2], [2, 1])];
    fill(own, view.viewAs([6]), 9);
    for (const row of [0, 1]) abortedFill(own, spoilt.project(row));
    const moved = view.section([0, 1]).synchronizeTo(other);
    for (const row of [0, 1]) addNumber(other, sound.project(row), sound.project(row), 1);
    const [kept, lost] = await Promise.allSettled([sound.read(), spoilt.read()]);
    expect(kept.value).toEqual(Int32Array.of(10, 10));
    expect(lost.reason).toBeInstanceOf(AbortedError);
    await expect(moved).rejects.toThrow(AbortedError);
  });

  test.runIf(accelerator.supportsCpuSharedMemory)("a part of an array's data keeps its memory", async () => {
    const fresh = await privateAccelerator(name);
    const shared = () => fresh.defaultView.array(iota(4), undefined, { cpuAccessType: "readWrite" });
    let part = shared().data.subarray(1);
    let collections = 0;
    await collectUntil(() => ++collections > 3);
    const other = fresh.defaultView.array(new Int32Array(4).fill(7));
    expect([...part]).toEqual([1, 2, 3]);

    part = undefined;
    other.dispose();
    const inUse = () => fresh.stats.bytesAllocated - fresh.stats.bytesPooled;
    await collectUntil(() => inUse() === 0);
    expect(inUse()).toBe(0);
  });

  test("nothing is written back from a discarded view or a view without data", async () => {
    const raw = iota(4);
    const views = [arrayView(raw), arrayView(i32, [4])];
    for (const view of views) await fill(queue, view, 17);
    views[0].discardData();
    const cost = await costOf(accelerator, () => Promise.all(views.map((view) => view.dispose())));
    expect([cost.bytesDownloaded, raw]).toEqual([0, iota(4)]);
  });

  test("commands recorded before a disposal still run", async () => {
    const [input, out] = [queue.array(iota(4)), arrayView(i32, [4])];
    addNumber(queue, out, input, 1);
    const read = out.read();
    input.dispose();
    out.dispose();
    expect([...(await read)]).toEqual([1, 2, 3, 4]);
  });

  test("disposing of a derived view leaves the source alone", async () => {
    const view = arrayView(iota(4));
    await view.section([1]).dispose();
    expect(await view.read()).toEqual(iota(4));
  });

  test.each([
    ["disposed of", (view) => view.dispose()],
    ["detached or shrunk", (_, raw) => detach(raw)],
    ["detached or shrunk", (_, raw) => raw.buffer.resize(8)],
  ])("a source that was %s says so at every use", async (message, end) => {
    const raw = new Int32Array(new ArrayBuffer(16, { maxByteLength: 16 }));
    const view = arrayView(raw);
    const part = view.section([0], [2]);
    await part.synchronizeTo(queue);
    end(view, raw);
    const uses = [
      () => fill(queue, part, 1),
      () => part.write(iota(2)),
      () => part.set([0], 1),
      () => part.section([1]),
      () => part.synchronize(),
      () => part.synchronizeTo(queue),
      () => part.refresh(),
      () => part.discardData(),
      () => copy(part, iota(2)),
      () => copy(arrayView(iota(2)), part),
    ];
    for (const use of uses) expect(use).toThrow(message);
    await expect(part.read()).rejects.toThrow(message);
    await expect(part.get([0])).rejects.toThrow(InvalidArgumentError);
    await view.dispose();
  });

  test("a buffer that is detached while data is on its way gives an error", async () => {
    const [raw, out] = [new Int32Array(4), new Int32Array(4)];
    const view = arrayView(raw);
    fill(queue, view, 1);
    const futures = [copy(view, out), view.synchronize()];
    detach(raw);
    detach(out);
    for (const future of futures) await expect(future).rejects.toThrow("detached or shrunk");
    await expect(view.dispose()).rejects.toThrow("could not be written back");
  });

  test("a forgotten source is freed, but not while a derived view is left", async () => {
    const own = await privateAccelerator(name);
    const inUse = () => own.stats.bytesAllocated - own.stats.bytesPooled;
    const raw = iota(100);
    const record = () => {
      fill(own.defaultView, arrayView(raw), 1);
      own.defaultView.array(iota(200));
      return own.defaultView.array(iota(10)).section([5]);
    };
    const survivor = record();
    await own.defaultView.wait();
    await collectUntil(() => inUse() === 40);
    expect(inUse()).toBe(40);
    expect([await survivor.get([0]), raw]).toEqual([5, iota(100)]);
  });

  test("work that was forgotten before it was flushed does not hold large inputs for ever", async () => {
    const own = await privateAccelerator(name);
    const record = () => void addNumber(own.createView(), arrayView(i32, [4]), arrayView(new Int32Array(2 ** 18)), 1);
    record();
    const inUse = () => own.stats.bytesAllocated - own.stats.bytesPooled;
    expect(inUse()).toBe(2 ** 20);
    await collectUntil(() => inUse() === 0);
    expect(inUse()).toBe(0);
  });
});
