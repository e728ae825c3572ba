import { contiguousRun } from "@ampflow/core/internal";
import {
  AbortedError,
  AcceleratorViewRemovedError,
  arrayView,
  InvalidArgumentError,
  i32,
  KernelFaultError,
  u8,
} from "ampflow";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { openCpuBackend } from "../src/index.ts";
import { Field } from "../src/launch/record.ts";
import { Tickets } from "../src/pool/tickets.ts";
import { openCpu } from "./open-cpu.ts";

const sharedInts = (queue, length) => queue.array(i32, [length], { cpuAccessType: "readWrite" });

/** Launches a kernel that counts itself in at `gate[0]` and then runs until `gate[1]` is set. */
function launchGated(queue, gate, options?) {
  const waitAtGate = (_, { gate }, amp) => {
    amp.atomicAdd(gate, 0, 1);
    while (amp.atomicOr(gate, 1, 0) === 0) {}
  };
  return queue.parallelForEach([1], { gate }, waitAtGate, options);
}

const reached = (cells) => vi.waitFor(() => expect(Atomics.load(cells, 0)).toBeGreaterThan(0), { timeout: 30_000 });

async function expectWorking(queue) {
  const out = arrayView(i32, [50_000]);
  queue.parallelForEach(out.extent, { out }, ([i], { out }) => {
    for (let rest = i; rest > 0; rest >>= 1) out[i] += rest & 1;
  });
  expect(await out.get([0b1011_0111])).toBe(6);
}

/** One thread in each of `count` chunks waits for the others, so this ends only if they all run at once. */
async function expectRendezvous(queue, count) {
  const arrived = arrayView(i32, [1]);
  queue.parallelForEach([count * 64], { arrived, count }, ([i], { arrived, count }, amp) => {
    if (i % 64 !== 0) return;
    amp.atomicAdd(arrived, 0, 1);
    while (amp.atomicOr(arrived, 0, 0) < count) {}
  });
  expect(await arrived.get([0])).toBe(count);
}

describe("threads", () => {
  test.each([0, -1, 1.5, NaN, 257, "2"])("%o of them are refused", (threads) =>
    expect(openCpuBackend({ threads })).rejects.toThrow(InvalidArgumentError),
  );

  test("a small launch starts none", async () => {
    const { queue, workers } = await openCpu();
    const out = arrayView(i32, [1000]);
    queue.parallelForEach(out.extent, { out }, ([i], { out }) => {
      out[i] = i;
    });
    expect(await out.get([999])).toBe(999);
    await new Promise(setImmediate);
    expect(workers).toEqual([]);
  });

  test("as many as were asked for run at the same time", async () => {
    const { queue, workers, accelerator } = await openCpu(3);
    await expectRendezvous(queue, 3);
    expect([accelerator.threads, workers.length]).toEqual([3, 3]);
  });

  test("an ordinary launch is shared out", async () => {
    const { queue } = await openCpu();
    const order = arrayView(i32, [1_000_000]);
    const clock = arrayView(i32, [1]);
    const expectInterleaved = async () => {
      queue.parallelForEach(order.extent, { order, clock }, ([i], { order, clock }, amp) => {
        order[i] = amp.atomicAdd(clock, 0, 1);
      });
      expect((await order.read()).some((time, i, times) => time < times[i - 1])).toBe(true);
    };
    await vi.waitFor(expectInterleaved, { timeout: 60_000 });
  });

  test("the caller takes its own share of the chunks first, and then all that are left", () => {
    const [tickets, heap, record] = [new Tickets(3, true), new Int32Array(64), 16];
    const takeAll = (chunks) => {
      heap[record + Field.chunks] = chunks;
      tickets.offer(heap, record);
      const taken = [];
      while (tickets.draw()) taken.push(tickets.take(chunks));
      return taken;
    };
    expect([7, 1, 2].map(takeAll)).toEqual([[4, 5, 6, 0, 1, 2, 3], [0], [1, 0]]);
  });

  test.each([
    [4, 2 ** 22 + 20],
    [1, 2 ** 22],
    [4, 2 ** 22 + 1],
  ])("a clear from byte %i, of %i bytes, zeros those and no others", async (offset, length) => {
    const { backend, queue } = await openCpu(2);
    await expectRendezvous(queue, 2);
    const memory = backend.allocate(2 ** 23);
    const bytes = backend.share(memory).fill(7);
    const step = { kind: "clear", memory, runs: [contiguousRun(offset, length)] };
    expect((await backend.submit([step], { timed: false })).failures).toEqual([]);
    const edges = [bytes.indexOf(0), bytes.indexOf(7, offset), bytes.lastIndexOf(0) + 1];
    expect(edges).toEqual([offset, offset + length, offset + length]);
  });

  test("neighbours in one word keep each other's writes", async () => {
    const { queue } = await openCpu(4);
    const half = 400_000;
    const out = arrayView(u8, [2 * half]);
    for (let round = 0; round < 10; round++) {
      queue.parallelForEach([2, 2 * half], { out }, ([parity, i], { out }) => {
        if ((i & 1) === parity) out[i] += 1;
      });
    }
    expect(new Set(await out.read())).toEqual(new Set([10]));
  });

  test("each dispatch of a job sees the whole of the one before", async () => {
    const { queue } = await openCpu(3);
    const n = 200_000;
    let [from, to] = [arrayView(Int32Array.from({ length: n }, (_, i) => i)), arrayView(i32, [n])];
    for (let round = 0; round < 200; round++) {
      queue.parallelForEach([n], { from, to }, ([i], { from, to }) => {
        to[i] = from[from.length - 1 - i] + 1;
      });
      [from, to] = [to, from];
    }
    expect((await from.read()).every((value, i) => value === i + 200)).toBe(true);
  });

  test("timings follow one another within the batch", async () => {
    const { backend, queue } = await openCpu();
    const submit = vi.spyOn(backend, "submit");
    await expectWorking(queue);
    const [step] = submit.mock.calls.flatMap(([steps]) => steps).filter(({ kind }) => kind === "dispatch");
    const before = performance.now();
    const { timings } = await backend.submit([step, step], { timed: true });
    const times = [
      before,
      ...timings.flatMap(({ start, duration }) => [start + 1e-9, start + duration]),
      performance.now(),
    ];
    expect(timings.map((timing) => timing.step)).toEqual([0, 1]);
    expect(times.every((time, n) => time + 1e-6 >= (times[n - 1] ?? 0))).toBe(true);
    expect(timings[1].duration).toBeGreaterThan(0);
  });
});

