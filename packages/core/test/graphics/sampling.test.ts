import {
  Accelerator,
  arrayView,
  copy,
  f32,
  InvalidArgumentError,
  i32,
  norm,
  sampler,
  unorm,
  vec2,
  vec3,
  vec4,
} from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";

/** Hardware keeps as few as 8 bits of each blend weight. This is for texels from 0 to 1. */
const TOLERANCE = { webgpu: 1 / 100, cpu: 1e-5, reference: 1e-5 };
const BORDER = [0.25, 0.5, 0.75, 1];

const modulo = (a, b) => ((a % b) + b) % b;
const ADDRESSING = {
  clamp: (i, n) => Math.min(Math.max(i, 0), n - 1),
  wrap: modulo,
  mirror: (i, n) => Math.min(modulo(i, 2 * n), 2 * n - 1 - modulo(i, 2 * n)),
  border: (i, n) => (i >= 0 && i < n ? i : NaN),
};

/** The definition of sampling one level, in doubles. */
function sampleOf({ shape, channels, values }, { filter, address }, at, channel, flat = 0, axis = 0) {
  if (axis === shape.length) return Number.isNaN(flat) ? BORDER[channel] : values[flat * channels + channel];
  const n = shape[axis];
  const texel = (i) =>
    sampleOf(
      { shape, channels, values },
      { filter, address },
      at,
      channel,
      flat * n + ADDRESSING[address](i, n),
      axis + 1,
    );
  if (filter === "point") return texel(Math.floor(at[axis] * n));
  const position = at[axis] * n - 0.5;
  const low = Math.floor(position);
  return texel(low) + (position - low) * (texel(low + 1) - texel(low));
}

const sampleAt = {
  1: ([i], { view, how, at, out }) => out.set(i, view.sample(how, at[i][0])),
  2: ([i], { view, how, at, out }) => out.set(i, view.sample(how, [at[i][0], at[i][1]])),
  3: ([i], { view, how, at, out }) => out.set(i, view.sample(how, [at[i][0], at[i][1], at[i][2]])),
};

