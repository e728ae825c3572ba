import { backendOf } from "@ampflow/core/internal";
import { KernelFaultError, OutOfMemoryError } from "ampflow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { agreesWithModel, queuesOn } from "./model.ts";

const seed = Number(process.env.AMPFLOW_FUZZ_SEED ?? 1);
const runs = (usual) => Number(process.env.AMPFLOW_FUZZ_RUNS ?? usual);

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

test.each([undefined, 3 * 96])(
  "random programs with random faults and a budget of %s never give a wrong value",
  async (memoryBudget) => {
    const queues = await queuesOn("reference", { memoryBudget });
    const dice = fc.sample(fc.noBias(fc.nat(15)), { seed, numRuns: 997 });
    let rolls = 0;
    const roll = () => dice[rolls++ % dice.length];
    for (const backend of new Set(queues.map(({ accelerator }) => backendOf(accelerator)))) {
      const [submit, allocate] = [backend.submit.bind(backend), backend.allocate.bind(backend)];
      backend.allocate = (...args) => {
        if (roll() < 4) throw new OutOfMemoryError("Injected.");
        return allocate(...args);
      };
      backend.submit = async (steps, options) => {
        const face = roll();
        if (face < 2) throw new (face === 0 ? KernelFaultError : OutOfMemoryError)("Injected.");
        if (face > 3) return submit(steps, options);
        const step = roll() % steps.length;
        await submit(steps.toSpliced(step, 1), options);
        return { failures: [{ step, error: new KernelFaultError("Injected.") }], timings: [] };
      };
    }
    await fc.assert(agreesWithModel(queues, true), { seed, numRuns: runs(120), endOnFailure: true });
    await Promise.allSettled(queues.map((queue) => queue.wait()));
    for (const { accelerator } of queues) expect(accelerator.stats.bytesAllocated).toBe(accelerator.stats.bytesPooled);
  },
);