describe.each([1, 2])("on %i thread(s), a kernel that never ends", (threads) => {
  test("is stopped by its signal, and the rest of its batch runs", async () => {
    const { queue } = await openCpu(threads);
    const [gate, after, controller] = [sharedInts(queue, 2), arrayView(i32, [1]), new AbortController()];
    const cells = gate.data;
    const endless = launchGated(queue, gate, { signal: controller.signal });
    queue.parallelForEach([1], { after }, ([i], { after }) => {
      after[i] = 7;
    });
    queue.flush();
    await reached(cells);
    controller.abort("enough");
    await expect(Promise.resolve(endless)).rejects.toBeInstanceOf(AbortedError);
    expect(await after.get([0])).toBe(7);
    await expectWorking(queue);
  });

  test("is stopped when its loops are counted but vast", async () => {
    const { queue } = await openCpu(threads);
    const out = arrayView(i32, [64]);
    const vast = ([i], { out, n }) => {
      for (let a = 0; a < n; a++) for (let b = 0; b < n; b++) out[i] ^= a + b;
    };
    const launch = queue.parallelForEach([64], { out, n: 2 ** 27 }, vast, { signal: AbortSignal.timeout(300) });
    await expect(Promise.resolve(launch)).rejects.toBeInstanceOf(AbortedError);
    await expectWorking(queue);
  });

  test("is stopped by disposal, which ends the workers", async () => {
    const { queue, accelerator, workers } = await openCpu(threads);
    const gate = sharedInts(queue, 2);
    const cells = gate.data;
    const endless = launchGated(queue, gate);
    queue.flush();
    await reached(cells);
    const exits = workers.map((worker) => new Promise((resolve) => worker.once("exit", resolve)));
    accelerator.dispose();
    await expect(Promise.resolve(endless)).rejects.toBeInstanceOf(AcceleratorViewRemovedError);
    expect(await Promise.all(exits)).toHaveLength(1);
  });
});

describe("a worker that dies", () => {
  test.each([0, 1, 2, 3])("at step %i of a pipeline fails it, keeps host data and is replaced", async (deadly) => {
    const { queue, workers } = await openCpu();
    const input = Int32Array.from({ length: 300_000 }, (_, i) => i);
    const [source, gate] = [arrayView(input), sharedInts(queue, 2)];
    const cells = gate.data;
    const pipeline = (gatedStep) => {
      let from = source;
      for (let step = 0; step < 4; step++) {
        const to = arrayView(i32, source.extent);
        queue.parallelForEach(
          to.extent,
          { from, to, gate, isGated: step === gatedStep },
          ([i], { from, to, gate, isGated }, amp) => {
            if (isGated && i === 1234) {
              amp.atomicAdd(gate, 0, 1);
              while (amp.atomicOr(gate, 1, 0) === 0) {}
            }
            to[i] = from[from.length - 1 - i] + 1;
          },
        );
        from = to;
      }
      return from.get([10]);
    };

    await expectRendezvous(queue, 2);
    const failure = pipeline(deadly).catch((error) => error);
    await reached(cells);
    await workers[deadly % workers.length].terminate();
    expect(await failure).toBeInstanceOf(KernelFaultError);
    expect((await failure).message).toMatch(/worker thread .* died/);

    await gate.write(new Int32Array(2));
    expect(await pipeline(-1)).toBe(14);
    await expectRendezvous(queue, 2);
    expect(input.every((value, i) => value === i)).toBe(true);
  });

  test("while it starts is replaced too", async () => {
    const { queue, accelerator } = await openCpu();
    process.once("worker", (worker) => worker.terminate());
    await expect(expectRendezvous(queue, 2)).rejects.toBeInstanceOf(KernelFaultError);
    await expectRendezvous(queue, 2);
    expect(accelerator.caveats).toEqual([]);
  });

  test("between batches is replaced without a failure", async () => {
    const { queue, workers } = await openCpu();
    await expectRendezvous(queue, 2);
    await Promise.all(workers.map((worker) => worker.terminate()));
    await expectRendezvous(queue, 2);
  });
});

test.each([
  ["throws", () => ({ transferList: [1] })],
  ["fails later", () => ({ workerData: null })],
])("when starting a worker %s, the calling thread does the work and a caveat says why", async (_, sabotage) => {
  const threads = process.getBuiltinModule("node:worker_threads");
  const { Worker } = threads;
  onTestFinished(() => {
    threads.Worker = Worker;
  });
  threads.Worker = class extends Worker {
    constructor(source, options) {
      super(source, { ...options, ...sabotage() });
    }
  };
  const { queue, backend } = await openCpu();
  await expectWorking(queue);
  expect(backend.capabilities).toMatchObject({ threads: 1, caveats: [expect.stringContaining("could not start")] });
});
