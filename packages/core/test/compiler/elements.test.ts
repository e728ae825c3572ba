// Element types inside kernels.

import { amp, arrayView, f32, i16, i32, norm, struct, u8, u8Clamped, u16, unorm, vec2, vec3, vec4 } from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators } from "#testing/accelerators";
import { counting, resultsOn } from "./run.ts";

describe.each(accelerators)("elements on %s", (name) => {
  const results = resultsOn(name);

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

  it.each([(v) => v.rgb.mulAssign(2), (v) => v.yx.x++])("refuses a change to a swizzle's copy: %s", async (change) => {
    const launched = results([1], { change, out: arrayView(f32, [1]) }, ([i], { change, out }, amp) => {
      const v = amp.vec4(i);
      change(v);
      out[i] = v.yx.y;
    });
    await expect(launched).rejects.toThrow(/is a copy, so this change would be lost/);
  });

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
      const floats = [v.add(q), v.sub(1), v.div(q), v.mod(2), v.neg().abs(), v.sign(), v.floor(), v.ceil(), v.round()];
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
