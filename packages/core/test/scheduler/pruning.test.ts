import { Accelerator, arrayView, copy, i32 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { addNumber, fill, reverse } from "../runtime/launches.ts";
import { costOf, iota, listenTo } from "../runtime/observe.ts";

const empty = () => arrayView(i32, [8]);

describe.each(accelerators)("pruning on %s", async (name) => {
  const accelerator = await Accelerator.get(name);
  const queue = accelerator.createView({ fusion: false });

  test.each([
    ["discarded", (out) => out.discardData()],
    ["disposed", (out) => out.dispose()],
    ["overwritten", (out) => out.write(iota(8))],
  ])("a kernel whose output is %s is not dispatched, and its future resolves", async (code, lose) => {
    const events = listenTo(queue);
    const out = empty();
    const future = fill(queue, out, 1);
    lose(out);
    expect(await costOf(accelerator, () => future)).toMatchObject({ dispatches: 0, submits: 0, bytesAllocated: 0 });
    expect(events("prune")).toMatchObject([{ reason: { code } }]);
  });

  test("a whole chain goes when its end is not wanted", async () => {
    const [a, b, c] = [empty(), empty(), empty()];
    fill(queue, a, 1);
    copy(a, b);
    reverse(queue, c, b);
    for (const view of [a, b, c]) view.dispose();
    expect(await costOf(accelerator, () => queue.wait())).toMatchObject({ submits: 0 });
  });

  test("a kernel is kept while any byte of its output can be seen", async () => {
    const a = empty();
    fill(queue, a, 1);
    fill(queue, a, 2);
    fill(queue, a.section([1]), 3);
    expect(await costOf(accelerator, () => queue.wait())).toMatchObject({ dispatches: 2 });
    expect([...(await a.read())]).toEqual([2, 3, 3, 3, 3, 3, 3, 3]);
  });

  test("an upload that the planner counts on outlives the kernel that asked for it", async () => {
    const [input, first, second, out] = [arrayView(new Int32Array(8)), empty(), empty(), empty()];
    addNumber(queue, first, input, 0);
    input.write(iota(8));
    addNumber(queue, second, input, 0);
    first.dispose();
    second.dispose();
    await queue.wait();
    const cost = await costOf(accelerator, () => addNumber(queue, out, input, 1));
    expect(cost.bytesUploaded).toBe(0);
    expect(await out.read()).toEqual(iota(8).map((x) => x + 1));
  });

  test("order passes through a pruned command", async () => {
    const fused = accelerator.createView();
    const [a, seen, slow] = [arrayView(iota(8)), empty(), empty()];
    fill(fused, slow, 0);
    reverse(fused, empty(), slow);
    copy(slow, seen);
    reverse(fused, seen, a);
    fill(fused, a, 1);
    fill(fused, a, 2);
    expect(await seen.read()).toEqual(iota(8).reverse());
    expect(await a.read()).toEqual(new Int32Array(8).fill(2));
  });
});
