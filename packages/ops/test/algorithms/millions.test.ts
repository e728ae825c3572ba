import { flow } from "ampflow/ops";
import { describe, expect, test } from "vitest";
import { elements, expectSame, fastQueues, filler, queues } from "../cases.ts";

const SIZE = 3_000_017;
const floats = filler(1)(Float32Array, SIZE, elements.float);
const digits = filler(2)(Int32Array, SIZE, elements.digit);
const sorted = floats.toSorted();

describe.each(queues)("on %s", (_, queue) => {
  test("a count over two million elements", async () => {
    expect(
      await flow
        .range(2_000_003)
        .on(queue)
        .count((i) => i & 1),
    ).toBe(1_000_001);
  });
});

describe.each(fastQueues)("millions of elements on %s", (_, queue) => {
  const from = (...source) => flow(...source).on(queue);

  test("twenty million ones sum to twenty million", async () => {
    const ones = flow.generate([20_000_000], (_index, _captures, amp) => amp.f32(1)).on(queue);
    expect(await ones.sum()).toBe(20_000_000);
  });

  test("a float sum loses little", async () => {
    const total = await from(new Float32Array(SIZE).fill(0.1)).sum();
    expect(Math.abs(total / (SIZE * Math.fround(0.1)) - 1)).toBeLessThan(1e-5);
  });

  test("reductions", async () => {
    expect(await flow.range(SIZE).on(queue).sum()).toBe((SIZE * (SIZE - 1)) / 2);
    expect(await from(floats).argMax()).toBe(floats.indexOf(sorted.at(-1)));
    expect(await from(floats).reduce((_, later) => later)).toBe(floats.at(-1));
  });

  test("scan", async () => {
    let total = 0;
    expectSame(
      await from(digits).scan().toArray(),
      digits.map((x) => (total += x)),
    );
  });

  test("filter", async () => {
    expectSame(
      await from(floats)
        .filter((x) => x > 0)
        .toArray(),
      floats.filter((x) => x > 0),
    );
  });

  test("sort", async () => {
    expectSame(await from(floats).sort().toArray(), sorted);
  });

  test("histogram", async () => {
    const counts = new Uint32Array(9);
    for (const digit of digits) if (digit >= 0 && digit < 9) counts[digit]++;
    expectSame(await from(digits).histogram(9), counts);
  });

  test("scatter undoes gather", async () => {
    const shuffle = flow.range(SIZE).map({ size: SIZE }, (i, { size }) => (i * 701) % size);
    expectSame(await from(floats).gather(shuffle).scatter(shuffle).toArray(), floats);
  });

  test("transpose, stencil and matmul", async () => {
    const [height, width] = [1499, 2001];
    const matrix = digits.subarray(0, height * width);
    const below = from(matrix, [height, width])
      .transpose()
      .stencil((at) => at(0, 1), { edge: "zero" })
      .transpose();
    expectSame(
      await below.toArray(),
      matrix.map((_, i) => matrix[i + width] ?? 0),
    );

    const picks = flow.generate([width, 2], ([k, column]) => (k === 2000 * column ? 1 : 0));
    const ends = new Float32Array(2 * height).map((_, i) => matrix[(i >> 1) * width + 2000 * (i & 1)]);
    expectSame(await from(matrix, [height, width]).matmul(picks).toArray(), ends);
  });
});
