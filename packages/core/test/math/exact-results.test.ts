import { amp } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { Exact, exactly } from "./exact.ts";
import { isSubnormal, type Job, randomSamples, runJobs, type Samples, specialSamples } from "./measure.ts";
import { anyFloat, between, type Float, type Range } from "./sweeps.ts";

const RUNS = Number(process.env.AMPFLOW_FUZZ_RUNS ?? 300);
const rounding = { f32: Math.fround, f64: Number };
const range = (count: number, from = 0) => Array.from({ length: count }, (_, k) => from + k);

function samplesOf(arity: number, float: Float): Samples {
  const halves: Range = (random) => Math.round(random() * 80 - 40) / 2;
  const kinds = [anyFloat, between(-10, 10), halves, between(-1e10, 1e10)];
  const ranges = kinds.flatMap((first) => kinds.map((other) => [first, other, other].slice(0, arity)));
  return [...specialSamples(arity, float), ...randomSamples({ ranges }, float, RUNS)];
}

interface Case extends Job {
  readonly expected: (...args: number[]) => number | boolean;
}

async function expectExact(accelerator, float: Float, cases: readonly Case[]) {
  const all = await runJobs(accelerator, float, cases);
  for (const [k, { expression, samples, expected }] of cases.entries()) {
    const wrong = samples
      .map((args, i) => ({ args, actual: all[k][i], wanted: rounding[float](Number(expected(...args))) }))
      .filter(({ actual, wanted }) => !Object.is(actual, wanted))
      .filter(({ args, wanted }) => accelerator !== "webgpu" || ![...args, wanted].some((x) => isSubnormal(x, float)));
    expect.soft(wrong.slice(0, 3), expression).toEqual([]);
  }
}

/** The expression is its own oracle, unless another is given. */
function exact(float: Float, expression: string, expected?: Case["expected"], samples?: Samples): Case {
  const arity = 1 + Number(/\by\b/.test(expression)) + Number(/\bz\b/.test(expression));
  const asJavaScript = new Function("amp", `return (x, y, z) => ${expression}`)(amp);
  return { expression, samples: samples ?? samplesOf(arity, float), expected: expected ?? asJavaScript };
}

function nextafter(float: Float) {
  const value = float === "f32" ? new Float32Array(1) : new Float64Array(1);
  const bits = float === "f32" ? new Int32Array(value.buffer) : new BigInt64Array(value.buffer);
  return (x: number, toward: number) => {
    if (Number.isNaN(x) || Number.isNaN(toward)) return NaN;
    if (x === toward) return toward;
    value[0] = x === 0 ? Math.sign(toward) * 0 : x;
    if (x === 0 || x < toward === x > 0) bits[0]++;
    else bits[0]--;
    return value[0];
  };
}

function fma(float: Float) {
  return (x: number, y: number, z: number) => {
    if (![x, y].every((factor) => Number.isFinite(factor) && factor !== 0)) return x * y + z;
    const sum = exactly(x).mul(exactly(y)).add(exactly(z));
    const [near, side] = [sum.toNumber(), sum.cmp(exactly(sum.toNumber()))];
    // Rounding twice would break a tie that only the first rounding made.
    return float === "f32" && side !== 0 && near !== 0 ? near + side * Math.abs(near) * 2 ** -52 : near;
  };
}

function exponentOf(x: number): number {
  const rough = Math.floor(Math.log2(Math.abs(x)));
  return 2 ** rough > Math.abs(x) ? rough - 1 : rough;
}

const isOrdinary = (x: number) => Number.isFinite(x) && x !== 0;

