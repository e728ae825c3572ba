import fc from "fast-check";
import { afterEach, describe, expect, test, vi } from "vitest";
import { accelerators } from "#testing/accelerators";
import { FusionGroup } from "../../src/passes/fusion/fusion-group.ts";
import { Directory } from "../../src/planner/directory.ts";
import { Arrival } from "../../src/planner/host-memory.ts";
import { privateAccelerator } from "../runtime/observe.ts";
import { programs, runProgram } from "./model.ts";

const seed = Number(process.env.AMPFLOW_FUZZ_SEED ?? 1);
const runs = (usual) => Number(process.env.AMPFLOW_FUZZ_RUNS ?? usual);

/** Three views of one accelerator, and two other accelerators. The first view gets most of the work. */
async function queuesOn(name, { fusion = true, memoryBudget = undefined } = {}) {
  const [first, second, third] = await Promise.all(
    [name, "reference", "reference"].map((each) => privateAccelerator(each, { memoryBudget })),
  );
  const immediate = first.createView({ queuingMode: "immediate" });
  return [first.createView({ fusion }), first.createView({ fusion }), second.defaultView, immediate, third.defaultView];
}

const agreesWithModel = (queues) => fc.asyncProperty(programs, (program) => runProgram(program, queues));

describe.each(accelerators)("random programs on %s give what plain arrays give", (name) => {
  const numRuns = runs(name === "reference" ? 120 : 30);

  test.each([
    ["with fusion", { fusion: true }],
    ["without fusion", { fusion: false }],
    ["with room for three sources", { memoryBudget: 3 * 96 }],
  ])("%s", async (_, options) => {
    const queues = await queuesOn(name, options);
    await fc.assert(agreesWithModel(queues), { seed, numRuns });
    for (const queue of queues) await queue.wait();
    for (const { accelerator } of queues) {
      const { bytesAllocated, bytesPooled } = accelerator.stats;
      expect(bytesAllocated).toBe(bytesPooled);
      expect(bytesAllocated).toBeLessThanOrEqual(accelerator.memoryBudget);
    }
  });
});

describe("the random programs notice", () => {
  afterEach(() => vi.restoreAllMocks());

  async function firstFailure() {
    const queues = await queuesOn("reference");
    const { failed, errorInstance } = await fc.check(agreesWithModel(queues), {
      seed: 1,
      numRuns: 300,
      endOnFailure: true,
    });
    return failed ? errorInstance.message : "no failure";
  }

  test("a write that leaves other copies valid", async () => {
    vi.spyOn(Directory.prototype, "write").mockImplementation(Directory.prototype.share);
    expect(await firstFailure()).toMatch(/every shared copy has the newest value/);
  });

  test("a late download that lands on newer bytes", async () => {
    vi.spyOn(Arrival.prototype, "cancel").mockImplementation(() => {});
    expect(await firstFailure()).toMatch(/newest value|Expected values/);
  });

  test("a fusion rule that lets one thread read what another writes", async () => {
    const { refusal } = FusionGroup.prototype;
    vi.spyOn(FusionGroup.prototype, "refusal").mockImplementation(function (...args) {
      const reason = refusal.apply(this, args);
      return reason?.code === "cross-thread" ? undefined : reason;
    });
    expect(await firstFailure()).toMatch(/newest value|Expected values|race/);
  });
});
