import { inspect } from "node:util";
import { Accelerator, amp, arrayView, f32, f64, InvalidArgumentError, i32, norm, u32, unorm, vec3 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { vectorOperations } from "../../src/language/vector-operations.ts";

describe("on the host", () => {
  test("constructors take nothing, one number, or parts, and convert them", () => {
    expect([...amp.vec3()]).toEqual([0, 0, 0]);
    expect([...amp.vec2(0.1)]).toEqual([Math.fround(0.1), Math.fround(0.1)]);
    expect([...amp.dvec4(1, amp.ivec2(2.9, -3.9), 0.1)]).toEqual([1, 2, -3, 0.1]);
    expect([...amp.uvec2(-1, 2 ** 32)]).toEqual([2 ** 32 - 1, 0]);
    expect([...amp.normVec3(-Infinity, 0.5, 7)]).toEqual([-1, 0.5, 1]);
    expect([...amp.unormVec3(-2, NaN, 7)]).toEqual([0, 0, 1]);
  });

  test("swizzles read and write, by position or by colour", () => {
    const v = amp.ivec4(2, 4, 6, 8);
    expect(v.y).toBe(4);
    expect(v.rg).toEqual(amp.ivec2(2, 4));
    expect(v.wwx).toEqual(amp.ivec3(8, 8, 2));
    v.yx = v.xy;
    v.a = 9.7;
    expect([...v]).toEqual([4, 2, 6, 9]);
    v.wzyx = v;
    expect([...v]).toEqual([9, 6, 2, 4]);
  });

  const [a, b] = [amp.vec3(1, 2, 2), amp.vec3(4, -2, 2)];
  const [m, n] = [amp.ivec2(-7, 12), amp.ivec2(2, 5)];

  // biome-ignore format: a table
  test.each([
    [() => a.add(b), [5, 0, 4]], [() => a.sub(1), [0, 1, 1]], [() => a.mul(b), [4, -4, 4]], [() => a.div(2), [0.5, 1, 1]],
    [() => m.div(n), [-3, 2]], [() => m.div(0), [0, 0]], [() => m.mod(n), [-1, 2]], [() => m.mul(0.5), [-3.5, 6]], [() => amp.ivec2(3, 4).length(), 5],
    [() => m.and(n), [0, 4]], [() => m.or(n), [-5, 13]], [() => m.xor(n), [-5, 9]], [() => m.not(), [6, -13]],
    [() => m.shl(n), [-28, 384]], [() => m.shr(1), [-4, 6]], [() => amp.uvec2(-1, 8).shr(1), [2 ** 31 - 1, 4]],
    [() => amp.uvec2(-1, 3).mul(amp.uvec2(-1)), [1, 2 ** 32 - 3]], [() => m.neg(), [7, -12]],
    [() => amp.unormVec2(0.25, 0.75).mul(2), [0.5, 1]], [() => m.add(amp.vec2(0.5)), [-6.5, 12.5]],
    [() => a.equals(amp.vec3(1, 2, 2)), true], [() => a.equals(2), false], [() => a.notEquals(b), true], [() => a.notEquals(a), false],
    [() => a.dot(b), 4], [() => a.sum(), 5], [() => a.length(), 3], [() => a.lengthSquared(), 9], [() => a.distance(b), 5],
    [() => a.cross(b), [8, 6, -10]], [() => amp.dvec2(3, 4).normalize(), [0.6, 0.8]], [() => b.reflect(amp.vec3(0, 1, 0)), [4, 2, 2]],
    [() => a.min(b), [1, -2, 2]], [() => a.max(b), [4, 2, 2]], [() => b.clamp(0, 3), [3, 0, 2]], [() => a.mix(b, 0.25), [1.75, 1, 2]],
    [() => b.abs().sqrt().floor(), [2, 1, 1]], [() => b.sign(), [1, -1, 1]], [() => amp.vec2(2.5, -2.5).round(), [3, -2]],
    [() => amp.vec2(2.5, -2.5).ceil(), [3, -2]], [() => amp.vec2(2.5, -2.5).trunc(), [2, -2]],
  ].map(([compute, expected]) => [String(compute), compute, expected]))("%s", (_, compute, expected) => {
    const result = compute();
    expect(typeof result === "object" ? [...result] : result).toEqual(expected);
  });

  test("compound assignments change the vector in place and keep its type", () => {
    const v = amp.ivec2(1, 2);
    v.addAssign(amp.vec2(1.5));
    v.shlAssign(2);
    v.increment();
    expect(v).toEqual(amp.ivec2(9, 13));
  });

  test("a vector prints as its constructor", () => {
    expect([inspect(m), `${m}`, JSON.stringify(m)]).toEqual(["ivec2(-7, 12)", "(-7, 12)", "[-7,12]"]);
  });

  test.each([
    [() => amp.vec3(1, 2), /amp.vec3: .* 3 components in all, got \[1, 2\]/],
    [() => amp.vec2("1"), /got \["1"\]/],
    [() => a.add(m), /add: .* 3 components, got vec2\(i32\)/],
    [() => a.add(), /got undefined/],
    [() => a.xor(1), /`xor` is for vectors of i32, u32, got vec3\(f32\)/],
    [() => amp.uvec2(1).neg(), /`neg` .* amp.ivec2/],
    [() => m.cross(n), /`cross` is for vectors of 3 components/],
    [() => m.z, /too few components for ".z"/],
    [() => Object.assign(amp.vec2(), { xx: m }), /names a component twice/],
  ])("misuse %# is refused", (misuse, message) => {
    expect(misuse).toThrow(InvalidArgumentError);
    expect(misuse).toThrow(message);
  });
});

describe.each(accelerators)("on %s", (accelerator) => {
  const families = [
    ["vec3", f32, [1.5, -2.25, 3, 0.5, 4, -8]],
    ["ivec3", i32, [-7, 2_000_000_001, 12, 2, 5, -3]],
    ["uvec3", u32, [7, 4_000_000_001, 12, 9, 3, 2]],
    ["normVec3", norm, [0.75, -0.5, 0.25, 0.5, 0.75, -1]],
    ["unormVec3", unorm, [0.75, 0.5, 0.25, 0.5, 0.75, 1]],
    ...(accelerator === "webgpu" ? [] : [["dvec3", f64, [1.1, -2.2, 3, 0.3, 4, -8]]]),
  ];

  test.each(families)("every method of %s means what it means on the host", async (name, component, lanes) => {
    const isInteger = component === i32 || component === u32;
    const methods = [...vectorOperations].filter(
      ([, { components, needsFloats }]) =>
        (components?.includes(component.name) ?? true) && !(isInteger && needsFloats),
    );
    const lines = methods.map(([method, { arity, result }], k) => {
      const call = `a.${method}(${["b", isInteger ? "9" : "0.5"].slice(0, arity)})`;
      const store = {
        vector: `out[${k}] = ${call}`,
        number: `out[${k}] = amp.${name}(${call})`,
        boolean: `out[${k}] = amp.${name}(${call} ? 1 : 0)`,
        assignment: `${call}; out[${k}] = a`,
      };
      return `{ const a = amp.${name}(input[0]), b = input[1]; ${store[result]}; }`;
    });
    const kernel = new Function(`return (_, { input, out }, amp) => {\n${lines.join("\n")}\n}`)();
    const vectors = [amp[name](...lanes.slice(0, 3)), amp[name](...lanes.slice(3))];
    const expected = [];
    kernel([0], { input: vectors, out: expected }, amp);

    const [input, out] = [arrayView(vec3(component), [2]), arrayView(vec3(component), [methods.length])];
    for (const [k, vector] of vectors.entries()) input.set([k], vector);
    (await Accelerator.get(accelerator)).defaultView.parallelForEach([1], { input, out }, kernel);
    const actual = await out.read();
    const close = (x: number) => (Number.isInteger(x) || Number.isNaN(x) ? x + 0 : Number(x.toFixed(5)));
    for (const [k, [method]] of methods.entries()) {
      expect.soft([...actual.subarray(3 * k, 3 * k + 3)].map(close), method).toEqual([...expected[k]].map(close));
    }
  });

  test("an integer vector becomes a float vector beside a float, and for geometry", async () => {
    const out = arrayView(vec3(f32), [6]);
    const captures = { out, v: amp.ivec3(1, 4, 8), k: 0.25 };
    (await Accelerator.get(accelerator)).defaultView.parallelForEach([1], captures, (_, { out, v, k }, amp) => {
      out[0] = v.mul(k);
      out[1] = v.clamp(1.5, 5);
      out[2] = v.mix(amp.ivec3(2), k);
      out[3] = amp.uvec3(0, 4, 0).normalize().div(2);
      out[4] = v.reflect(amp.ivec3(0, 1, 0)).div(8);
      out[5] = v.and(Math.floor(k + 12));
    });
    // biome-ignore format: a vector a line
    expect([...(await out.read())]).toEqual([
      0.25, 1, 2,
      1.5, 4, 5,
      1.25, 3.5, 6.5,
      0, 0.5, 0,
      0.125, -0.5, 1,
      0, 4, 8,
    ]);
  });
});
