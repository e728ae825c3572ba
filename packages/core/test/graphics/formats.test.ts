import { Accelerator, arrayView, copy, f32, f64, i32, norm, u32, unorm, vec2, vec3, vec4 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";

const STORED = {
  i32: { 8: Int8Array, 16: Int16Array, 32: Int32Array },
  u32: { 8: Uint8Array, 16: Uint16Array, 32: Uint32Array },
  f32: { 16: Uint16Array, 32: Float32Array },
  f64: { 64: Float64Array },
  norm: { 8: Int8Array, 16: Int16Array },
  unorm: { 8: Uint8Array, 16: Uint16Array },
};

const FORMATS = [i32, u32, f32, f64, norm, unorm].flatMap((scalar) =>
  Object.entries(STORED[scalar.name]).flatMap(([bitsText, Stored]) => {
    const bits = Number(bitsText);
    const types = [scalar, vec2(scalar), bits === 32 && vec3(scalar), bits < 64 && vec4(scalar)].filter(Boolean);
    return types.map((type) => ({
      title: `${type.name} at ${bits} bits`,
      type,
      scalar,
      channels: type.length ?? 1,
      bits,
      Stored,
    }));
  }),
);

function halfValue(bits) {
  const [exponent, fraction] = [(bits >> 10) & 31, bits & 1023];
  const finite = exponent === 0 ? fraction * 2 ** -24 : (1024 + fraction) * 2 ** (exponent - 25);
  return (bits & 0x8000 ? -1 : 1) * (exponent < 31 ? finite : fraction ? NaN : Infinity);
}

function texelsFor({ scalar, channels, bits, Stored }, shape) {
  const length = shape.reduce((a, b) => a * b) * channels;
  if (scalar === f32 && bits === 16)
    return Stored.from({ length }, (_, i) => (0x1000 + ((i * 977) % 0x6000)) | ((i & 1) << 15));
  const codes = Stored.from({ length }, (_, i) => (i - 7) * 40_503.25);
  // The lowest code of a `norm` is a second spelling of -1.
  return scalar === norm ? codes.map((code) => Math.max(code, 1 - 2 ** (bits - 1))) : codes;
}

function meaningOf({ scalar, bits }, code) {
  if (scalar === unorm) return code / (2 ** bits - 1);
  if (scalar === norm) return code / (2 ** (bits - 1) - 1);
  return scalar === f32 && bits === 16 ? halfValue(code) : code;
}

describe.each(accelerators)("texel formats on %s", async (name) => {
  const accelerator = await Accelerator.get(name);
  const queue = accelerator.defaultView;

  test.each(FORMATS)("$title round-trips at odd sizes", async (format) => {
    for (const shape of [[1], [7], [1, 1], [5, 3], [3, 5, 7]]) {
      const data = texelsFor(format, shape);
      const options = { bitsPerScalar: format.bits };
      const first = queue.texture(format.type, shape, { ...options, data });
      const second = queue.texture(format.type, shape, options);
      expect(await second.read()).toEqual(new format.Stored(data.length));
      copy(first, second);
      expect(await second.read()).toEqual(data);
      expect(second.dataLength).toBe(data.byteLength);
    }
  });

  const runnable = FORMATS.filter(({ scalar }) => scalar !== f64 || accelerator.supportsDoublePrecision);
  const shapes = [[7], [5, 3], [3, 5, 7]];
  test.each(runnable.map((format, position) => ({ ...format, shape: shapes[Math.floor(position * 1.4) % 3] })))(
    "a kernel reads and writes $title over $shape",
    async ({ shape, ...format }) => {
      const data = texelsFor(format, shape);
      const from = queue.texture(format.type, shape, { bitsPerScalar: format.bits, data });
      const to = queue.texture(format.type, shape, { bitsPerScalar: format.bits });
      const seen = arrayView(format.type, shape);
      queue.parallelForEach(shape, { from, to: to.asWriteonly(), seen }, (index, { from, to, seen }) => {
        seen.set(index, from.get(index));
        to.set(index, from.get(index));
      });
      expect(await to.read()).toEqual(data);
      const errors = [...(await seen.read())].map((value, i) => Math.abs(value - meaningOf(format, data[i])));
      expect(Math.max(...errors)).toBeLessThanOrEqual(format.scalar.name.endsWith("norm") ? 2 ** -23 : 0);
    },
  );

  // One channel is emulated on webgpu and four are not, so both must round alike.
  describe.each([1, 4])("with %i channels", (channels) => {
    async function stored(scalar, bitsPerScalar, values) {
      const data = values.constructor.from([...values].flatMap((value) => Array(channels).fill(value)));
      const texture = queue.texture(channels === 1 ? scalar : vec4(scalar), [values.length], { bitsPerScalar, data });
      return [...(await texture.read())].filter((_, i) => i % channels === 0);
    }

    test("fractions clamp and round to the nearest step", async () => {
      expect(await stored(unorm, 8, Float32Array.of(-1, 0.5, 0.2, 0.999, 7, NaN))).toEqual([0, 128, 51, 255, 255, 0]);
      expect(await stored(norm, 8, Float32Array.of(-7, -0.5, 0.25, 1, NaN))).toEqual([-127, -64, 32, 127, 0]);
    });

    test("integers wrap", async () => {
      expect(await stored(i32, 8, Int32Array.of(127, 128, -129, 1000))).toEqual([
        ...Int8Array.of(127, 128, -129, 1000),
      ]);
      expect(await stored(u32, 16, Uint32Array.of(65_535, 65_537))).toEqual([65_535, 1]);
    });

    test("half floats round to the nearest, and ties to even", async () => {
      const step = 2 ** -10;
      const values = Float32Array.of(
        1 + step / 2,
        1 + 1.5 * step,
        1 + 0.6 * step,
        65_519,
        65_520,
        -Infinity,
        1.5 * 2 ** -24,
        -0,
        NaN,
      );
      const expected = [1, 1 + 2 * step, 1 + step, 65_504, Infinity, -Infinity, 2 ** -23, -0, NaN];
      expect((await stored(f32, 16, values)).map(halfValue)).toEqual(expected);
    });
  });

  test("every half float reads as its value", async () => {
    const data = Uint16Array.from({ length: 65_536 }, (_, bits) => bits);
    const values = new Float32Array(data.length);
    await copy(queue.texture(f32, [256, 256], { bitsPerScalar: 16, data }), values);
    expect(data.filter((bits) => !Object.is(values[bits], halfValue(bits)))).toEqual(new Uint16Array(0));
  });
});
