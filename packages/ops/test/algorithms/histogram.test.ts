import { flow } from "ampflow/ops";
import fc from "fast-check";
import { describe, test } from "vitest";
import { atEverySize, elements, expectSame, filler, queuesOfEveryStrategy, settings } from "../cases.ts";

function counted(data, { bins, min, max }) {
  const starts = Array.from({ length: bins }, (_, bin) => min + (bin * (max - min)) / bins);
  const counts = new Uint32Array(bins);
  for (const x of data) if (x >= min && x <= max) counts[starts.findLastIndex((start) => start <= x)]++;
  return counts;
}

describe.each(queuesOfEveryStrategy)("histogram on %s", (_, queue) => {
  const check = async (data, range) => expectSame(await flow(data).on(queue).histogram(range), counted(data, range));

  test("counts what lies in the range", () =>
    atEverySize((size, fill) =>
      check(fill(Float32Array, size, elements.edgeFloat), { bins: 13, min: -40.5, max: 70.5 }),
    ));

  test("is exact at the edges", async () => {
    const tenths = Float32Array.from({ length: 41 }, (_, i) => (i - 20) / 10);
    await check(tenths, { bins: 30, min: -1.5, max: 1.5 });
    await check(
      Int32Array.from({ length: 120 }, (_, i) => i - 10),
      { bins: 10, min: 0, max: 100 },
    );
    await check(
      Int32Array.from({ length: 120 }, (_, i) => 2e9 + i),
      { bins: 7, min: 2e9, max: 2e9 + 100 },
    );
  });

  test("is exact on both sides of the edges of any range", () => {
    const range = fc.tuple(
      fc.integer({ min: 1, max: 40 }),
      fc.integer({ min: -1e6, max: 1e6 }),
      fc.integer({ min: -4, max: 6 }),
    );
    const property = fc.asyncProperty(range, ([bins, start, exponent]) => {
      const [min, max] = [start / 7, start / 7 + 10 ** exponent];
      const edges = Float32Array.from({ length: bins + 1 }, (_, bin) => min + (bin * (max - min)) / bins);
      const around = [1 - 2 ** -23, 1, 1 + 2 ** -23].flatMap((factor) => Array.from(edges, (edge) => edge * factor));
      return check(Float32Array.from(around), { bins, min, max });
    });
    return fc.assert(property, { ...settings, numRuns: 20 * settings.numRuns });
  });

  test("takes a range wider than the type, or outside it", async () => {
    const data = filler(1)(Uint32Array, 200, elements.bits);
    await check(data, { bins: 9, min: -1e10, max: 1e10 });
    await check(data, { bins: 2, min: -9, max: -1 });
    await check(Float32Array.of(-3e38, 1, 3e38, Infinity), { bins: 4, min: -1e300, max: 1e300 });
  });

  test("without a range, bin k counts k", async () => {
    const data = flow(Uint8Array.of(0, 2, 2, 3, 1, 255)).on(queue);
    expectSame(await data.histogram(3), Uint32Array.of(1, 1, 2));
    expectSame(await data.filter((x) => x > 0).histogram({ bins: 3 }), Uint32Array.of(0, 1, 2));
  });

  test("with more bins than fit in a tile or a thread's own table", async () => {
    const bins = 2 ** 22 + 1;
    const counts = flow(Int32Array.of(5, bins - 1, 5))
      .on(queue)
      .binCounts(bins);
    expectSame(await counts.gather([4, 5, bins - 1]).toArray(), Uint32Array.of(0, 2, 1));
  });
});
