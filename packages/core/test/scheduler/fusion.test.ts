import { Accelerator, arrayView, copy, extent, i32 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators, fastAccelerators } from "#testing/accelerators";
import { add, addNumber, fill, reverse } from "../runtime/launches.ts";
import { costOf, iota, listenTo, privateAccelerator } from "../runtime/observe.ts";

const empty = (length = 8) => arrayView(i32, [length]);

/** Adds 1 to `input` `length` times, through temporaries that are disposed of before the flush. */
function chain(queue, input, length) {
  let current = input;
  for (let link = 0; link < length; link++) {
    const next = empty(input.extent[0]);
    addNumber(queue, next, current, 1);
    if (current !== input) current.dispose();
    current = next;
  }
  return current;
}

describe.each(accelerators)("fusion on %s", async (name) => {
  const accelerator = await Accelerator.get(name);
  const queue = accelerator.defaultView;

  test("eight same-index kernels make one dispatch and one submission", async () => {
    const a = arrayView(iota(8));
    const cost = await costOf(accelerator, async () => {
      for (let k = 1; k <= 8; k++) addNumber(queue, a, a, k);
      expect(await a.read()).toEqual(iota(8).map((x) => x + 36));
    });
    expect(cost).toMatchObject({ launches: 8, dispatches: 1, submits: 1 });
  });

  test("a thousand launches with a changing number compile a few times", async () => {
    const a = empty();
    const cost = await costOf(accelerator, async () => {
      for (let k = 1; k <= 1000; k++) addNumber(queue, a, a, k);
      expect(await a.get([7])).toBe(500_500);
    });
    expect(cost.compiles).toBeLessThanOrEqual(4);
    expect(cost.submits).toBe(1);
  });

  test("independent neighbours share a dispatch", async () => {
    const [a, b] = [empty(), empty()];
    fill(queue, a, 1);
    fill(queue, b, 2);
    expect(await costOf(accelerator, () => queue.wait())).toMatchObject({ dispatches: 1 });
    expect([await a.get([0]), await b.get([0])]).toEqual([1, 2]);
  });

  test("a consumer joins its producer past unrelated launches, copies and uploads", async () => {
    const [produced, consumed, late] = [empty(), empty(), arrayView(iota(8))];
    addNumber(queue, empty(3), late.section([0], [3]), 0);
    fill(queue, produced, 1);
    const others = [4, 5, 6, 7, 9].map(empty);
    for (const other of others) fill(queue, other, 2);
    copy(others[0], empty(4));
    late.write(new Int32Array(8).fill(10));
    add(queue, consumed, produced, late);
    expect(await costOf(accelerator, () => queue.wait())).toMatchObject({ dispatches: 7, submits: 1 });
    expect(await consumed.read()).toEqual(new Int32Array(8).fill(11));
  });

  test("a consumer of another thread's value is not fused, and the reason is given", async () => {
    const events = listenTo(queue);
    const neighbours = [
      (t, out) =>
        queue.parallelForEach([8], { t, out }, ([i], { t, out }) => {
          out[i] = t[i + 1];
        }),
      (t, out) => addNumber(queue, out, t.section([1], [8]), 0),
    ];
    for (const readNext of neighbours) {
      const [t, out] = [arrayView(new Int32Array(9).fill(-1)), empty()];
      queue.parallelForEach([8], { t }, ([i], { t }) => {
        t[i] = 10 * i;
      });
      readNext(t, out);
      expect([...(await out.read())]).toEqual([10, 20, 30, 40, 50, 60, 70, -1]);
    }
    expect(events("refuseFusion").map(({ reason }) => reason.code)).toEqual(["cross-thread", "cross-thread"]);
  });

  test("an early return leaves only its own kernel", async () => {
    const [evens, every] = [empty(), empty()];
    const cost = await costOf(accelerator, async () => {
      queue.parallelForEach([8], { evens }, ([i], { evens }) => {
        if (i % 2 === 1) return;
        evens[i] = 5;
      });
      addNumber(queue, every, evens, 1);
      expect([...(await every.read())]).toEqual([6, 1, 6, 1, 6, 1, 6, 1]);
    });
    expect(cost.dispatches).toBe(1);
  });

  test("a temporary that something between its producer and its consumer reads is stored", async () => {
    const [t, reversed, out] = [empty(), empty(), empty()];
    addNumber(queue, t, arrayView(iota(8)), 1);
    reverse(queue, reversed, t);
    addNumber(queue, out, t, 1);
    t.dispose();
    expect(await reversed.read()).toEqual(iota(8).map((x) => 8 - x));
    expect(await out.read()).toEqual(iota(8).map((x) => x + 2));
  });

  test("twenty arrays are summed within the binding limit", async () => {
    const total = empty();
    const cost = await costOf(accelerator, async () => {
      for (let k = 1; k <= 20; k++) add(queue, total, total, queue.array(new Int32Array(8).fill(k)));
      expect(await total.read()).toEqual(new Int32Array(8).fill(210));
    });
    expect(cost.dispatches).toBeGreaterThanOrEqual(Math.ceil(20 / (accelerator.limits.maxBindings - 1)));
    expect(cost.dispatches).toBeLessThanOrEqual(4);
  });

  test.each([
    ["disabled", { fusion: false }, (on, a) => addNumber(on, a, a, 1)],
    ["different-domain", {}, (on) => fill(on, empty(3), 1)],
    ["abort-signal", {}, (on) => fill(on, empty(), 1, { signal: new AbortController().signal })],
    [
      "tiled",
      {},
      (on, a) =>
        on.parallelForEach(extent(8).tile(4), { a }, ({ global: [i] }, { a }) => {
          a[i] += 1;
        }),
    ],
    [
      "dependency-between",
      {},
      (on, a) => {
        const b = empty();
        copy(a, b);
        addNumber(on, b, b, 1);
      },
    ],
  ])("a refusal says %s", async (code, options, second) => {
    const view = accelerator.createView(options);
    const events = listenTo(view);
    const a = empty();
    fill(view, a, 1);
    second(view, a);
    await view.wait();
    const [first, last] = events("record").filter(({ kind }) => kind === "parallelForEach");
    expect(events("refuseFusion")).toMatchObject([{ earlier: first.command, command: last.command, reason: { code } }]);
  });
});

describe.each(fastAccelerators)("dead intermediates on %s", (name) => {
  test.each([8, 20])("%i kernels through disposed temporaries make one dispatch and allocate none", async (length) => {
    const accelerator = await privateAccelerator(name, { defaultLimits: true });
    const events = listenTo(accelerator.defaultView);
    const out = chain(accelerator.defaultView, arrayView(iota(1000)), length);
    expect(await out.read()).toEqual(iota(1000).map((x) => x + length));
    expect(accelerator.stats).toMatchObject({ dispatches: 1, submits: 1, bytesAllocated: 8000 });
    expect(events("fuse")[0].elided).toHaveLength(length - 1);
  });

  test("without fusion, the temporaries take turns in the same memory", async () => {
    const accelerator = await privateAccelerator(name);
    const out = chain(accelerator.createView({ fusion: false }), arrayView(iota(1000)), 8);
    expect(await out.read()).toEqual(iota(1000).map((x) => x + 8));
    expect(accelerator.stats).toMatchObject({ dispatches: 8, submits: 1, bytesAllocated: 12_000 });
  });
});
