// Faults are injected into the real back ends, at each call that a sample pipeline makes.

import { acceleratorOver, backendOf } from "@ampflow/core/internal";
import {
  AbortedError,
  Accelerator,
  AcceleratorViewRemovedError,
  AmpError,
  arrayView,
  copy,
  getGpuDevice,
  i32,
  KernelFaultError,
  OutOfMemoryError,
} from "ampflow";
import { describe, expect, test, vi } from "vitest";
import { accelerators } from "#testing/accelerators";
import { add, addNumber, fill, overrun, reverse } from "./launches.ts";
import { costOf, iota, privateAccelerator } from "./observe.ts";

const all = (value) => new Int32Array(8).fill(value);

/** An accelerator over a real back end. `intercept(method, callReal, lose)` decides what each call does. */
async function intercepted(name, intercept) {
  const real = backendOf(await Accelerator.get(name));
  const live = new Map();
  let lose;
  const through =
    (method) =>
    (...args) =>
      intercept(method, () => real[method](...args), lose);
  const backend = {
    capabilities: real.capabilities,
    lost: new Promise((resolve) => {
      lose = resolve;
    }),
    allocate(...args) {
      const memory = through("allocate")(...args);
      live.set(memory, args[0]);
      return memory;
    },
    free(memory) {
      expect(live.delete(memory)).toBe(true);
      real.free(memory);
    },
    write: through("write"),
    compile: through("compile"),
    submit: through("submit"),
    dispose() {
      for (const memory of live.keys()) backend.free(memory);
    },
  };
  return { accelerator: acceleratorOver(backend, name), live };
}

/** Each strikes at the nth call of its methods. One without an `error` must be survived. */
const faults = {
  "device loss": {
    methods: ["allocate", "write", "compile", "submit"],
    error: AcceleratorViewRemovedError,
    strike(method, callReal, lose) {
      lose(new AcceleratorViewRemovedError("Injected."));
      return method === "submit" ? new Promise(() => {}) : callReal();
    },
  },
  "one refused allocation": { methods: ["allocate"], error: undefined, strike: raise(OutOfMemoryError) },
  "allocations refused from then on": {
    methods: ["allocate"],
    error: OutOfMemoryError,
    isLasting: true,
    strike: raise(OutOfMemoryError),
  },
  "an allocation that fails its batch": {
    methods: ["submit"],
    error: OutOfMemoryError,
    strike: () => Promise.reject(new OutOfMemoryError("Injected.")),
  },
  "a failed write": { methods: ["write"], error: undefined, strike: raise(KernelFaultError) },
  "a failed compile": { methods: ["compile"], error: KernelFaultError, strike: raise(TypeError) },
  "a submission that throws": { methods: ["submit"], error: KernelFaultError, strike: raise(TypeError) },
  "a submission that rejects": {
    methods: ["submit"],
    error: KernelFaultError,
    strike: () => Promise.reject(new KernelFaultError("Injected.")),
  },
};

function raise(Type) {
  return () => {
    throw new Type("Injected.");
  };
}

/** Uploads, fuses, copies, visits another accelerator and reads, over several batches. Returns what it made. */
async function pipeline(queue, other, input, observe) {
  const views = [];
  const keep = (view) => views[views.push(view) - 1];
  try {
    const weights = keep(queue.array(all(10)));
    const [t, u, v] = [keep(arrayView(i32, [8])), keep(arrayView(new Int32Array(8))), keep(arrayView(i32, [8]))];
    add(queue, t, input, weights);
    addNumber(queue, t, t, 1);
    reverse(queue, u, t);
    queue.flush();
    observe(
      u.read(),
      iota(8).map((x) => 18 - x),
    );
    weights.write(all(20));
    addNumber(other, v, u, 100);
    add(queue, v, v, weights);
    await observe(
      v.read(),
      iota(8).map((x) => 138 - x),
    );
    copy(v.section([0], [4]), v.section([2], [4]));
    const out = new Int32Array(8);
    await observe(
      copy(v, out).then(() => out),
      Int32Array.of(138, 137, 138, 137, 136, 135, 132, 131),
    );
    await observe(weights.read(), all(20));
  } catch (error) {
    observe(Promise.reject(error));
  }
  await Promise.allSettled([...views.map((view) => view.dispose()), queue.wait(), other.wait()]);
}

