import { ir } from "@ampflow/core/internal";
import { expect, onTestFinished, test, vi } from "vitest";
import { MAX_INSTANCES } from "../src/pool/worker-source.ts";
import { IrLaunch } from "./ir-launch.ts";
import { openCpu } from "./open-cpu.ts";

/** Counts up to `limit` in a loop with no known bound, which sends it to a worker. */
function counting(limit: number) {
  const launch = new IrLaunch([1]);
  const out = launch.array("i32", [1]);
  launch.block.loop("count", (label) => {
    launch.block.if(ir.ge(out.get([0]), limit), () => launch.block.break(label));
    out.set([0], ir.add(out.get([0]), 1));
  });
  return launch;
}

test("a worker compiles a module again after it has forgotten it", async () => {
  const { backend } = await openCpu(1);
  const first = counting(1000);
  const { program } = first.prepare(backend);
  const runFirst = async () => (await first.run(backend, { ...first.prepare(backend), program }))[0][0];

  expect(await runFirst()).toBe(1000);
  for (let limit = 1; limit <= MAX_INSTANCES + 1; limit++)
    expect((await counting(limit).run(backend))[0][0]).toBe(limit);
  expect(await runFirst()).toBe(1000);
});

test("a module is collected with its program", async () => {
  const { backend, programs } = await openCpu(1);
  const entries = [];
  const { Instance } = WebAssembly;
  onTestFinished(() => {
    WebAssembly.Instance = Instance;
  });
  WebAssembly.Instance = new Proxy(Instance, {
    construct(_, args) {
      const instance = new Instance(...args);
      entries.push(new WeakRef(instance.exports.run));
      return instance;
    },
  });

  for (const limit of [1, 2, 3]) await counting(limit).run(backend);
  programs.length = 0;
  await vi.waitFor(() => {
    gc();
    expect(entries.map((entry) => entry.deref() === undefined)).toEqual([true, true, true]);
  }, 10_000);
});

test("a module that the engine will not compile at once is compiled in the background", async () => {
  const { backend } = await openCpu(1);
  const refuse = vi.spyOn(WebAssembly, "Module").mockImplementation(
    class {
      constructor() {
        throw new RangeError("WebAssembly.Compile is disallowed on the main thread");
      }
    },
  );
  onTestFinished(() => refuse.mockRestore());
  const launch = new IrLaunch([3]);
  launch.array("i32", [3]).set([ir.coordinate("global", 0)], 7);
  expect(await launch.run(backend)).toEqual([Int32Array.of(7, 7, 7)]);
  expect(refuse).toHaveBeenCalledOnce();
});
