import { printKernel, specialise } from "@ampflow/core/internal";
import { amp, arrayView, f32, f64, i32, u32 } from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators, fastAccelerators } from "#testing/accelerators";
import { bind, launch, listing } from "./run.ts";

const ints = (...values) => arrayView(Int32Array.from(values));
const floats = (...values) => arrayView(Float32Array.from(values));

describe.each(accelerators)("on %s", (name) => {
  const results = async (type, threads, captures, kernel) =>
    (await launch(name, [threads], { ...captures, out: arrayView(type, [threads]) }, kernel)).out;

  it("multiplies an index by a captured fraction in either order", async () => {
    const expected = [0, 0.5, 1, 1.5];
    expect(await results(f32, 4, { k: 0.5 }, ([i], { out, k }) => out.set(i, i * k))).toEqual(expected);
    expect(await results(f32, 4, { k: 0.5 }, ([i], { out, k }) => out.set(i, k * i))).toEqual(expected);
  });

  it("does not wrap an index that is used as a float", async () => {
    expect((await results(f32, 100_001, {}, ([i], { out }) => out.set(i, i * i)))[100_000]).toBe(1e10);
    const offset = ([i], { out, base }) => out.set(i, i * 5000 + 1 - base);
    expect((await results(f32, 10_001, { base: 50_000_000 }, offset))[10_000]).toBe(1);
  });

  it("divides unsigned integers exactly", async () => {
    const captures = { a: arrayView(Uint32Array.of(4_000_000_001)), b: arrayView(Uint32Array.of(3)), c: 4_000_000_001 };
    expect(await results(u32, 1, captures, ([i], { out, a, b }) => out.set(i, Math.trunc(a[i] / b[i])))).toEqual([
      1_333_333_333,
    ]);
    expect(await results(u32, 1, captures, ([i], { out, c }) => out.set(i, Math.trunc(c / 3)))).toEqual([
      1_333_333_333,
    ]);
  });

  it("divides integers of up to 53 bits exactly", async () => {
    const count = 3000;
    const random = (draw, bits) =>
      Array.from(
        { length: count },
        (_, i) => amp.randomU32(1, i, draw) >>> (32 - bits + (i % 3 ? 0 : amp.randomU32(2, i, draw) % bits)),
      );
    const data = {
      a: Int32Array.from(random(0, 32)),
      b: Uint32Array.from(random(1, 22)),
      u: Uint32Array.from(random(2, 32), (value, i) => (i % 7 ? value || 1 : ~(value & 15))),
    };
    const kernel = ([i], { a, b, u, out }) => {
      const [product, signed] = [a[i] * b[i], u[i] | 0];
      const all = [product % u[i], product % signed, Math.abs(product) % u[i], Math.abs(product) % signed];
      all
        .concat(product / u[i], Math.floor(product / signed), Math.ceil(product / u[i]), Math.round(product / 4096))
        .forEach((result, k) => {
          out[8 * i + k] = result | 0;
        });
    };
    const expected = new Int32Array(8 * count);
    for (let i = 0; i < count; i++) kernel([i], { ...data, out: expected });
    const captures = {
      a: arrayView(data.a),
      b: arrayView(data.b),
      u: arrayView(data.u),
      out: arrayView(i32, [8 * count]),
    };
    expect((await launch(name, [count], captures, kernel)).out).toEqual([...expected]);
  });

  it("divides index arithmetic exactly, whether or not it overflows", async () => {
    const kernel = ([i], { out, w, n }) => {
      const at = (i - 100) * w + i;
      out[i] = (at % n) ^ Math.floor(at / n) ^ (at % 4) ^ Math.round((i * 70_001 * 3) / n) ^ ((at * 5 - i * i) % 7);
    };
    for (const w of [300, 32_768, 32_769, -(2 ** 28)]) {
      const expected = new Int32Array(33_000);
      const threads = name === "reference" ? 200 : expected.length;
      for (let i = 0; i < threads; i++) kernel([i], { out: expected, w, n: 1009 });
      const actual = await results(i32, threads, { w, n: 1009 }, kernel);
      expect(actual.findIndex((value, i) => value !== expected[i])).toBe(-1);
    }
  });

  it("takes remainders and rounds as JavaScript does", async () => {
    const kernel = (_, { out, n, x }) => {
      out[0] = n[0] % n[1];
      out[1] = -n[0] % -n[1];
      out[2] = x[0] % 2;
      out[3] = Math.floor(n[0] / 2);
      out[4] = Math.round(x[1]);
      out[5] = Math.round(-x[1]);
    };
    const captures = { n: ints(-7, 3), x: floats(-7.5, 2.5), out: arrayView(f32, [6]) };
    expect((await launch(name, [1], captures, kernel)).out).toEqual([-1, 1, -1.5, -4, 3, -2]);
  });

  it("recognises an uploaded NaN", async () => {
    const kernel = ([i], { out, x }) => out.set(i, Number.isNaN(x[i]));
    expect(await results(i32, 3, { x: floats(7, NaN, Infinity) }, kernel)).toEqual([0, 1, 0]);
  });

  it("finds a minimum starting from Infinity", async () => {
    const kernel = ([i], { out, x }) => {
      let least = Infinity;
      for (let j = 0; j < x.length; j++) least = Math.min(least, x[j]);
      out[i] = least;
    };
    expect(await results(f32, 1, { x: floats(4, 2, 9) }, kernel)).toEqual([2]);
  });

  it("carries a division by zero through integer arithmetic", async () => {
    const kernel = ([i], { out, n }) => out.set(i, i === 0 ? (7 % n[0]) + 1 : -(Math.floor(7 / n[i - 1]) * 2) - 1);
    expect(await results(f32, 3, { n: ints(0, 2) }, kernel)).toEqual([NaN, -Infinity, -7]);
  });

  it("indexes with whole floats and exact quotients", async () => {
    const kernel = ([i], { out, a, x }) => out.set(i, a[Math.floor(x[i])] + a[(2 * i) / 2]);
    expect(await results(i32, 2, { a: ints(1, 10, 100), x: floats(2.5, 0.5) }, kernel)).toEqual([101, 11]);
  });

  it("gives the same answer whatever the size of a captured number", async () => {
    const kernel = ([i], { out, k }) => out.set(i, k + k + i);
    for (const k of [3, -(2 ** 28), 2 ** 28 + 64, 2 ** 31 - 128, 2 ** 32 - 256, 2 ** 40, 0.5, NaN]) {
      expect(await results(f32, 1, { k }, kernel)).toEqual([2 * k]);
    }
  });
});

