// Element types, views, captures and atomics inside kernels.

import {
  amp,
  arrayView,
  extent,
  f32,
  f64,
  i16,
  i32,
  kernelFunction,
  norm,
  struct,
  tileStatic,
  u8,
  u8Clamped,
  u16,
  u32,
  unorm,
  vec2,
  vec3,
  vec4,
} from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators, fastAccelerators } from "#testing/accelerators";
import { launch } from "./run.ts";

const counting = (length) => Int32Array.from({ length }, (_, i) => i);

describe.each(accelerators)("on %s", (name) => {
  const results = async (domain, captures, kernel) => (await launch(name, domain, captures, kernel)).out;

  describe("elements", () => {
    it("keeps apart the fields of different sizes in a local array", async () => {
      const captures = { Entry: struct({ distance: f32, id: u16, tag: u8 }), out: arrayView(f32, [2]) };
      const out = await results([2], captures, ([i], { Entry, out }, amp) => {
        const best = amp.localArray(Entry, 4);
        for (let k = 0; k < 4; k++) best[k] = { distance: 0.5 + i + k, id: 10 * k, tag: 100 + k };
        for (let k = 0; k < 4; k++) out[i] += best[k].distance + best[k].id + best[k].tag;
      });
      expect(out).toEqual([474, 478]);
    });

    it("rounds a clamped vector that is changed in place, as a store does", async () => {
      const captures = { out: arrayView(vec2(u8Clamped), [1], Uint8ClampedArray.of(7, 200)) };
      const out = await results([1], captures, ([i], { out }) => {
        out[i].mulAssign(0.7);
        out[i].yx.addAssign(out[i].yx.mul(1.5));
      });
      expect(out).toEqual([12, 255]);
    });

    it("shifts an unsigned vector by signed counts without a sign", async () => {
      const out = await results([1], { out: arrayView(vec2(f32), [1]) }, ([i], { out }, amp) => {
        out[i] = amp.uvec2(0x80000000 + i).shr(amp.ivec2(24, 31));
      });
      expect(out).toEqual([128, 1]);
      expect([...amp.uvec2(0x80000000).shr(amp.ivec2(24, 31))]).toEqual(out);
    });

    it.each([(v) => v.rgb.mulAssign(2), (v) => v.yx.x++])(
      "refuses a change to a swizzle's copy: %s",
      async (change) => {
        const launched = results([1], { change, out: arrayView(f32, [1]) }, ([i], { change, out }, amp) => {
          const v = amp.vec4(i);
          change(v);
          out[i] = v.yx.y;
        });
        await expect(launched).rejects.toThrow(/is a copy, so this change would be lost/);
      },
    );

    it.each([
      ["three vec3", vec3(f32), 9],
      ["structs with a scalar after a vec3", struct({ position: vec3(f32), mass: f32 }), 12],
    ])("copies %s unchanged", async (_, type, scalars) => {
      const data = Float32Array.from(counting(scalars));
      const captures = { a: arrayView(type, [3], data), out: arrayView(type, [3]) };
      expect(await results([3], captures, ([i], { a, out }) => out.set(i, a[i]))).toEqual([...data]);
    });

    it("stores through fields, swizzles and assigning methods", async () => {
      const out = arrayView(struct({ id: f32, motion: struct({ at: vec3(f32), by: vec2(f32) }) }), [1]);
      const result = await results([1], { out }, ([i], { out }, amp) => {
        out[i].id++;
        out[i].motion.at.zx = amp.vec2(3, 4);
        out[i].motion.at.y = out[i].motion.at.length();
        out[i].motion.by.xy = 2;
        out[i].motion.by.mulAssign(out[i].motion.at.rg);
      });
      expect(result).toEqual([1, 4, 5, 3, 8, 10]);
    });

    it("reads an element as a copy, which can be changed and stored back", async () => {
      const out = arrayView(struct({ at: vec2(f32), mass: f32 }), [2], Float32Array.of(1, 2, 3, 4, 5, 6));
      const result = await results([1], { out }, (_, { out }) => {
        const first = out[0];
        out[0] = out[1];
        first.at.x += 10;
        out[1] = { ...first, mass: -first.mass };
      });
      expect(result).toEqual([4, 5, 6, 11, 2, -3]);
    });

    it("lets a copy be changed for the sake of a loop's next turn", async () => {
      const captures = { a: arrayView(vec2(i32), [1], Int32Array.of(1, 10)), out: arrayView(i32, [6]) };
      const result = await results([1], captures, (_, { a, out }) => {
        const [first, second] = [a[0], a[0]];
        for (let j = 0; j < 3; j++) {
          out[j] = first.x;
          first.x += first.y;
          out[j + 3] = second.y++;
        }
      });
      expect(result).toEqual([1, 11, 21, 10, 11, 12]);
    });

    it("lays out a struct of mixed widths as C does", async () => {
      const out = arrayView(struct({ flag: u8, level: i16, weight: f32 }), [2]);
      await results([2], { out }, ([i], { out }) => out.set(i, { flag: 255 + i, level: -3 - i, weight: i / 2 }));
      expect([await out.get([0]), await out.get([1])]).toEqual([
        { flag: 255, level: -3, weight: 0 },
        { flag: 0, level: -4, weight: 0.5 },
      ]);
    });

    it("updates one 16-bit value and leaves its neighbours", async () => {
      const out = arrayView(Int16Array.of(1, -2, 3, -4, 5));
      expect(await results([1], { out }, (_, { out }) => out.set(1, out[1] * 1000))).toEqual([1, -2000, 3, -4, 5]);
    });

    it.each([Uint8Array, Int8Array, Uint16Array, Int16Array, Uint8ClampedArray, Uint32Array, Int32Array])(
      "stores floats as %o does",
      async (Class) => {
        const x = Float32Array.of(0.5, 1.5, 2.5, -1.5, 254.5, 300.7, -40000.2, 70000, 3e9, 1e20, NaN, -Infinity);
        const captures = { x: arrayView(x), out: arrayView(new Class(x.length)) };
        expect(await results([x.length], captures, ([i], { x, out }) => out.set(i, x[i]))).toEqual([...Class.from(x)]);
      },
    );

    it("clamps norm and unorm, in elements and in vectors", async () => {
      const x = arrayView(Float32Array.of(-3, -0.5, 0.25, Infinity, NaN));
      const store = ([i], { x, out }) => out.set(i, x[i]);
      expect(await results([5], { x, out: arrayView(norm, [5]) }, store)).toEqual([-1, -0.5, 0.25, 1, 0]);
      expect(await results([5], { x, out: arrayView(unorm, [5]) }, store)).toEqual([0, 0, 0.25, 1, 0]);
      const sum = (_, { out }, amp) => out.set(0, amp.unormVec2(0.75, 0.25).add(0.5).sub(0.5));
      expect(await results([1], { out: arrayView(vec2(f32), [1]) }, sum)).toEqual([0.5, 0.25]);
    });

    it("works on pixels as vectors of bytes", async () => {
      const out = arrayView(vec4(u8), [2], Uint8Array.of(10, 20, 200, 255, 1, 2, 3, 4));
      const result = await results([2], { out }, ([i], { out }) => {
        out[i].rgb = out[i].bgr.mul(2).min(255);
      });
      expect(result).toEqual([255, 40, 20, 255, 6, 4, 2, 4]);
    });

    it("gives every vector method its meaning on the host", async () => {
      const kernel = (_, { out, p, q }, amp) => {
        const [v, w] = [amp.vec3(p), amp.ivec3(q)];
        const changed = amp.ivec3(w);
        changed.shlAssign(2);
        changed.increment();
        const floats = [
          v.add(q),
          v.sub(1),
          v.div(q),
          v.mod(2),
          v.neg().abs(),
          v.sign(),
          v.floor(),
          v.ceil(),
          v.round(),
        ];
        const geometry = [
          v.cross(q),
          v.mix(q, 0.5),
          v.clamp(-1, q),
          v.reflect(amp.vec3(0, 1, 0)),
          amp.vec3(0, 3, 0).normalize(),
        ];
        const integers = [w.div(2), w.mod(3), w.and(6), w.or(1), w.xor(w.zxy), w.shr(1), w.not(), w.max(0), changed];
        const scalars = amp.vec3(v.sum() + v.lengthSquared(), q.xy.distance(amp.vec2(1, 0)), v.notEquals(q) + 0);
        [...floats, ...geometry, ...integers, scalars].forEach((vector, k) => {
          out[k] = vector;
        });
      };
      const captures = { p: amp.vec3(2.5, -1.5, 8), q: amp.vec3(4, -4, 16) };
      const expected = [];
      kernel([0], { ...captures, out: expected }, amp);
      const result = await results([1], { ...captures, out: arrayView(vec3(f32), [expected.length]) }, kernel);
      expect(result).toEqual(expected.flatMap((vector) => [...vector]));
    });
  });

  describe("views", () => {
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

  describe("captures", () => {
    it("takes extents, lists, nested objects, vectors and types", async () => {
      const captures = {
        size: extent(3, 4),
        bodies: [
          { at: amp.vec2(1, 2), mass: 0.5 },
          { at: amp.vec2(3, 4), mass: 2 },
        ],
        Body: struct({ at: vec2(f32), mass: f32 }),
        out: arrayView(f32, [2]),
      };
      const result = await results([2], captures, ([i], { size, bodies, Body, out }, amp) => {
        const kept = amp.localArray(Body, size.rank);
        kept[i] = bodies[i];
        out[i] = kept[i].at.sum() * kept[i].mass + kept[1 - i].mass + size.size * size[i];
      });
      expect(result).toEqual([37.5, 62]);
    });

    it("inlines kernel functions that nest, sharing one text", async () => {
      const after = (inner, step, k) =>
        kernelFunction(
          { inner, step, k },
          ({ inner, step, k }) =>
            (x) =>
              step(inner(x), k),
        );
      let chain = (x) => x;
      for (let k = 1; k <= 40; k++) chain = after(chain, k % 2 ? (x, k) => x + k : (x, k) => x ^ k, k);
      const result = await results([3], { chain, out: arrayView(i32, [3]) }, ([i], { chain, out }) =>
        out.set(i, chain(i)),
      );
      expect(result).toEqual([0, 1, 2].map(chain));
    });

    it("takes functions and methods as kernels and helpers", async () => {
      const methods = {
        double(x) {
          return 2 * x;
        },
        "fill all"([i], { out, double, inc }) {
          out[i] = double(inc(i));
        },
      };
      function inc(x) {
        return x + 1;
      }
      expect(
        await results([2], { double: methods.double, inc, out: arrayView(i32, [2]) }, methods["fill all"]),
      ).toEqual([2, 4]);
    });
  });

  describe("atomics", () => {
    it.each([i32, u32])("apply every operation to $name", async (type) => {
      const out = arrayView(type, [9], (type === i32 ? Int32Array : Uint32Array).of(0, 5000, 0, 100, 50, 0, 255, 0, 0));
      const result = await results([64], { out }, ([i], { out }, amp) => {
        amp.atomicAdd(out, 0, i);
        amp.atomicSub(out, [1], i);
        amp.atomicInc(out, 2);
        amp.atomicDec(out, 3);
        amp.atomicMin(out, 4, i + 7);
        amp.atomicMax(out, 5, i);
        amp.atomicAnd(out, 6, 255 - (i & 5));
        amp.atomicOr(out, 7, i);
        amp.atomicXor(out, 8, i === 3 ? 0 : i);
      });
      expect(result).toEqual([2016, 2984, 64, 36, 7, 63, 250, 63, 3]);
    });

    it("return the earlier value", async () => {
      const captures = { cells: arrayView(i32, [3]), out: arrayView(i32, [34]) };
      const result = await results([32], captures, ([i], { cells, out }, amp) => {
        out[amp.atomicInc(cells, 0)] = 1;
        if (amp.atomicCompareExchange(cells, 1, 0, i + 1) === 0) amp.atomicInc(out, 32);
        amp.atomicAdd(out, 33, amp.atomicExchange(cells, 2, 1));
      });
      expect(result).toEqual([...Array(33).fill(1), 31]);
    });

    it("add floats, and count in tile memory", async () => {
      const captures = { bins: tileStatic(u32, [2]), out: arrayView(f32, [2, 2]) };
      const result = await results(extent(32).tile(16), captures, ({ local: [me], barrier }, { bins, out }, amp) => {
        if (me < 2) bins[me] = 0;
        barrier.wait();
        amp.atomicInc(bins, me < 5 ? 0 : 1);
        barrier.wait();
        if (me < 2) amp.atomicAdd(out, [0, me], bins[me] / 4);
        amp.atomicSub(out[1], me & 1, 0.5);
      });
      expect(result).toEqual([2.5, 5.5, -8, -8]);
    });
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
