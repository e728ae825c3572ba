import { Accelerator, arrayView, f32, i32, sampler, vec2 } from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators } from "#testing/accelerators";
import { bind, launch } from "./run.ts";

describe.each(accelerators)("on %s", (name) => {
  const square = async (options = {}) =>
    (await Accelerator.get(name)).defaultView.texture(f32, [2, 4], {
      data: Float32Array.of(1, 2, 3, 4, 5, 6, 7, 8),
      ...options,
    });

  it("reads and writes texels", async () => {
    const { out } = await launch(name, [2, 4], { out: await square() }, ([y, x], { out }) => {
      out.set([y, x], out.get([y, x]) * 10 + out.extent[1] + out[y][x] / 2);
    });
    expect(out).toEqual([14.5, 25, 35.5, 46, 56.5, 67, 77.5, 88]);
  });

  it("samples at a list or a vector of coordinates, and gathers", async () => {
    const captures = {
      image: (await square()).asReadonly(),
      nearest: sampler({ filter: "point" }),
      out: arrayView(f32, [4]),
    };
    const { out } = await launch(name, [1], captures, (_, { image, nearest, out }, amp) => {
      out[0] = image.sample(nearest, [0.1, 0.9]);
      out[1] = image.sample(nearest, amp.vec2(0.1, 0.9));
      out[2] = image.gather(nearest, [0.5, 0.25]).sum();
      out[3] = image.mipLevels + image.mipExtent(1)[1];
    });
    expect(out).toEqual([4, 5, 14, 3]);
  });
});

describe("a kernel is refused that", async () => {
  const queue = (await Accelerator.get("reference")).defaultView;
  const [plane, pairs, counts] = [queue.texture(f32, [4]), queue.texture(vec2(f32), [4]), queue.texture(i32, [4])];

  it.each([
    ["assigns a texel", plane, /t\.set\(index, value\)/, (_, { t }) => t[0]++],
    ["writes a texture of vectors", pairs, /Capture t\.asWriteonly\(\)/, (_, { t }, amp) => t.set(0, amp.vec2())],
    ["writes a read-only view", plane.asReadonly(), /read-only view/, (_, { t }) => t.set(0, 1)],
    ["reads a write-only view", plane.asWriteonly(), /write-only view/, (_, { t }) => t.get(0)],
    ["samples a writable texture", plane, /Sampling needs a read-only view/, (_, { t, s }) => t.sample(s, 0)],
    ["samples integers", counts.asReadonly(), /Only texels of f32/, (_, { t, s }) => t.sample(s, 0)],
    ["gathers at rank 1", plane.asReadonly(), /textures of rank 2/, (_, { t, s }) => t.gather(s, 0)],
  ])("%s", (_, t, reason, kernel) => {
    expect(() => bind([4], { t, s: sampler() }, kernel)).toThrow(reason);
  });
});
