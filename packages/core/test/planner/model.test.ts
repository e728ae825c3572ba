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
