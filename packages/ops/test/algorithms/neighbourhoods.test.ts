import { arrayView, f32, vec2 } from "ampflow";
import { flow } from "ampflow/ops";
import { describe, expect, test } from "vitest";
import { atEverySize, atShapes, costOf, elements, expectSame, queuesOfEveryStrategy } from "../cases.ts";

const beyondEdge = {
  clamp: (i, length) => (i < 0 ? 0 : length - 1),
  zero: () => NaN,
  wrap: (i, length) => ((i % length) + length) % length,
  mirror: (i, length) => (i < 0 ? -1 - i : 2 * length - 1 - i),
};

function mapNeighbours(data, [height, width], edge, compute) {
  const inside = (i, length) => (i < 0 || i >= length ? inside(beyondEdge[edge](i, length), length) : i);
  return data.map((_, i) =>
    compute(
      (dy, dx) => data[inside(Math.floor(i / width) + dy, height) * width + inside((i % width) + dx, width)] ?? 0,
    ),
  );
}

describe.each(queuesOfEveryStrategy)("on %s", (_, queue) => {
  const from = (...source) => flow(...source).on(queue);

  test.each(Object.keys(beyondEdge))("stencil and convolve of a matrix, with %s edges", (edge) =>
    atShapes(
      [
        [0, 2],
        [1, 1],
        [2, 3],
        [17, 33],
      ],
      async (shape, fill) => {
        const data = fill(Float32Array, shape[0] * shape[1], elements.digit);
        const compute = (at) => 100 + at(-1, 0) + 3 * at(0, 5) - at(2, -4);
        expectSame(
          await from(data, shape).stencil(compute, { edge }).toArray(),
          mapNeighbours(data, shape, edge, compute),
        );

        const weighted = (at) =>
          0 + at(0, 1) + 2 * at(0, 0) + 3 * at(0, -1) + 4 * at(-1, 1) + 5 * at(-1, 0) + 6 * at(-1, -1);
        const convolved = await from(data, shape)
          .convolve(
            [
              [1, 2, 3],
              [4, 5, 6],
            ],
            { edge },
          )
          .toArray();
        expectSame(convolved, mapNeighbours(data, shape, edge, weighted));
      },
    ),
  );

  test("stencil and convolve of a list", () =>
    atEverySize(async (size, fill) => {
      const data = fill(Int16Array, size, elements.digit);
      const differences = await from(data)
        .stencil({ lag: 2 }, (at, { lag }) => at(0) - at(-lag))
        .toArray();
      expectSame(
        differences,
        Int32Array.from(data, (x, i) => x - data[Math.max(i - 2, 0)]),
      );
      const smooth = await from(data).convolve([0.25, 0.5, 2], { edge: "zero" }).toArray();
      expectSame(
        smooth,
        Float32Array.from(data, (x, i) => 0.25 * (data[i + 1] ?? 0) + 0.5 * x + 2 * (data[i - 1] ?? 0)),
      );
    }));

  test("a stencil's edge is where a filter's elements end", async () => {
    const next = from([1, -2, 3, -4, 5])
      .filter((x) => x > 0)
      .stencil((at) => at(1), { edge: "wrap" });
    expectSame(await next.toArray(), Float32Array.of(3, 5, 1));
  });

  test("a stencil's offsets are whole numbers, one for each dimension", async () => {
    const [list, matrix] = [from([1, 2, 3, 4]), from([1, 2, 3, 4], [2, 2])];
    await expect(list.stencil((at) => at(0, 1)).toArray()).rejects.toThrow(/stencil: .* each dimension: 1, not 2/);
    await expect(matrix.stencil((at) => at(1)).toArray()).rejects.toThrow(/each dimension: 2, not 1/);
    await expect(matrix.stencil((at) => at(0.5, 0)).toArray()).rejects.toThrow(/takes whole numbers/);
    const cost = await costOf(queue, () => list.stencil({ lag: 1 }, (at, { lag }) => at(0) - at(-lag)).toArray());
    expect(cost.bytesDownloaded).toBe(16);
  });

  test("a stencil of vectors", async () => {
    const path = arrayView(vec2(f32), [2], Float32Array.of(1, 2, 4, 8));
    expectSame(
      await from(path)
        .stencil((at) => at(0).sub(at(-1)), { edge: "zero" })
        .toArray(),
      Float32Array.of(1, 2, 3, 6),
    );
  });

  test("matmul", () =>
    atShapes(
      [
        [0, 2, 3],
        [2, 0, 3],
        [1, 1, 1],
        [5, 300, 1],
        [16, 16, 16],
        [17, 33, 9],
      ],
      async ([rows, depth, columns], fill) => {
        const [a, b] = [
          fill(Float32Array, rows * depth, elements.digit),
          fill(Int8Array, depth * columns, elements.digit),
        ];
        const expected = new Float32Array(rows * columns).map((_, i) => {
          const row = a.subarray(Math.floor(i / columns) * depth).subarray(0, depth);
          return row.reduce((sum, x, k) => sum + x * b[k * columns + (i % columns)], 0);
        });
        const product = await from(a, [rows, depth])
          .matmul(flow(b, [depth, columns]))
          .toArray();
        expectSame(
          product.map((x) => x + 0),
          expected,
        );
      },
    ));

  test("a matrix times a vector is a vector", async () => {
    const product = await from([
      [1, 2],
      [3, 4],
    ])
      .matmul([10, 1])
      .toView();
    expect([...product.extent]).toEqual([2]);
    expectSame(await product.read(), Float32Array.of(12, 34));
  });
});
