import { f32 } from "ampflow";
import { flow } from "ampflow/ops";
import { describe, expect, test } from "vitest";
import { atEverySize, elements, expectSame, queuesOfEveryStrategy } from "../cases.ts";

function scanned(data, { exclusive = false, initial = 0, segments = [], combine = (a, b) => a + b } = {}) {
  let total = initial;
  return data.map((x, i) => {
    const before = segments[i] ? initial : total;
    total = combine(before, x);
    return exclusive ? before : total;
  });
}

describe.each(queuesOfEveryStrategy)("on %s", (_, queue) => {
  const from = (...source) => flow(...source).on(queue);

  test.each([Float32Array, Int32Array])("scan of a %o: inclusive, exclusive and segmented", (Class) =>
    atEverySize(async (size, fill) => {
      const data = fill(Class, size, elements.digit);
      const segments = fill(Uint8Array, size, (r) => r < 2 / Math.sqrt(size) / 10);
      for (const options of [{}, { exclusive: true }, { segments }, { segments, exclusive: true, initial: 7 }]) {
        expectSame(await from(data).scan(options).toArray(), scanned(data, options));
      }
    }),
  );

  test("scan with a function keeps the order", () =>
    atEverySize(async (size, fill) => {
      const data = fill(Int32Array, size, (r) => (r < 0.002 ? r * 1e6 : 0));
      const combine = (earlier, later) => (later === 0 ? earlier : later);
      expectSame(await from(data).scan(combine, { initial: -1 }).toArray(), scanned(data, { combine, initial: -1 }));
    }));

  test("scan widens small integers, and refuses to wrap", async () => {
    expectSame(await from(Uint8Array.of(200, 200)).scan().toArray(), Int32Array.of(200, 400));
    expectSame(await from(Uint32Array.of(2e9, 2e9)).scan({ exclusive: true }).toArray(), Uint32Array.of(0, 2e9));
    expectSame(
      await from(Int32Array.of(-2e9, 2e9, 2e9))
        .scan()
        .toArray(),
      Int32Array.of(-2e9, 0, 2e9),
    );
    const large = from(Int32Array.of(1, 2e9, 2e9));
    await expect(large.scan().toArray()).rejects.toThrow(/scan: the sum at position 2 does not fit in i32/);
    await expect(from(Uint32Array.of(3e9, 2e9)).scan().toArray()).rejects.toThrow(/position 1 does not fit in u32/);
    await expect(from(Int32Array.of(2e9, 1)).scan({ initial: 2e9 }).toArray()).rejects.toThrow(
      /position 0 does not fit/,
    );
    expectSame(await large.cast(f32).scan().toArray(), Float32Array.of(1, 2e9, 4e9));
  });

  test("a scan of booleans counts", async () => {
    expectSame(
      await from([1, -1, 2])
        .map((x) => x > 0)
        .scan({ exclusive: true })
        .toArray(),
      Int32Array.of(0, 1, 1),
    );
  });

  test("filter is stable", () =>
    atEverySize(async (size, fill) => {
      const data = fill(Float32Array, size, elements.float);
      for (const limit of [-1000.5, 0.5, 1000.5]) {
        const kept = await from(data)
          .filter({ limit }, (x, { limit }) => x > limit)
          .toArray();
        expectSame(
          kept,
          data.filter((x) => x > limit),
        );
      }
    }));

  test("later steps use a filter's count", () =>
    atEverySize(async (size, fill) => {
      const data = fill(Int32Array, size, elements.digit);
      const result = from(data)
        .filter((x) => x > 0)
        .reverse()
        .scan()
        .filter((x) => x % 3)
        .withIndex()
        .map(([x, i]) => x - i);
      const expected = scanned(data.filter((x) => x > 0).reverse()).filter((x) => x % 3);
      expectSame(
        await result.toArray(),
        expected.map((x, i) => x - i),
      );
    }));

  test("filter keeps tuples and small elements", async () => {
    const pixels = Uint8Array.of(9, 200, 3, 255, 201);
    expectSame(
      await from(pixels)
        .filter((x) => x > 100)
        .toArray(),
      Uint8Array.of(200, 255, 201),
    );
    const places = from(pixels)
      .withIndex()
      .filter(([x]) => x > 100)
      .reverse();
    expectSame(await places.map(([, i]) => i).toArray(), Int32Array.of(4, 3, 1));
  });

  test("a map after a filter never sees a dropped element", async () => {
    const table = queue.array(Float32Array.of(10, 20));
    const found = from(Int32Array.of(1, 99, 0, -5))
      .filter((i) => i >= 0 && i < 2)
      .map({ table }, (i, { table }) => table[i]);
    expectSame(await found.toArray(), Float32Array.of(20, 10));
    expect(await found.sum()).toBe(30);
  });

  test("zip compares filtered lengths when it runs", async () => {
    const odd = from([1, 2, 3, 4, 5]).filter((x) => x % 2);
    const products = (other) =>
      odd
        .zip(other)
        .map(([x, y]) => x * y)
        .toArray();
    expectSame(await products([10, 20, 30]), Float32Array.of(10, 60, 150));
    await expect(products([10, 20])).rejects.toThrow(/zip: .* have 3 and 2 elements/);
  });
});
