// A file of its own, because the default accelerator opens, and can be chosen, only once.

import { Accelerator, UnsupportedFeatureError } from "ampflow";
import { accelerate, accelerateReduce } from "ampflow/ops";
import { lastValueFrom, of } from "rxjs";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";

const add = (total, chunk) => total.zip(chunk).map(([a, b]) => a + b);

describe.runIf(accelerators.includes("webgpu"))("with webgpu as the default", () => {
  test("a terminal that waits for the accelerator may outlive its callback", async () => {
    Accelerator.setDefault("webgpu");
    const { sum } = await lastValueFrom(of([1, 2]).pipe(accelerate((chunk) => ({ sum: chunk.sum() }))));
    expect(await sum).toBe(3);
  });

  const doubles = of(Float64Array.of(0.1), Float64Array.of(0.2));

  test("chunks of doubles go to the CPU", async () => {
    expect(await lastValueFrom(doubles.pipe(accelerate((chunk) => chunk.sum())))).toBe(0.2);
  });

  test("a state that cannot take doubles says what to do, and both remedies work", async () => {
    const total = (seed, options) => lastValueFrom(doubles.pipe(accelerateReduce(add, seed, options)));
    await expect(total([0])).rejects.toThrow(UnsupportedFeatureError);
    await expect(total([0])).rejects.toThrow(/chunk 0 needs f64.*webgpu.*Make the seed a Float64Array/);
    expect(await total(new Float64Array(1))).toEqual(Float64Array.of(0.1 + 0.2));
    expect((await total([0], { on: (await Accelerator.get("cpu")).defaultView }))[0]).toBeCloseTo(0.3);
  });
});