describe.each(accelerators)("on %s", (accelerator) => {
  describe.each(accelerator === "webgpu" ? (["f32"] as const) : (["f32", "f64"] as const))("in %s", (float) => {
    test("rounding, remainders and conversions are exact", () => {
      const belowHalf = [nextafter(float)(0.5, 0), nextafter(float)(-0.5, -1), 2 ** 23 + 1].map((x) => [x]);
      return expectExact(accelerator, float, [
        ...["x % y", "Math.round(x)", "Math.sign(x)", "x | 0", "(x | 0) & 0xffff", "x >>> 16"].map((e) =>
          exact(float, e),
        ),
        exact(float, "Math.round(x)", undefined, belowHalf),
        ...["round", "ceil", "floor", "trunc", "fabs"].map((name) => exact(float, `amp.precise.${name}(x)`)),
        exact(float, "amp.precise.remainder(x, y)"),
        exact(float, "amp.precise.fdim(x, y)"),
        exact(float, "amp.precise.nearbyint(x)", (x) =>
          Math.abs(x % 1) === 0.5 ? 2 * Math.round(x / 2) : Math.round(x),
        ),
        exact(float, "amp.precise.modf(x)[0]", (x) => (Math.abs(x) === Infinity ? 1 / x : x % 1)),
        exact(float, "amp.precise.modf(x)[1]", Math.trunc),
        exact(float, "amp.saturate(x)"),
        exact(
          float,
          "amp.step(x, y)",
          undefined,
          samplesOf(2, float).filter((args) => !args.includes(NaN)),
        ),
      ]);
    });

    test("the parts of a float are exact", () => {
      const numbers = (arity: number) => samplesOf(arity, float).filter((args) => !args.includes(NaN));
      const isNegative = (x: number) => x < 0 || Object.is(x, -0);
      const shifts = randomSamples({ ranges: [[anyFloat, (random) => Math.round(random() * 600 - 300)]] }, float, RUNS);
      const unequal = samplesOf(2, float).filter(([x, y]) => x !== y);
      return expectExact(accelerator, float, [
        ...["isnan", "isinf", "isfinite"].map((name) => exact(float, `amp.precise.${name}(x) ? 1 : 0`)),
        exact(float, "amp.precise.isnormal(x) ? 1 : 0", (x) => isOrdinary(x) && !isSubnormal(x, float)),
        exact(float, "amp.precise.signbit(x) ? 1 : 0", isNegative, numbers(1)),
        exact(float, "amp.precise.copysign(x, y)", (x, y) => Math.abs(x) * (isNegative(y) ? -1 : 1), numbers(2)),
        exact(float, "amp.precise.fmin(x, y)", (x, y) => (Number.isNaN(x) || y < x ? y : x), unequal),
        exact(float, "amp.precise.fmax(x, y)", (x, y) => (Number.isNaN(x) || y > x ? y : x), unequal),
        exact(float, "amp.precise.logb(x)", exponentOf),
        exact(float, "amp.precise.ilogb(x)", (x) =>
          amp.clamp(Number.isNaN(x) ? -Infinity : exponentOf(x), -(2 ** 31), 2 ** 31 - 1),
        ),
        exact(float, "amp.precise.frexp(x)[0]", (x) => (isOrdinary(x) ? x / 2 ** exponentOf(x) / 2 : x)),
        exact(float, "amp.precise.frexp(x)[1]", (x) => (isOrdinary(x) ? exponentOf(x) + 1 : 0)),
        exact(float, "amp.precise.ldexp(x, y)", (x, n) => x * 2 ** n, [...shifts, [1, 2 ** 30], [-1, -(2 ** 30)]]),
        exact(float, "amp.precise.nextafter(x, y)", nextafter(float)),
      ]);
    });

    test("fma rounds once", () => {
      const factors = randomSamples({ ranges: [[between(-9, 9), between(-9, 9)]] }, float, RUNS);
      const cancelling = factors.map(([x, y]) => [x, y, rounding[float](-x * y)]);
      const half = float === "f32" ? [1 + 2 ** -12, 1 + 2 ** -12] : [1 + 2 ** -26, 1 + 2 ** -27];
      const ties = [2 ** -120, -(2 ** -120)].map((nudge) => [...half, nudge]);
      const expected = fma(float);
      // The decimal oracle has too few digits for products that cancel at the ends of the range.
      const isModest = (x: number) => !isOrdinary(x) || Math.abs(Math.log2(Math.abs(x))) < 30;
      const samples = [...samplesOf(3, float).filter((args) => args.every(isModest)), ...cancelling, ...ties];
      return expectExact(accelerator, float, [exact(float, "amp.precise.fma(x, y, z)", expected, samples)]);
    });

    test("powers, roots and logarithms that are whole numbers come out whole", () => {
      const powers = range(41, -20).flatMap((x) => range(12).map((y) => [x, y]));
      const tens = range(11).map((n) => [n, Number(`1e${n}`)]);
      return expectExact(accelerator, float, [
        exact(
          float,
          "x ** y",
          (x, y) => Exact.pow(x, y).toNumber(),
          powers.filter(([x, y]) => Math.abs(x ** y) <= 2 ** 24),
        ),
        exact(
          float,
          "Math.cbrt(x)",
          (x) => Math.round(Math.cbrt(x)),
          range(501, -250).map((n) => [n ** 3]),
        ),
        exact(
          float,
          "Math.log2(x)",
          exponentOf,
          range(254, -126).map((n) => [2 ** n]),
        ),
        exact(
          float,
          "amp.precise.exp2(x)",
          undefined,
          range(254, -126).map((n) => [n]),
        ),
        exact(float, "Math.log10(y)", (n) => n, tens),
        exact(float, "amp.precise.exp10(x)", (_, power) => power, tens),
        exact(
          float,
          "amp.precise.tgamma(x)",
          (n) => range(n - 1, 1).reduce((a, b) => a * b, 1),
          range(14, 1).map((n) => [n]),
        ),
      ]);
    });
  });

  test("bit counts", () => {
    // Two halves, because an f32 cannot carry 32 bits.
    const words = [0, 1, 2 ** 31, 2 ** 32 - 1, ...range(100).map((k) => amp.randomU32(1, k) >>> (k % 32))];
    const samples = words.map((word) => [word >>> 16, word & 0xffff]);
    const digits = (x: number, y: number) => (x * 2 ** 16 + y).toString(2).padStart(32, "0");
    const reversed = (x: number, y: number) => [...digits(x, y)].reverse().join("");
    return expectExact(accelerator, "f32", [
      exact("f32", "amp.countbits((x << 16) | y)", (x, y) => digits(x, y).replaceAll("0", "").length, samples),
      exact("f32", "amp.firstbithigh((x << 16) | y)", (x, y) => reversed(x, y).lastIndexOf("1"), samples),
      exact("f32", "amp.firstbitlow((x << 16) | y)", (x, y) => reversed(x, y).indexOf("1"), samples),
      exact("f32", "amp.reversebits((x << 16) | y) >>> 8", (x, y) => parseInt(reversed(x, y), 2) >>> 8, samples),
      exact("f32", "amp.floatToBits(x) >>> 8", () => 0xbfc000, [[-1.5]]),
      exact("f32", "amp.bitsToFloat(x << 16)", () => -1.5, [[0xbfc0]]),
    ]);
  });

  test("shader-style functions", async () => {
    const [smooth, radians, rcp, sincos] = await runJobs(accelerator, "f32", [
      { expression: "amp.smoothstep(x, y, z)", samples: [0, 2, 3, 4, 6, 9].map((x) => [2, 6, x]) },
      { expression: "amp.radians(x)", samples: [[180]] },
      { expression: "amp.rcp(x)", samples: [[4], [-0.5]] },
      { expression: "amp.precise.sincos(x)[0] - 2 * amp.precise.sincos(x)[1]", samples: [[1]] },
    ]);
    expect(smooth).toEqual([0, 0, 0.15625, 0.5, 1, 1]);
    expect(radians[0]).toBeCloseTo(Math.PI, 6);
    expect(rcp).toEqual([0.25, -2]);
    expect(sincos[0]).toBeCloseTo(Math.sin(1) - 2 * Math.cos(1), 6);
  });
});