describe.each(accelerators)("sampling on %s", async (name) => {
  const queue = (await Accelerator.get(name)).defaultView;

  const cases = [
    { type: vec4(unorm), bitsPerScalar: 8, shape: [5, 3] },
    { type: f32, bitsPerScalar: 32, shape: [7] },
    { type: vec2(f32), bitsPerScalar: 16, shape: [3, 5, 7] },
    { type: norm, bitsPerScalar: 16, shape: [1, 4] },
    { type: vec3(f32), bitsPerScalar: 32, shape: [2, 3] },
  ].flatMap((texture) =>
    ["point", "linear"].flatMap((filter) =>
      Object.keys(ADDRESSING).map((address) => ({ ...texture, filter, address })),
    ),
  );

  test.each(cases)(
    "$filter, $address, $type.name at $bitsPerScalar bits over $shape",
    async ({ type, bitsPerScalar, shape, ...options }) => {
      const channels = type.length ?? 1;
      const values = Float32Array.from({ length: shape.reduce((a, b) => a * b) * channels }, (_, i) => (i * 0.618) % 1);
      const texture = queue.texture(type, shape, { bitsPerScalar, data: values });
      await copy(texture, values);

      // From -2 to 3, and never near the edge of a texel, where the point filter may take either.
      const points = Array.from({ length: 60 }, (_, i) =>
        shape.map((n, axis) => (((i * (7 + 4 * axis)) % (5 * n)) - 2 * n + 0.1 + ((i * 0.37) % 0.8)) / n),
      );
      const at = arrayView(Float32Array.from(points.flat()), [points.length, shape.length]);
      const out = arrayView(type, [points.length]);
      const how = sampler({ ...options, border: BORDER });
      queue.parallelForEach(out.extent, { view: texture.asReadonly(), how, at, out }, sampleAt[shape.length]);

      const expected = (i) =>
        sampleOf({ shape, channels, values }, options, points[Math.floor(i / channels)], i % channels);
      const errors = [...(await out.read())].map((value, i) => Math.abs(value - expected(i)));
      expect(Math.max(...errors)).toBeLessThan(options.filter === "point" ? 1e-4 : TOLERANCE[name]);
    },
  );

  test("the default is linear and clamped, with a zero border", () => {
    expect(sampler()).toMatchObject({ filter: "linear", address: "clamp", border: [0, 0, 0, 0] });
  });

  test.each([
    ["linear", "clamp", [10, 10, 12.5, 15, 20, 35, 40, 40]],
    ["linear", "border", [10, 10, 12.5, 15, 20, 35, 40, 40]],
    ["point", "clamp", [10, 10, 10, 20, 20, 40, 40, 40]],
  ])("the level of detail, with the %s filter and %s", async (filter, address, expected) => {
    const texture = queue.texture(f32, [8, 8], { bitsPerScalar: 16, mipLevels: 4 });
    for (const level of [0, 1, 2, 3])
      copy(new Float32Array(texture.mipExtent(level).size).fill(5 * 2 ** level), texture.asWriteonly(level));
    const levels = arrayView(Float32Array.of(-3, 0, 0.25, 0.5, 1, 1.75, 2, 9));
    const captures = { view: texture.asReadonly({ firstLevel: 1 }), how: sampler({ filter, address }), levels };
    queue.parallelForEach(levels.extent, captures, ([i], { view, how, levels }) => {
      levels[i] = view.sample(how, [0.5, 0.5], levels[i]);
    });
    expect([...(await levels.read())]).toEqual(expected.map((value) => expect.closeTo(value, 1)));
  });

  test.each([
    ["clamp", [0.5, 1 / 3], [13, 14, 11, 10]],
    ["clamp", [0, 1], [12, 12, 12, 12]],
    ["wrap", [0, 1], [12, 10, 13, 15]],
    ["mirror", [-0.5, 1 / 3], [10, 11, 14, 13]],
    ["mirror", [0.5, 5 / 3], [14, 13, 10, 11]],
    ["border", [0, 1], [12, 0.5, 0.5, 0.5]],
  ])("gather with %s at %j", async (address, [v, u], expected) => {
    const data = Float32Array.from([0, 1, 2, 3, 4, 5].flatMap((i) => [i, 10 + i]));
    const view = queue.texture(vec2(f32), [2, 3], { data }).asReadonly();
    const out = arrayView(vec4(f32), [1]);
    queue.parallelForEach(
      [1],
      { view, how: sampler({ address, border: BORDER }), out, v, u },
      (_, { view, how, out, v, u }) => {
        out[0] = view.gather(how, [v, u], 1);
      },
    );
    expect([...(await out.read())]).toEqual(expected);
  });

  test("gather keeps its order in a mirrored period, in a format that hardware samples", async () => {
    const view = queue.texture(unorm, [3, 1], { bitsPerScalar: 8, data: Uint8Array.of(0, 255, 0) }).asReadonly();
    const out = arrayView(vec4(f32), [1]);
    queue.parallelForEach([1], { view, how: sampler({ address: "mirror" }), out }, (_, { view, how, out }) => {
      out[0] = view.gather(how, [1.7, 0.5]);
    });
    expect([...(await out.read())]).toEqual([0, 0, 1, 1]);
  });

  test.each(Object.keys(ADDRESSING))("wild coordinates stay inside the texture under %s", async (address) => {
    const view = queue.texture(unorm, [3], { bitsPerScalar: 16, mipLevels: 2, data: Float32Array.of(1, 1, 1) });
    view.generateMipmaps();
    const at = arrayView(Float32Array.of(NaN, Infinity, -Infinity, 3e38, -1e-30, 2 ** 31));
    queue.parallelForEach(
      at.extent,
      { view: view.asReadonly(), how: sampler({ address, border: [1, 1, 1, 1] }), at },
      ([i], { view, how, at }) => {
        at[i] = view.sample(how, at[i], at[i]);
      },
    );
    expect([...(await at.read())]).toEqual(Array(6).fill(expect.closeTo(1, 6)));
  });

  describe("generateMipmaps", () => {
    test("averages blocks of texels", async () => {
      const data = Uint8Array.of(0, 4, 100, 100, 8, 12, 200, 240);
      const texture = queue.texture(unorm, [2, 4], { bitsPerScalar: 8, mipLevels: "all", data });
      await texture.generateMipmaps();
      expect([[...(await texture.read(1))], [...(await texture.read(2))]]).toEqual([[6, 160], [83]]);
      expect(await texture.read()).toEqual(data);
    });

    test("at odd sizes, every texel counts by its area", async () => {
      const line = queue.texture(f32, [5], { mipLevels: 2, data: Float32Array.of(10, 20, 30, 40, 50) });
      line.generateMipmaps();
      expect([...(await line.read(1))]).toEqual([expect.closeTo(18, 4), expect.closeTo(42, 4)]);

      const data = Float32Array.from({ length: 3 * 5 * 7 * 2 }, (_, i) => (i % 2 ? i * i : 1));
      const volume = queue.texture(vec2(f32), [3, 5, 7], { mipLevels: "all", data });
      volume.generateMipmaps();
      const mean = data.reduce((sum, value, i) => sum + (i % 2) * value, 0) / 105;
      expect([...(await volume.read(2))]).toEqual([expect.closeTo(1, 5), expect.closeTo(mean, 1)]);
    });

    test("refuses integers", () => {
      expect(() => queue.texture(i32, [4], { mipLevels: 2 }).generateMipmaps()).toThrow(InvalidArgumentError);
    });
  });
});
