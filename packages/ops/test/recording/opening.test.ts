// A file of its own, because its first terminals must be called before any accelerator is open.

import { Accelerator, amp, arrayView, f32, kernelFunction } from "ampflow";
import { flow } from "ampflow/ops";
import { expect, test } from "vitest";

test("a flow runs where its textures are, and takes them at the call", async () => {
  const texture = (await Accelerator.get("reference")).defaultView.texture(f32, [2], { data: Float32Array.of(1, 2) });
  const total = flow.generate([2], { texture }, ([i], { texture }) => texture.get([i])).sum();
  texture.dispose();
  expect(await total).toBe(3);
});

test("terminals take their inputs at the call while the default accelerator opens", async () => {
  process.env.AMPFLOW_ACCELERATOR = "cpu";
  const data = Float32Array.of(1, 2, 3);
  const weights = arrayView(Float32Array.of(1, 1, 1));
  const settings = { gain: 1 };
  const weigh = kernelFunction(
    { weights, settings },
    ({ weights, settings }) =>
      ([x, i]) =>
        x * weights[i] * settings.gain,
  );
  const weighted = flow(data)
    .withIndex()
    .map({ weigh }, (pair, { weigh }) => weigh(pair));
  const out = arrayView(f32, [3]);

  expect(weighted.explain()).toContain("no accelerator is open yet");
  const results = [weighted.sum(), weighted.max(), weighted.into(out)];
  const shift = amp.vec2(1, 0);
  const shifted = flow(data)
    .map({ shift }, (x, { shift }) => x + shift.x)
    .sum();
  shift.x = 100;
  data[0] = 10;
  weights.set(1, 5);
  settings.gain = 2;
  results.push(weighted.sum());
  data.fill(0);
  weights.dispose();

  await expect(out.read()).rejects.toThrow(/Await into\(\) first/);
  expect(await Promise.all(results)).toEqual([6, 3, 3, 46]);
  expect(await shifted).toBe(9);
  expect(await out.read()).toEqual(Float32Array.of(1, 2, 3));
});
