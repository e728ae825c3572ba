import { forEachExpression, inferElementType } from "@ampflow/core/internal";
import { amp, arrayView, extent, f32, f64, i32, kernelFunction, tileStatic, u8, u32 } from "ampflow";
import { describe, expect, it } from "vitest";
import { bind, fromText, listing } from "./run.ts";

const floats = (...shape) => arrayView(f32, shape);
const distinct = (launches) => new Set(launches.map(({ kernel }) => kernel)).size;

describe("the cache", () => {
  it("compiles once for fresh closures, new data, new extents and new numbers", () => {
    const launches = Array.from({ length: 1000 }, (_, k) =>
      bind([k + 1], { a: floats(k + 1), k: k / 4, on: k % 3 === 0 }, ([i], { a, k, on }) =>
        a.set(i, on ? a[i] * k : i / k),
      ),
    );
    expect(distinct(launches)).toBe(1);
    expect(launches[999].args).toContain(249.75);
  });

  it("compiles once more when a number that was used as an integer becomes fractional", () => {
    const launches = Array.from({ length: 1000 }, (_, k) =>
      bind([4], { a: floats(4), k: k / 4 }, ([i], { a, k }) => a.set(i, i * k)),
    );
    expect(distinct(launches)).toBe(2);
  });

  it("tells apart everything that changes the code", () => {
    const kernel = (_, { a, b, f }) => a.set(0, f(b[0]));
    const [a, f] = [floats(4), (x) => x];
    const variants = () => [
      bind([4], { a, b: floats(4), f }, kernel),
      bind([4], { a, b: floats(4), f }, kernel, true),
      bind([4], { a, b: a.section([1]), f }, kernel),
      bind([4], { a, b: arrayView(i32, [4]), f }, kernel),
      bind([4], { a, b: [1], f }, kernel),
      bind([4], { a, b: floats(4), f: (x) => -x }, kernel),
      bind(
        [4],
        {
          a,
          b: floats(4),
          f: kernelFunction(
            { k: 1 },
            ({ k }) =>
              (x) =>
                x * k,
          ),
        },
        kernel,
      ),
      bind([4, 1], { a, b: floats(4), f }, kernel),
      bind([2 ** 30], { a, b: floats(4), f }, kernel),
      bind(extent(4).tile(2), { a, b: floats(4), f }, kernel),
      bind(extent(4).tile(4), { a, b: floats(4), f }, kernel),
    ];
    expect(distinct([...variants(), ...variants()])).toBe(11);
  });

  it("specialises on the length of a local array, and on nothing else", () => {
    const kernel = ([i], { a, n, k }, amp) => {
      const local = amp.localArray(amp.f32, 2 * n);
      local[i] = k;
      a[i] = local[k];
    };
    const launches = [
      [3, 0],
      [3, 1],
      [5, 0],
    ].map(([n, k]) => bind([4], { a: floats(4), n, k }, kernel));
    expect(launches.map(({ kernel }) => kernel.scratch[0].byteLength)).toEqual([24, 24, 40]);
    expect(distinct(launches)).toBe(2);
  });

  it("forgets what has not been used for long, and keeps what has", () => {
    const launch = (k) => bind([1], {}, fromText(`() => ${k}`));
    const [old, busy] = [launch(-1), launch(-2)];
    for (let k = 0; k < 600; k++) launch(k % 100 === 0 ? -2 : k);
    expect(launch(-1).kernel).not.toBe(old.kernel);
    expect(launch(-2).kernel).toBe(busy.kernel);
  });
});

describe("a launch", () => {
  it("lists only what the kernel uses, with one buffer for each source", () => {
    const a = floats(8);
    const captures = { unused: floats(4), low: a.section([0], [4]), high: a.section([4]), sized: floats(7), idle: 3 };
    const launch = bind([4], captures, ([i], { unused, low, high, sized }) => {
      const _dropped = unused[i];
      low[i] = high[i] * sized.length;
    });
    expect(launch.kernel.views.map(({ name }) => name)).toEqual(["low", "high"]);
    expect(launch.sources).toHaveLength(1);
    expect(launch.args).toEqual([4, 0, 4, 4, 7]);
  });

  it("uses a view's own extent as a loop's bound", () => {
    const { kernel } = bind([4], { a: floats(4) }, (_, { a }) => {
      for (let j = 0; j < a.extent[0]; j++) a[j] = j;
    });
    expect(kernel.body[0].to).toBe(kernel.views[0].extents[0]);
  });

  it("marks the tile loads that steer a barrier, and no others", () => {
    const { kernel } = bind(extent(4).tile(4), { a: floats(4), t: tileStatic(f32, [2]) }, ({ barrier }, { a, t }) => {
      barrier.wait();
      if (t[0] > 0) barrier.wait();
      a[0] = t[1];
    });
    const marked = [];
    forEachExpression(kernel.body, (expr) => expr.steersBarrier && marked.push(expr.place.indices[0].value));
    expect(marked).toEqual([0]);
  });
});