it("spends nothing on a long division that cannot be needed", () => {
  const captures = { a: ints(1, 2), n: 2 };
  expect(listing([2], captures, ([i], { a, n }) => a.set((i + 1) % n, Math.floor(a[i] / n)))).not.toMatch(
    /f32|long|shorten/,
  );
});

it("drops the long division from a launch whose index arithmetic cannot overflow", () => {
  const kernel = ([y, x], { a, w, n }) => a.set((y * w + x) % n, Math.floor((x * w) / n) + ((y * w + x) % 2));
  const specialised = (w) => printKernel(specialise(bind([512, 512], { a: ints(1, 2), w, n: 1000 }, kernel)).kernel);
  expect(specialised(512)).not.toMatch(/long|shorten|f32\(/);
  expect(specialised(2 ** 24)).toMatch(/shortenDividend/);
});

describe.each(fastAccelerators)("on %s", (name) => {
  it("takes a fractional, NaN or huge index as out of bounds", async () => {
    const captures = { a: ints(5, 6), at: floats(1, 0.5, NaN, -1, 2 ** 32, -0.5), out: arrayView(i32, [6]) };
    const { out } = await launch(name, [6], captures, ([i], { out, a, at }) =>
      out.set(i, a[at[i]] + a[(2 * i + 1) / 2]),
    );
    expect(out).toEqual([6, 0, 0, 0, 0, 0]);
  });

  it("wraps integer arithmetic that is stored as an integer", async () => {
    const { out } = await launch(name, [1], { out: ints(100_000) }, ([i], { out }) => out.set(i, out[i] * out[i]));
    expect(out).toEqual([1e10 | 0]);
  });
});

describe.each(accelerators.filter((name) => name !== "webgpu"))("double precision on %s", (name) => {
  it("reaches literals, captured numbers and integers", async () => {
    const kernel = ([i], { out, k, x }) => {
      let sum = 0.1;
      for (let j = 1; j < 4; j++) sum += k / j + x[0] * x[0];
      out[i] = sum * Math.sqrt(i + 2) + (i + 100_000_001) * 90_000_001;
    };
    const expected = new Float64Array(2);
    for (const i of [0, 1]) kernel([i], { out: expected, k: Math.PI, x: Float32Array.of(0.1) });
    const { out } = await launch(name, [2], { out: arrayView(f64, [2]), k: Math.PI, x: floats(0.1) }, kernel);
    expect(out).toEqual([...expected]);
  });

  it("starts at a cast, and leaves Math.fround its meaning", async () => {
    const kernel = (_, { out, k }, amp) => {
      out[0] = amp.f64(k) + 1e9 - 1e9;
      out[1] = (Math.fround(k) - k) * 1e9;
    };
    const { out } = await launch(name, [1], { out: arrayView(f32, [2]), k: 0.1 }, kernel);
    expect(out).toEqual([0.1 + 1e9 - 1e9, (Math.fround(0.1) - 0.1) * 1e9].map(Math.fround));
  });
});
