import { Accelerator, amp, arrayView, f32, u32 } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";

const COUNT = 100_000;
const draw = (next: (k: number) => number, count = COUNT) => Array.from({ length: count }, (_, k) => next(k));
const mean = (values: number[]) => values.reduce((sum, x) => sum + x) / values.length;

/** How many standard deviations a chi-squared statistic over equally likely bins is from its mean. */
function unevenness(bins: number[], binCount: number): number {
  const counts = new Array(binCount).fill(0);
  for (const bin of bins) counts[bin]++;
  const expected = bins.length / binCount;
  const statistic = counts.reduce((sum, count) => sum + (count - expected) ** 2 / expected, 0);
  return Math.abs(statistic - (binCount - 1)) / Math.sqrt(2 * (binCount - 1));
}

test("the generator gives Threefry-2x32-13's published answer", () => {
  expect(amp.randomU32(0, 0, 0)).toBe(0x9d1c5ec6);
});

const directions = {
  seed: (k: number) => amp.randomU32(k, 0),
  index: (k: number) => amp.randomU32(7, k),
  draw: (k: number) => amp.randomU32(7, 0, k),
};

test.each(Object.entries(directions))("consecutive values of the %s give even, unrelated bytes", (_, next) => {
  const words = draw(next);
  for (const shift of [0, 8, 16, 24]) {
    const pairs = draw((k) => ((words[2 * k] >>> shift) & 15) * 16 + ((words[2 * k + 1] >>> shift) & 15), COUNT / 2);
    expect(
      unevenness(
        words.map((word) => (word >>> shift) & 255),
        256,
      ),
    ).toBeLessThan(4);
    expect(unevenness(pairs, 256)).toBeLessThan(4);
  }
});

test("uniform floats fill [0, 1)", () => {
  const values = draw((k) => amp.random(3, k));
  expect(values.every((x) => x >= 0 && x < 1 && Math.fround(x) === x)).toBe(true);
  expect(
    unevenness(
      values.map((x) => Math.floor(x * 100)),
      100,
    ),
  ).toBeLessThan(4);
});

test("normal numbers have the normal distribution's moments and shape", () => {
  const values = draw((k) => amp.randomNormal(3, k));
  const moment = (power: number) => mean(values.map((x) => x ** power));
  const tolerance = (variance: number) => 4 * Math.sqrt(variance / COUNT);
  expect(Math.abs(moment(1))).toBeLessThan(tolerance(1));
  expect(Math.abs(moment(2) - 1)).toBeLessThan(tolerance(2));
  expect(Math.abs(moment(4) - 3)).toBeLessThan(tolerance(96));
  const edges = draw((k) => amp.precise.probit((k + 1) / 40), 40);
  expect(
    unevenness(
      values.map((x) => edges.findIndex((edge) => x < edge)),
      40,
    ),
  ).toBeLessThan(4);
});

describe.each(accelerators)("on %s", (name) => {
  test.each([42, -1, 4_000_000_000])("the seed %d draws what the host draws", async (seed) => {
    const count = 1001;
    const [words, uniform, normal] = [arrayView(u32, [count]), arrayView(f32, [count]), arrayView(f32, [count])];
    const queue = (await Accelerator.get(name)).defaultView;
    queue.parallelForEach([count], { words, uniform, normal, seed }, ([i], { words, uniform, normal, seed }, amp) => {
      words[i] = amp.randomU32(seed, i - 5, i);
      uniform[i] = amp.random(seed, i);
      normal[i] = amp.randomNormal(seed, i, 2);
    });
    expect([...(await words.read())]).toEqual(draw((i) => amp.randomU32(seed, i - 5, i), count));
    expect([...(await uniform.read())]).toEqual(draw((i) => amp.random(seed, i), count));
    const errors = (await normal.read()).map((x, i) => Math.abs(x - amp.randomNormal(seed, i, 2)));
    expect(Math.max(...errors)).toBeLessThan(2e-6);
  });
});
