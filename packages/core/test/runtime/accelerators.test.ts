import { afterEach, describe, expect, test, vi } from "vitest";
import { accelerators } from "#testing/accelerators";
import { addNumber, fill } from "./launches.ts";

/** A copy of the library with nothing open, whose back ends are interpreters that claim to be what a test needs. */
async function library(claims = {}) {
  vi.resetModules();
  const core = await import("../../src/index.ts");
  const internal = await import("../../src/runtime/internal.ts");
  const { openReferenceBackend } = await import("../../src/reference/reference-backend.ts");
  for (const [name, claim] of Object.entries({ cpu: {}, webgpu: { isEmulated: false }, ...claims })) {
    internal.registerBackend(name, async (options) => {
      if (typeof claim === "string") throw new core.UnsupportedFeatureError(claim);
      const backend = await openReferenceBackend(options);
      Object.assign(backend.capabilities, claim);
      return backend;
    });
  }
  return { ...core, ...internal };
}

afterEach(() => vi.unstubAllEnvs());

describe("the default accelerator", () => {
  test.each([
    ["a hardware GPU", { isEmulated: false }, "webgpu"],
    ["cpu when the GPU is software", { isEmulated: true }, "cpu"],
    ["cpu when there is no GPU", "No adapter.", "cpu"],
  ])("is %s", async (_, webgpu, expected) => {
    vi.stubEnv("AMPFLOW_ACCELERATOR", "");
    const { Accelerator } = await library({ webgpu });
    const [first, second] = await Promise.all([Accelerator.get(), Accelerator.get()]);
    expect(first.name).toBe(expected);
    expect(second).toBe(first);
    expect(await Accelerator.get(expected)).toBe(first);
  });

  test("follows AMPFLOW_ACCELERATOR, and never falls back from it", async () => {
    const { Accelerator } = await library({ webgpu: "No adapter." });
    vi.stubEnv("AMPFLOW_ACCELERATOR", "cuda");
    await expect(Accelerator.get()).rejects.toThrow(/AMPFLOW_ACCELERATOR must be one of .* got "cuda"/);
    vi.stubEnv("AMPFLOW_ACCELERATOR", "webgpu");
    await expect(Accelerator.get()).rejects.toThrow("No adapter.");
    vi.stubEnv("AMPFLOW_ACCELERATOR", "reference");
    expect((await Accelerator.get()).name).toBe("reference");
  });

  test("can be set only before it is used, and is opened again after a loss", async () => {
    const { Accelerator } = await library();
    Accelerator.setDefault("reference");
    const first = await Accelerator.get();
    Accelerator.setDefault("reference");
    expect(() => Accelerator.setDefault("cpu")).toThrow("the default is already reference");
    first.dispose();
    expect(await Accelerator.get()).toMatchObject({ name: "reference", isDisposed: false });
  });
});

test("an absent accelerator is left out of getAll, and its reason is known", async () => {
  const { Accelerator, surveyAccelerators } = await library({ webgpu: "No adapter." });
  expect((await Accelerator.getAll()).map(({ name }) => name)).toEqual(["cpu", "reference"]);
  expect((await surveyAccelerators())[0]).toEqual({ name: "webgpu", reason: "No adapter." });
  await expect(Accelerator.get("webgpu")).rejects.toMatchObject({ code: "UNSUPPORTED_FEATURE" });
});

test("properties follow the back end when it finds itself weaker", async () => {
  const { Accelerator, backendOf } = await library();
  const accelerator = await Accelerator.get("cpu");
  backendOf(accelerator).capabilities = { ...backendOf(accelerator).capabilities, caveats: ["No workers."] };
  expect(accelerator.caveats).toEqual(["No workers."]);
});

test("auto selection runs a launch where its arrays live, else where its views are cached, else on the default", async () => {
  const { Accelerator, arrayView, i32, peekSelectedView } = await library({
    cpu: { isDebug: false },
  });
  Accelerator.setDefault("cpu");
  expect(peekSelectedView([])).toBeUndefined();
  const auto = await Accelerator.getAutoSelectionView();
  const [home, cache] = [await Accelerator.get("reference"), await Accelerator.get("webgpu")];
  const launches = () => [auto.accelerator, home, cache].map(({ stats }) => stats.launches);
  expect([auto.isAutoSelection, peekSelectedView([])]).toEqual([true, auto.accelerator.defaultView]);

  const [fresh, cached, array] = [
    arrayView(i32, [4]),
    arrayView(Int32Array.of(1, 2, 3, 4)),
    home.defaultView.array(i32, [4]),
  ];
  const futures = [fill(auto, fresh, 1)];
  expect(launches()).toEqual([1, 0, 0]);
  cached.synchronizeTo(cache.defaultView);
  expect(peekSelectedView([cached])).toBe(cache.defaultView);
  futures.push(addNumber(auto, cached, cached, 1));
  expect(launches()).toEqual([1, 0, 1]);
  futures.push(addNumber(auto, array, cached, 1));
  expect(launches()).toEqual([1, 1, 1]);

  await auto.wait();
  expect(futures.map(({ isReady }) => isReady)).toEqual([true, true, true]);
  expect([...(await array.read())]).toEqual([3, 4, 5, 6]);
  cache.dispose();
  await auto.wait();
});

test.each(accelerators)("%s describes itself, and a private one has its own counters", async (name) => {
  vi.resetModules();
  const { Accelerator, arrayView, i32 } = await import("ampflow");
  const [shared, own] = [await Accelerator.get(name), await Accelerator.create(name, { memoryBudget: 1000 })];
  expect(own).toMatchObject({
    name,
    isDebug: name === "reference",
    supportsDoublePrecision: name !== "webgpu",
    memoryBudget: 1000,
  });
  for (const text of [own.devicePath, own.description]) expect(text).toMatch(/\w/);
  await fill(own.defaultView, arrayView(i32, [4]), 1);
  expect([own.stats.dispatches, shared.stats.dispatches]).toEqual([1, 0]);
  own[Symbol.dispose]();
  expect([own.isDisposed, shared.isDisposed]).toEqual([true, false]);
  shared.dispose();
});