describe.each(accelerators)("faults on %s", (name) => {
  test.each(Object.keys(faults))("%s, at any step, gives the right answer or a typed error", async (kind) => {
    const { methods, error, isLasting, strike } = faults[kind];
    const other = (await privateAccelerator("reference")).defaultView;
    let rejections = 0;
    for (let target = 1, hasStruck = true; hasStruck; target++) {
      let calls = 0;
      let isArmed = true;
      const { accelerator, live } = await intercepted(name, (method, callReal, lose) => {
        if (!isArmed || !methods.includes(method)) return callReal();
        return ++calls === target || (isLasting && calls > target) ? strike(method, callReal, lose) : callReal();
      });
      const raw = iota(8);
      const input = arrayView(raw);
      const run = async (queue) => {
        const outcomes = [];
        await pipeline(queue, other, input, (promise, expected) => {
          outcomes.push(
            promise.then(
              (actual) => ({ actual, expected }),
              (reason) => ({ reason }),
            ),
          );
          return outcomes.at(-1);
        });
        const settled = await Promise.all(outcomes);
        for (const { actual, expected } of settled) expect(actual).toEqual(expected);
        return settled.flatMap(({ reason }) => reason ?? []);
      };

      const reasons = await run(accelerator.defaultView);
      hasStruck = calls >= target;
      isArmed = false;
      rejections += reasons.length;
      for (const reason of reasons) expect(reason).toBeInstanceOf(error);
      expect(raw).toEqual(iota(8));

      const working = accelerator.isDisposed ? await Accelerator.get(name) : accelerator;
      expect(await run(working.defaultView)).toEqual([]);
      await input.dispose();
      expect(accelerator.stats.bytesAllocated).toBe(accelerator.stats.bytesPooled);
      expect([...live.values()].reduce((total, bytes) => total + bytes, 0)).toBe(accelerator.stats.bytesPooled);
      accelerator.dispose();
    }
    expect(rejections > 0).toBe(error !== undefined);
  });

  test("a failed submission spoils its outputs until they are overwritten, and nothing else", async () => {
    const accelerator = await privateAccelerator(name);
    const queue = accelerator.defaultView;
    const [input, earlier, out, derived] = [
      queue.array(all(1)),
      arrayView(i32, [8]),
      arrayView(all(7)),
      arrayView(i32, [8]),
    ];
    await fill(queue, earlier, 5);
    const failure = new KernelFaultError("Injected.");
    vi.spyOn(backendOf(accelerator), "submit").mockRejectedValueOnce(failure);

    await expect(addNumber(queue, out, input, 1)).rejects.toBe(failure);
    await expect(out.read()).rejects.toBe(failure);
    await expect(out.synchronize()).rejects.toBe(failure);
    await expect(addNumber(queue, derived, out, 1)).rejects.toBe(failure);
    await expect(copy(derived, new Int32Array(8))).rejects.toBe(failure);
    await expect(queue.wait()).rejects.toBe(failure);
    await queue.wait();
    expect([await input.read(), await earlier.read()]).toEqual([all(1), all(5)]);

    fill(queue, out.section([0], [4]), 3);
    expect(await out.get([3])).toBe(3);
    await expect(out.get([4])).rejects.toBe(failure);
    out.section([4]).refresh();
    expect([...(await out.read())]).toEqual([3, 3, 3, 3, 7, 7, 7, 7]);
  });

  test("a read whose download failed can be tried again", async () => {
    const accelerator = await privateAccelerator(name);
    const view = arrayView(all(0));
    await fill(accelerator.defaultView, view, 4);
    vi.spyOn(backendOf(accelerator), "submit").mockRejectedValueOnce(new KernelFaultError("Injected."));
    await expect(view.read()).rejects.toThrow("Injected.");
    expect(await view.read()).toEqual(all(4));
  });

  test("disposing of the accelerator rejects a pending read, and host data works on the next one", async () => {
    const accelerator = await Accelerator.get(name);
    const queue = accelerator.defaultView;
    const [input, out, array] = [arrayView(iota(8)), arrayView(i32, [8]), queue.array(all(1))];
    const ignored = addNumber(queue, out, input, 1);
    const read = out.read();
    queue.flush();
    const unflushed = fill(queue, array, 2);
    accelerator.dispose();

    for (const failed of [read, unflushed, array.read(), out.read(), queue.wait()].map((each) =>
      Promise.resolve(each).catch((error) => error),
    )) {
      expect(await failed).toBeInstanceOf(AcceleratorViewRemovedError);
    }
    expect([ignored.isReady, accelerator.isDisposed, accelerator.stats.bytesAllocated]).toEqual([true, true, 0]);
    for (const use of [
      () => fill(queue, out, 1),
      () => queue.array(all(1)),
      () => array.write(all(1)),
      () => accelerator.createView(),
    ]) {
      expect(use).toThrow(AcceleratorViewRemovedError);
    }
    addNumber((await Accelerator.get(name)).defaultView, out, input, 2);
    expect(await out.read()).toEqual(iota(8).map((x) => x + 2));
  });

  test.runIf(name === "webgpu")("destroying the device rejects a pending read", async () => {
    const queue = (await privateAccelerator(name)).defaultView;
    const [input, out] = [arrayView(iota(8)), arrayView(i32, [8])];
    addNumber(queue, out, input, 1);
    const read = out.read();
    queue.flush();
    getGpuDevice(queue).destroy();
    await expect(read).rejects.toThrow(AcceleratorViewRemovedError);
    addNumber((await Accelerator.get(name)).defaultView, out, input, 2);
    expect(await out.read()).toEqual(iota(8).map((x) => x + 2));
  });

  test("an abort signal stops its launch and what depends on it, and nothing else", async () => {
    const accelerator = await Accelerator.get(name);
    const queue = accelerator.createView();
    const [stopped, dependent, bystander] = [arrayView(i32, [8]), arrayView(i32, [8]), arrayView(i32, [8])];
    const controller = new AbortController();
    const future = fill(queue, stopped, 1, { signal: controller.signal });
    addNumber(queue, dependent, stopped, 1);
    fill(queue, bystander, 3);
    controller.abort("enough");

    await expect(future).rejects.toMatchObject({ code: "ABORTED", cause: "enough" });
    await expect(dependent.read()).rejects.toThrow(AbortedError);
    expect(await bystander.read()).toEqual(all(3));
    expect(() => fill(queue, stopped, 1, { signal: controller.signal })).toThrow(AbortedError);
  });
});