describe("common code costs nothing extra", () => {
  const captures = { a: floats(64), m: floats(8, 8), w: 8, weights: [1, 2, 1] };

  it("in index arithmetic and integers used as floats", () => {
    const text = listing([8, 8], captures, ([y, x], { a, w }) => {
      let steps = 0;
      for (let k = 0; k < w; k++) if (a[(y + k) * w + Math.min(x + 1, w - 1)] > k - x + (x - w / 2)) steps++;
      a[y * w + x] = steps;
    });
    expect(text).toMatchInlineSnapshot(`
      "var steps: i32 = 0
      for k from 0 to w as loop:
        let t: i32 = ((global.0 + k) * w) + min(global.1 + 1, w - 1)
        if (f32(k - global.1) + (f32(global.1) - (w#2 * 0.5f))) < a[t]?:
          steps = steps + 1
      let t#2: i32 = (global.0 * w) + global.1
      a[t#2]? = f32(steps)"
    `);
  });

  it("in early exits, pure conditionals and short loops over lists", () => {
    const text = listing([8, 8], captures, ([y, x], { m, weights }) => {
      if (y === 0) return;
      let sum = 0;
      for (let k = 0; k < 2; k++) sum += weights[k] * m[y - k][x];
      m[y][x] = sum > 0 && x > 1 ? sum : 0;
    });
    expect(text).toMatchInlineSnapshot(`
      "if global.0 != 0:
        let t: i32 = global.0 - 1
        let tmp: f32 = ((weights[0] * m[global.0, global.1]?) + 0f) + (weights[1] * m[t, global.1]?)
        m[global.0, global.1]? = select((0f < tmp) & (1 < global.1), tmp, 0f)"
    `);
  });
});

describe("inferElementType", () => {
  const captures = { x: floats(4), u: arrayView(u32, [4]), bytes: arrayView(u8, [4]), d: arrayView(f64, [4]), amp };

  it.each([
    ["i32", ([i], { bytes }) => bytes[i] * i],
    ["u32", ([i], { u }) => u[i] + 1],
    ["f32", ([i]) => i / 2],
    ["f32", ([i], { x }) => (i > 0 ? 1 : x[i])],
    ["f64", ([i], { d }) => d[i] * 2],
    ["boolean", ([i]) => i > 0],
    ["vec3(i32)", ([i], { amp }) => amp.ivec3(i)],
    ["struct({ at: i32, inner: struct({ value: f32 }) })", ([i], { x }) => ({ at: i, inner: { value: x[i] } })],
  ])("finds %s", (name, probe) => {
    expect(inferElementType(captures, probe).name).toBe(name);
  });

  it("follows a captured number", () => {
    expect([2, 0.5].map((k) => inferElementType({ k }, ([i], { k }) => i * k))).toEqual([i32, f32]);
  });

  it("keeps unsigned data unsigned beside a captured number that is not negative", () => {
    const probes = [
      ([i], { u, k }) => Math.max(u[i], k),
      ([i], { u, k }) => (i ? u[i] : k),
      ([i], { u, k }) => u[i] + k,
    ];
    expect(probes.map((probe) => inferElementType({ ...captures, k: 0 }, probe))).toEqual([u32, u32, u32]);
    expect(() => inferElementType({ ...captures, k: -1 }, probes[1])).toThrow(/neither u32 nor i32/);
  });

  it("asks which type is meant when unsigned data can turn negative", () => {
    for (const probe of [([i], { u }) => u[i] - 1, ([i], { u }) => -u[i], ([i], { u }) => ({ gap: u[i] - u[0] })]) {
      expect(() => inferElementType(captures, probe)).toThrow(/neither u32 nor i32 .* `\(x - 1\) \| 0` is an i32/);
    }
    const answers = [
      ([i], { u }) => (u[i] - 1) | 0,
      ([i], { u }) => (u[i] - 1) >>> 0,
      ([i], { u }) => Math.max(u[i] - 1, 0),
      ([i], { u, amp }) => amp.f32(u[i] - 1),
      ([i], { u }) => (u[i] % 10) - 5,
    ];
    expect(answers.map((probe) => inferElementType(captures, probe))).toEqual([i32, u32, u32, f32, i32]);
  });

  it("refuses a list, and a missing value", () => {
    expect(() => inferElementType({}, ([i]) => [i, i])).toThrow(/can give a list of 2/);
    expect(() => inferElementType({}, ([i]) => (i ? 1 : undefined))).toThrow(/Return a value on every path/);
  });
});
