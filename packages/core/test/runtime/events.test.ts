import { allEvents } from "@ampflow/core/internal";
import { arrayView, i32 } from "ampflow";
import { expect, onTestFinished, test, vi } from "vitest";
import { addNumber, fill, overrun } from "./launches.ts";
import { iota, listenTo, privateAccelerator } from "./observe.ts";

const openQueue = async () => (await privateAccelerator("reference")).defaultView;

test("events tell the story of a program, as plain data", async () => {
  const queue = await openQueue();
  const events = listenTo(queue);
  const [a, out] = [arrayView(iota(4)), arrayView(i32, [4])];
  addNumber(queue, out, a, 1);
  fill(queue, a, 0, { label: "reset" });
  await out.read();

  const [upload, first, second, download] = events("record");
  expect(upload).toMatchObject({
    inserted: true,
    transfer: { from: "host", bytes: 16, reason: { code: "kernel-reads" } },
  });
  expect(first).toMatchObject({
    kind: "parallelForEach",
    reads: [{ bytes: 16, ranges: [[0, 16]] }],
    launch: { extent: [4] },
  });
  expect(first.callSite).toMatch(/launches\.ts:\d+:\d+$/);
  expect(second).toMatchObject({ label: "reset", dependsOn: [first.command] });
  expect(download).toMatchObject({
    dependsOn: [first.command],
    transfer: { to: "host", reason: { code: "host-reads" } },
  });
  expect(download.callSite).toMatch(/events\.test\.ts:\d+:\d+$/);
  expect(
    events("source")
      .map(({ label }) => label)
      .sort(),
  ).toEqual(["a", "out"]);
  expect(events("fuse")).toMatchObject([{ commands: [first.command, second.command] }]);
  expect(events("transfer").map(({ direction }) => direction)).toEqual(["upload", "download"]);
  expect(events("submit")).toMatchObject([{ trigger: "await", steps: [{ kind: "dispatch" }, { kind: "download" }] }]);
  expect(events("complete")[0].timings).toHaveLength(2);
  expect(structuredClone(events())).toEqual(events());
});

test("a listener that joins late is still told what everything is, once", async () => {
  const queue = await openQueue();
  const early = listenTo(queue);
  const out = arrayView(i32, [4]);
  await fill(queue, out, 1);
  const late = listenTo(queue);
  await fill(queue, out, 2);
  await fill(queue, out, 3);
  for (const type of ["view", "source", "kernel", "program"])
    expect([early(type).length, late(type).length]).toEqual([1, 1]);
  expect([early("compile").length, late("compile").length]).toEqual([1, 0]);
});

test("a failure is reported before its future settles, and the stream ends with the accelerator", async () => {
  const queue = await openQueue();
  const events = listenTo(queue);
  const complete = vi.fn();
  queue.events.subscribe({ complete });
  await expect(overrun(queue, arrayView(i32, [4]))).rejects.toThrow();
  expect(events("fail")).toMatchObject([{ reason: { code: "KERNEL_FAULT" } }]);

  fill(queue, arrayView(i32, [4]), 1);
  queue.flush();
  queue.accelerator.dispose();
  expect(events("complete").map(({ batch }) => batch)).toEqual(events("submit").map(({ batch }) => batch));
  expect(complete).toHaveBeenCalledOnce();
});

test("the shared stream carries accelerators that open later", async () => {
  const events = listenTo({ events: allEvents });
  const queue = await openQueue();
  await fill(queue, arrayView(i32, [4]), 1);
  expect(events("view")).toMatchObject([{ accelerator: queue.accelerator.id, acceleratorName: "reference" }]);
});

test("nothing is stamped while nobody listens", async () => {
  const queue = await openQueue();
  const out = arrayView(i32, [4]);
  await fill(queue, out, 1);
  const clock = vi.spyOn(performance, "now");
  onTestFinished(() => clock.mockRestore());
  addNumber(queue, out, arrayView(iota(4)), 1);
  expect(clock).not.toHaveBeenCalled();
  listenTo(queue);
  addNumber(queue, out, out, 1);
  expect(clock).toHaveBeenCalled();
});
