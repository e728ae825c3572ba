import { arrayView, f32, struct, u8, vec2 } from "ampflow";
import { flow } from "ampflow/ops";
import { describe, expect, test } from "vitest";
import { atEverySize, atShapes, elements, expectSame, queuesOfEveryStrategy } from "../cases.ts";

const total = (numbers) => numbers.reduce((sum, x) => sum + x, 0);
const exactTotal = (numbers) => Number([...numbers].reduce((sum, x) => sum + BigInt(x), 0n));
const firstOf = (numbers, wanted) =>
  numbers.findIndex((x) => x === wanted || (Number.isNaN(x) && Number.isNaN(wanted)));

// Composes the maps x => scale * x + shift. It is associative, and changes with any change of order.
const compose = (f, g) => ({ scale: Math.imul(f.scale, g.scale), shift: (Math.imul(f.shift, g.scale) + g.shift) | 0 });
const affine = (x) => ({ scale: x | 1, shift: x >> 3 });

describe.each(queuesOfEveryStrategy)("reductions on %s", (_, queue) => {
  const from = (...source) => flow(...source).on(queue);

  test("sum, mean and dot of floats", () =>
    atEverySize(async (size, fill) => {
      const [a, b] = [0, 1].map(() => fill(Float32Array, size, elements.digit));
      expect(await from(a).sum()).toBe(total(a));
      expect(await from(a).mean()).toBe(total(a) / size);
      expect(await from(a).dot(b)).toBe(total(a.map((x, i) => x * b[i])));
    }));

  test.each([Int32Array, Uint32Array])("sum and dot of a %o are exact past 32 bits", (Class) =>
    atEverySize(async (size, fill) => {
      const [a, b] = [fill(Class, size, elements.bits), fill(Class, size, elements.bits)];
      expect(await from(a).sum()).toBe(exactTotal(a));
      expect(await from(a).dot(b)).toBe(exactTotal(Array.from(a, (x, i) => BigInt(x) * BigInt(b[i]))));
    }),
  );

  test("extreme integers multiply exactly, whatever their signedness", async () => {
    const signed = Int32Array.of(-(2 ** 31), -(2 ** 31), 2 ** 31 - 1, -1, 0);
    const unsigned = Uint32Array.of(2 ** 32 - 1, 0, 2 ** 31, 1, 7);
    expect(await from(signed).dot(unsigned)).toBe(
      exactTotal(Array.from(signed, (x, i) => BigInt(x) * BigInt(unsigned[i]))),
    );
    expect(await from(signed).dot(signed)).toBe(exactTotal(Array.from(signed, (x) => BigInt(x) ** 2n)));
  });

  test("min, max and their positions follow Math.min and Math.max", () =>
    atEverySize(async (size, fill) => {
      for (const data of [fill(Float32Array, size, elements.edgeFloat), fill(Float32Array, size, elements.digit)]) {
        const [least, greatest] = [Math.min(...data), Math.max(...data)];
        const source = from(data);
        const results = await Promise.all([source.min(), source.max(), source.argMin(), source.argMax()]);
        expect(results).toEqual([least, greatest, firstOf(data, least), firstOf(data, greatest)]);
      }
    }));

  test("signed zeros", async () => {
    expect(await from([0, -0, 0]).min()).toBe(-0);
    expect(await from([-0, 0, -0]).max()).toBe(0);
    expect(await from([-0, -0]).sum()).toBe(0);
  });

  test("reduce keeps the order, also after a filter", () =>
    atEverySize(async (size, fill) => {
      const data = fill(Int32Array, size, elements.bits);
      const initial = { scale: 3, shift: 5 };
      const expected = (numbers) => Array.from(numbers, affine).reduce(compose, initial);
      expect(await from(data).map(affine).reduce(compose, initial)).toEqual(expected(data));
      const isRare = (x) => x > 2e9;
      expect(await from(data).filter(isRare).map(affine).reduce(compose, initial)).toEqual(
        expected(data.filter(isRare)),
      );
    }));

  test("reduce takes captures, uses its initial value once, and widens", async () => {
    const numbers = from(new Int32Array(1000).fill(1));
    expect(await numbers.reduce({ modulus: 7 }, (a, b, { modulus }) => (a + b) % modulus)).toBe(1000 % 7);
    expect(await numbers.reduce((a, b) => a + b, 0.5)).toBe(1000.5);
  });

  test("reduce of vectors", async () => {
    const points = arrayView(vec2(f32), [3], Float32Array.of(1, 2, 3, 4, 5, 6));
    expect([...(await from(points).reduce((a, b) => a.add(b)))]).toEqual([9, 12]);
  });

  test("reduce of nothing needs an initial value", async () => {
    await expect(from([]).reduce((a, b) => a + b)).rejects.toThrow(/reduce: the flow is empty/);
    const none = from([1, 2]).filter((x) => x > 2);
    await expect(none.reduce((a, b) => a + b)).rejects.toThrow(/reduce: the flow is empty/);
  });

  test("count, some, every and findIndex", () =>
    atEverySize(async (size, fill) => {
      const data = fill(Float32Array, size, elements.float);
      for (const limit of [990.5, -990.5]) {
        const above = (x, { limit }) => x > limit;
        const inJavaScript = (x) => x > limit;
        const results = ["count", "some", "every", "findIndex"].map((name) => from(data)[name]({ limit }, above));
        expect(await Promise.all(results)).toEqual([
          data.filter(inJavaScript).length,
          data.some(inJavaScript),
          data.every(inJavaScript),
          data.findIndex(inJavaScript),
        ]);
      }
    }));

  test("every terminal sees only what a filter kept", () =>
    atEverySize(async (size, fill) => {
      const data = fill(Int32Array, size, elements.digit);
      const kept = data.filter((x) => x > 5);
      const source = from(data).filter((x) => x > 5);
      const results = [source.count(), source.sum(), source.mean(), source.min(), source.argMax()];
      expect(await Promise.all([...results, source.findIndex((x) => x > 7)])).toEqual([
        kept.length,
        total(kept),
        total(kept) / kept.length,
        Math.min(...kept),
        kept.indexOf(Math.max(...kept)),
        kept.findIndex((x) => x > 7),
      ]);
    }));

  test("small integers and booleans add up as numbers", async () => {
    expect(await from(new Uint8Array(1000).fill(255)).sum()).toBe(255_000);
    expect(
      await from([1, 5, 7, 9])
        .map((x) => x > 1)
        .mean(),
    ).toBe(0.75);
  });

  test("a computed integer past 32 bits is refused wherever only its low bits would count", async () => {
    const squares = (...numbers) => from(Int32Array.from(numbers)).map((x) => x * x);
    const terminals = [
      (each) => each.max(),
      (each) => each.argMax(),
      (each) => each.dot(Int32Array.of(1, 1)),
      async (each) => (await each.along(0).max().toArray())[0],
      async (each) => (await each.along(0).argMax().toArray())[0],
      async (each) => (await each.scan().toArray())[1],
      async (each) => (await flow.range(2).sortBy(each).toArray())[1],
      async (each) => (await each.histogram({ bins: 2, min: 0, max: 1e10 }))[0],
    ];
    for (const end of terminals) {
      await expect(end(squares(3, 65_536))).rejects.toThrow(/the number at position 1 does not fit in [iu]32/);
    }
    const doubled = (x) => from(Int32Array.of(x)).map((x) => x + x);
    await expect(doubled(2 ** 30).max()).rejects.toThrow(/does not fit in i32/);
    expect(await doubled(-(2 ** 30)).max()).toBe(-(2 ** 31));
    expect(await Promise.all(terminals.map((end) => end(squares(3, -4))))).toEqual([16, 1, 25, 16, 1, 25, 1, 2]);
  });

  test("a sum of structs is refused", async () => {
    const records = arrayView(struct({ age: u8 }), [2]);
    await expect(from(records).sum()).rejects.toThrow(/sum: expected numbers, got struct\({ age: u8 }\)/);
  });

  test("along each axis", () =>
    atShapes(
      [
        [1, 1, 1],
        [2, 3, 4],
        [3, 530, 2],
        [2, 1, 300],
        [70, 2, 1],
      ],
      async (shape, fill) => {
        const data = fill(Float32Array, shape[0] * shape[1] * shape[2], elements.digit);
        for (const axis of [0, 1, 2]) {
          const inner = shape.slice(axis + 1).reduce((size, length) => size * length, 1);
          const lines = Array.from({ length: data.length / shape[axis] }, (_, line) => {
            const first = Math.floor(line / inner) * inner * shape[axis] + (line % inner);
            return Array.from({ length: shape[axis] }, (_, k) => data[first + k * inner]);
          });
          const along = from(data, shape).along(axis);
          expectSame(await along.sum().toArray(), Float32Array.from(lines, total));
          expectSame(
            await along.max().toArray(),
            Float32Array.from(lines, (line) => Math.max(...line)),
          );
          expectSame(
            await along.argMin().toArray(),
            Int32Array.from(lines, (line) => line.indexOf(Math.min(...line))),
          );
          expectSame(
            await along.reduce((_, b) => b).toArray(),
            Float32Array.from(lines, (line) => line.at(-1)),
          );
        }
      },
    ));

  test("along an axis of integers", async () => {
    const bytes = from(Uint8Array.of(200, 100, 0, 255), [2, 2]).along(1);
    expectSame(await bytes.sum().toArray(), Int32Array.of(300, 255));
    expectSame(await bytes.mean().toArray(), Float32Array.of(150, 127.5));
    expectSame(await bytes.min().toArray(), Uint8Array.of(100, 0));
    const large = from(Int32Array.of(1, -2, 2e9, 2e9), [2, 2]).along(1);
    await expect(large.sum().toArray()).rejects.toThrow(/sum at position 1 does not fit in i32/);
  });

  test("along an empty axis", async () => {
    const along = from([], [2, 0]).along(1);
    expectSame(await along.sum().toArray(), Float32Array.of(0, 0));
    expectSame(await along.mean().toArray(), Float32Array.of(NaN, NaN));
    expect(() => along.min()).toThrow(/axis 1 of \(2, 0\) has no elements/);
  });
});
