import { Accelerator, arrayView, f32, InvalidArgumentError } from "ampflow";
import { readTrace, record } from "ampflow/devtools";
import { describe, expect, test, vi } from "vitest";
import { accelerators } from "#testing/accelerators";
import { totalsOf } from "../../src/analysis/totals.ts";
import { double, pingPong, pipeline, ramp, traceOf } from "../programs.ts";

const named = (trace, label) => trace.commands.find((command) => command.label === label);

describe.each(accelerators)("on %s", (accelerator) => {
  test("a trace agrees with the accelerator's counters, and survives JSON", async () => {
    const device = await Accelerator.get(accelerator);
    const before = device.stats;
    const trace = await traceOf(pipeline, { accelerator });
    const totals = totalsOf(trace);
    for (const [counter, total] of Object.entries(totals)) expect(total).toBe(device.stats[counter] - before[counter]);
    expect(totals).toMatchObject({ launches: 4, dispatches: 2, bytesUploaded: 4096, bytesDownloaded: 2048 });
    expect(readTrace(JSON.stringify(trace))).toStrictEqual(trace);
  });

  test("it gives the reason for every decision", async () => {
    const trace = await traceOf(pipeline, { accelerator });
    const causes = trace.commands.flatMap(({ transfer }) => transfer?.reason.code ?? []);
    expect(causes).toEqual(["kernel-reads", "host-reads"]);
    expect(trace.fusions).toMatchObject([{ commands: [named(trace, "scale").id, named(trace, "raise").id] }]);
    expect(named(trace, "mirror").notFused).toMatchObject([{ reason: { code: "cross-thread" } }]);
    expect(named(trace, "wasted").pruned.code).toBe("disposed");
    expect(named(trace, "scale").callSite).toMatch(/^packages.devtools.test.programs\.ts:\d+:\d+$/);
  });

  test("stop submits pending work and waits for it", async () => {
    const launch = (queue) => void double(queue, arrayView(ramp(8)), arrayView(ramp(8)));
    const { batches } = await traceOf(launch, { accelerator });
    expect(batches).toHaveLength(1);
    expect(batches[0].end).toBeGreaterThan(batches[0].start);
  });
});

test("a trace holds neither array contents nor captured numbers", async () => {
  const trace = await traceOf(async (queue) => {
    const secrets = arrayView(new Int32Array(8).fill(918273645));
    queue.parallelForEach([8], { secrets, key: 546372819 }, ([i], { secrets, key }) => {
      secrets[i] ^= key;
    });
    await secrets.read();
  });
  expect(JSON.stringify(trace)).not.toMatch(new RegExp(`918273645|546372819|${918273645 ^ 546372819}`));
});

test.each([4096, 20_000])("a trace stays within %i bytes, and counts what it drops", async (maxBytes) => {
  const program = (queue) => pingPong(queue, 200, () => "größe ✓".repeat(9));
  const [whole, bounded] = [await traceOf(program), await traceOf(program, { maxBytes })];
  const json = JSON.stringify(bounded);
  expect(whole.truncated).toBeUndefined();
  expect(Buffer.byteLength(json)).toBeLessThanOrEqual(maxBytes);
  expect(Buffer.byteLength(json)).toBeGreaterThan(maxBytes - 1200);
  expect(bounded.commands.length + bounded.truncated.droppedCommands).toBe(whole.commands.length);
  expect(readTrace(json)).toStrictEqual(bounded);
});

test("a failure is recorded, and stop leaves it for the program's own wait", async () => {
  const queue = (await Accelerator.get("reference")).createView();
  const recorder = record(queue);
  const cells = arrayView(f32, [4]);
  queue.parallelForEach([5], { cells }, function overrun([i], { cells }) {
    cells[i] = 1;
  });
  expect(named(await recorder.stop(), "overrun").failed.code).toBe("KERNEL_FAULT");
  await expect(queue.wait()).rejects.toMatchObject({ code: "KERNEL_FAULT" });
});

test("without a view, every accelerator is recorded", async () => {
  const recorder = record(undefined, { title: "both" });
  for (const name of ["cpu", "reference"]) await pipeline((await Accelerator.get(name)).defaultView);
  expect(await recorder.stop()).toMatchObject({
    title: "both",
    accelerators: [{ name: "cpu" }, { name: "reference" }],
  });
});

test("a snapshot does not change as the recording goes on", async () => {
  const queue = (await Accelerator.get("cpu")).createView();
  const recorder = record(queue);
  const unused = arrayView(f32, [8]);
  double(queue, arrayView(ramp(8)), unused);
  const snapshot = recorder.snapshot();
  const saved = JSON.stringify(snapshot);
  unused.dispose();
  expect(named(await recorder.stop(), "double").pruned).toBeDefined();
  expect(JSON.stringify(snapshot)).toBe(saved);
});

test.each(["stop", Symbol.dispose])("after %s, the runtime collects nothing", async (end) => {
  const queue = (await Accelerator.get("cpu")).createView();
  const recorder = record(queue);
  const errors = vi.spyOn(globalThis, "Error");
  try {
    await pipeline(queue);
    const stacksTaken = errors.mock.calls.length;
    const count = recorder.snapshot().commands.length;
    expect(stacksTaken).toBeGreaterThanOrEqual(count);
    await recorder[end]();
    await pipeline(queue);
    expect(errors).toHaveBeenCalledTimes(stacksTaken);
    expect((await recorder.stop()).commands).toHaveLength(count);
  } finally {
    errors.mockRestore();
  }
});

test("stop settles when the accelerator is disposed of under it", async () => {
  const accelerator = await Accelerator.get("cpu");
  const recorder = record(accelerator.defaultView);
  double(accelerator.defaultView, arrayView(ramp(8)), arrayView(ramp(8)));
  const stopped = recorder.stop();
  await accelerator.dispose();
  expect(named(await stopped, "double")).toBeDefined();
});

test.each([
  [[{}], /takes an accelerator view.*an object/],
  [[null], /takes an accelerator view.*null/],
  [[undefined, 5], /options of record must be an object/],
  [[undefined, { maxBytes: Infinity }], /maxBytes must be a whole number from 4096 to 134217728, but is Infinity/],
  [[undefined, { title: 3 }], /title must be a string/],
])("record(...%j) is refused", (args, message) => {
  expect(() => record(...args)).toThrow(InvalidArgumentError);
  expect(() => record(...args)).toThrow(message);
});
