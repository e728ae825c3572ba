// Views, and the views that kernels derive from them.

import { arrayView, f32, f64, i16, i32, struct } from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators, fastAccelerators } from "#testing/accelerators";
import { counting, launch, resultsOn } from "./run.ts";

describe.each(accelerators)("views on %s", (name) => {
  const results = resultsOn(name);

  const matrix = () => arrayView(counting(24), [4, 6]);

  it("passes rows to helpers, and gets them back", async () => {
    const sum = (row) => {
      let total = 0;
      for (const value of row) total += value;
      return total;
    };
    const mirrored = (m, y) => {
      if (y % 2) return m.project(m.length - y);
      return m[y];
    };
    const captures = { m: matrix(), sum, mirrored, out: arrayView(i32, [4]) };
    const result = await results([4], captures, ([y], { m, sum, mirrored, out }) => out.set(y, sum(mirrored(m, y))));
    expect(result).toEqual([15, 123, 87, 51]);
  });

  it("takes sections, of sections too", async () => {
    const captures = { m: matrix().section([0, 1]), out: arrayView(i32, [3]) };
    const result = await results([3], captures, ([i], { m, out }) => {
      const inner = m.section([1, i]).section([1, 1], [2, 2]);
      const [height, width] = inner.extent;
      out[i] = inner[1][0] * 100 + height * 10 + width + m.section([0, i]).extent[1] * 10_000;
    });
    expect(result).toEqual([52022, 42122, 32222]);
  });

  it("takes empty sections, as the rows of a sparse matrix may be", async () => {
    const captures = {
      values: arrayView(Int32Array.of(1, 2, 7)),
      starts: arrayView(Int32Array.of(0, 2, 2, 3, 3)),
      out: arrayView(i32, [4]),
    };
    const result = await results([4], captures, ([i], { values, starts, out }) => {
      for (const value of values.section([starts[i]], [starts[i + 1] - starts[i]])) out[i] += value;
    });
    expect(result).toEqual([3, 0, 7, 0]);
  });

  it("reshapes", async () => {
    const result = await results([2, 3], { m: matrix(), out: arrayView(i32, [6]) }, ([y, x], { m, out }) => {
      out.viewAs([2, 3])[y][x] = m.viewAs([2, 3, 4])[y][x][1] + 100 * m[1].viewAs([3, 2]).get([x, y]);
    });
    expect(result).toEqual([601, 805, 1009, 713, 917, 1121]);
  });

  it("reinterprets, to wider and to narrower scalars", async () => {
    const bytes = arrayView(new Uint8Array(Float32Array.of(1.5, -2, 3).buffer));
    const captures = {
      bytes,
      Pair: struct({ low: i16, high: i16 }),
      x: arrayView(Float32Array.of(1, -2, 3)),
      out: arrayView(f32, [6]),
    };
    const result = await results([1], captures, (_, { bytes, Pair, x, out }, amp) => {
      const floats = bytes.reinterpretAs(amp.f32);
      floats[2] = floats[0] * floats[1];
      out[0] = floats[2];
      out[1] = floats.length;
      out[2] = x.reinterpretAs(amp.u32)[0];
      out[3] = x.reinterpretAs(amp.u8)[7];
      out[4] = bytes.reinterpretAs(Pair)[1].high;
      out[5] = x.reinterpretAs(amp.vec3)[0].z;
    });
    expect(result).toEqual([-3, 3, 0x3f800000, 0xc0, -0x4000, 3]);
  });

  it("sees one source through two captures", async () => {
    const out = arrayView(i32, [25]);
    const captures = { out, p: out.section([0], [20]), q: out.section([15]) };
    const result = await results([1], captures, (_, { p, q }) => {
      p[15] = 97;
      q[1] = p[15];
      q[0] = 98;
      p[0] = p[15];
    });
    expect([result[0], result[15], result[16]]).toEqual([98, 98, 97]);
  });
});

describe.each(fastAccelerators)("on %s", (name) => {
  it("keeps a derived view inside itself and its parent", async () => {
    const out = arrayView(counting(12), [3, 4]);
    await launch(name, [1], { m: out.section([0, 0], [2, 3]), out, two: 2 }, (_, { m, two }) => {
      const corner = m.section([0, 0], [1, two]);
      corner[0][two] = corner[1][0] = corner[0][-1] = -1;
      m.section([1, two], [5, 5])[0][1] = -1;
      m.viewAs([two * 50])[6] = -1;
      m[two][0] = -1;
      m[0][0] = corner[0][two] + m[0][3] + 50;
    });
    expect([...(await out.read())]).toEqual([50, ...counting(12).slice(1)]);
  });
});

it.each(fastAccelerators)("a section at a fraction or NaN has no elements on %s", async (name) => {
  const captures = { out: arrayView(counting(5)), origins: arrayView(Float32Array.of(NaN, 0.5, 1.5)) };
  const { out } = await launch(name, [3], captures, ([i], { out, origins }) => {
    out.section([out.length / 2])[i] = -1;
    out.section([origins[i]], [3])[2] = -1;
  });
  expect(out).toEqual([0, 1, 2, 3, 4]);
});

it("refuses a shape whose size would wrap to one that fits", async () => {
  const launched = launch("reference", [1], { out: arrayView(i32, [4]), rows: 2 ** 30 + 1 }, (_, { out, rows }) => {
    out.viewAs([rows, 4])[0][0] = 1;
  });
  await expect(launched).rejects.toThrow(/has more elements than `out`/);
});

it.each(accelerators.filter((name) => name !== "webgpu"))("reinterprets words as doubles on %s", async (name) => {
  const words = arrayView(new Uint32Array(Float64Array.of(Math.PI, 0).buffer));
  const { out } = await launch(name, [1], { words, out: words.reinterpretAs(f64) }, (_, { words }, amp) => {
    const doubles = words.reinterpretAs(amp.f64);
    doubles[1] = amp.dvec2(doubles[0], 0.1).sum();
  });
  expect(out).toEqual([Math.PI, Math.PI + 0.1]);
});
