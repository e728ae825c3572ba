// A file of its own, because the default accelerator can be chosen only once.

import { Accelerator, UnsupportedFeatureError } from "ampflow";
import { flow } from "ampflow/ops";
import { expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";

test.runIf(accelerators.includes("webgpu"))("doubles go to the CPU when the default accelerator has none", async () => {
  Accelerator.setDefault("webgpu");
  const doubles = flow(Float64Array.of(0.1, 0.2));
  expect(await doubles.sum()).toBe(0.1 + 0.2);
  expect(doubles.explain()).toContain("on cpu");
  expect(flow([0.1]).explain()).toContain("on webgpu");
  await expect(doubles.on((await Accelerator.get()).defaultView).sum()).rejects.toThrow(UnsupportedFeatureError);
});