describe("a fault that reference finds", () => {
  test("in one member of a fused dispatch fails that member and its dependants only", async () => {
    const accelerator = await privateAccelerator("reference");
    const queue = accelerator.defaultView;
    const [before, bad, dependent, after] = [0, 1, 2, 3].map(() => arrayView(i32, [8]));
    const futures = [
      fill(queue, before, 1),
      queue.parallelForEach([8], { bad, before, short: arrayView(iota(4)) }, ([i], { bad, before, short }) => {
        bad[i] = before[i] + short[i];
      }),
      addNumber(queue, dependent, bad, 1),
      addNumber(queue, after, before, 1),
    ];
    const cost = await costOf(accelerator, async () => {
      const statuses = (await Promise.allSettled(futures)).map(({ status }) => status);
      expect(statuses).toEqual(["fulfilled", "rejected", "rejected", "fulfilled"]);
    });
    expect(cost.dispatches).toBe(1);
    await expect(dependent.read()).rejects.toThrow(KernelFaultError);
    expect(await after.read()).toEqual(all(2));
  });

  test("leaves other views alone, and markers report only what came before them", async () => {
    const accelerator = await privateAccelerator("reference");
    const [troubled, calm] = [accelerator.createView(), accelerator.createView()];
    const [good, bad, other] = [0, 1, 2].map(() => arrayView(i32, [8]));
    fill(troubled, good, 1);
    const early = troubled.createMarker();
    overrun(troubled, bad);
    const late = troubled.createMarker();
    fill(calm, other, 2);
    troubled.flush();

    await calm.wait();
    await early;
    await expect(late).rejects.toThrow(AmpError);
    await expect(troubled.wait()).rejects.toThrow(KernelFaultError);
    await troubled.createMarker();
  });

  test("reaches another accelerator that needs the data, and a disposal that should write it back", async () => {
    const [first, second] = await Promise.all([privateAccelerator("reference"), privateAccelerator("reference")]);
    const raw = all(7);
    const [bad, out] = [arrayView(raw), arrayView(i32, [8])];
    overrun(first.defaultView, bad);
    addNumber(second.defaultView, out, bad, 1);
    await expect(out.read()).rejects.toThrow(KernelFaultError);
    await expect(bad.dispose()).rejects.toThrow(KernelFaultError);
    expect(raw).toEqual(all(7));
  });
});
