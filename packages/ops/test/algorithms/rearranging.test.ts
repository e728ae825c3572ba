import { arrayView, f32, i32, struct } from "ampflow";
import { flow } from "ampflow/ops";
import { describe, expect, test } from "vitest";
import { atEverySize, atShapes, elements, expectSame, filler, queuesOfEveryStrategy } from "../cases.ts";

const positions = (size) => new Int32Array(size).map((_, i) => i);

function descending(data) {
  const sorted = data.toSorted();
  sorted.subarray(0, data.filter((x) => !Number.isNaN(x)).length).reverse();
  return sorted;
}

describe.each(queuesOfEveryStrategy)("on %s", (_, queue) => {
  const from = (...source) => flow(...source).on(queue);

  test("sort orders floats as a typed array does", () =>
    atEverySize(async (size, fill) => {
      const data = fill(Float32Array, size, elements.edgeFloat);
      expectSame(await from(data).sort().toArray(), data.toSorted());
    }));

  const classes = [Float32Array, Int32Array, Uint32Array, Int16Array, Uint8Array];
  if (queue.accelerator.supportsDoublePrecision) classes.push(Float64Array);
  test.each(classes)("sort of a %o, both ways", async (Class) => {
    const many = filler(1)(Class, 300, Class.name.startsWith("Float") ? elements.edgeFloat : elements.bits);
    for (const data of [many, many.subarray(0, 40)]) {
      expectSame(await from(data).sort().toArray(), data.toSorted());
      expectSame(await from(data).sort({ descending: true }).toArray(), descending(data));
    }
  });

  test("a NaN with its sign bit set is last too", async () => {
    const data = new Float32Array(Uint32Array.of(0xffc00000, 0x3f800000, 0xff800000).buffer);
    expectSame(await from(data).sort().toArray(), Float32Array.of(-Infinity, 1, NaN));
  });

  test("sortBy is stable, and takes -0 and 0 as equal", () =>
    atEverySize(async (size, fill) => {
      const keys = fill(Float32Array, size, (r) => Math.round(r * 6 - 3));
      const order = await flow.range(size).on(queue).sortBy(keys).toArray();
      expectSame(
        order,
        positions(size).sort((a, b) => keys[a] - keys[b]),
      );
    }));

  test("sortBy a field, after a filter", async () => {
    const records = arrayView(struct({ id: i32, score: i32 }), [5], Int32Array.of(1, 5, 2, -1, 3, 9, 4, 5, 5, 0));
    const ranked = from(records)
      .filter(({ score }) => score >= 0)
      .sortBy(({ score }) => score, { descending: true });
    expectSame(await ranked.toArray(), Int32Array.of(3, 9, 1, 5, 4, 5, 5, 0));
  });

  test("sort after a filter", async () => {
    const data = filler(1)(Float32Array, 5000, elements.edgeFloat);
    expectSame(
      await from(data)
        .filter((x) => x < 1)
        .sort()
        .toArray(),
      data.filter((x) => x < 1).sort(),
    );
  });

  test("map, filter and sort in one chain", async () => {
    const kept = from([3, -1, NaN, 2, 0])
      .map({ k: 0.5 }, (x, { k }) => x * k)
      .filter((x) => x > 0)
      .sort();
    expectSame(await kept.toArray(), Float32Array.of(1, 1.5));
  });

  test("reverse, gather and scatter", () =>
    atEverySize(async (size, fill) => {
      const data = fill(Float32Array, size, elements.float);
      const indices = fill(Int32Array, size, (r) => r * size);
      const scattered = new Float32Array(size + 2);
      for (const [i, target] of indices.entries()) scattered[target] = data[i];

      expectSame(await from(data).reverse().toArray(), data.toReversed());
      expectSame(
        await from(data).gather(indices).toArray(),
        Float32Array.from(indices, (i) => data[i]),
      );
      expectSame(
        await from(data)
          .scatter(indices, size + 2)
          .toArray(),
        scattered,
      );
    }));

  test("a bad index is an error that shows it", async () => {
    const data = from([10, 20, 30]);
    await expect(data.gather([0, 3]).toArray()).rejects.toThrow("gather: the index 3 is out of range for 3 elements.");
    await expect(data.gather([0, 1.5]).toArray()).rejects.toThrow(/position 1 is not a 32-bit whole number/);
    await expect(data.gather([NaN]).toArray()).rejects.toThrow(/position 0 is not/);
    await expect(data.scatter([0, -1, 2]).toArray()).rejects.toThrow(/scatter: the index -1 is out of range/);
    await expect(
      data
        .filter((x) => x > 10)
        .gather([2])
        .sum(),
    ).rejects.toThrow(/index 2 is out of range for 2/);
    await expect(from([]).gather([0]).toArray()).rejects.toThrow(/index 0 is out of range for 0/);
  });

  test("transpose", () =>
    atShapes(
      [
        [0, 3],
        [1, 1],
        [1, 70],
        [70, 1],
        [17, 65],
      ],
      async ([height, width], fill) => {
        const data = fill(Float32Array, height * width, elements.float);
        const expected = data.map((_, i) => data[(i % height) * width + Math.floor(i / height)]);
        expectSame(await from(data, [height, width]).transpose().toArray(), expected);
      },
    ));

  test("transpose of tuples", async () => {
    const rows = from([
      [1, 2, 3],
      [4, 5, 6],
    ])
      .withIndex()
      .transpose();
    expectSame(
      await rows
        .map(([x, row]) => x + 10 * row)
        .cast(f32)
        .toArray(),
      Float32Array.of(1, 14, 2, 15, 3, 16),
    );
  });
});
