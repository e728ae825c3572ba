// The small programs by which the C++ AMP model is usually taught, with their known results.

import { Accelerator, arrayView, copy, extent, f32, i32, UnsupportedFeatureError } from "ampflow";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";

const counting = (length, first = 0) => Int32Array.from({ length }, (_, i) => first + i);

describe.each(accelerators)("on %s", async (name) => {
  const accelerator = await Accelerator.get(name);
  const queue = accelerator.createView();

  test("two arrays are added", async () => {
    const [a, b, sum] = [arrayView(counting(5, 1)), arrayView(counting(5, 6)), arrayView(i32, [5])];
    queue.parallelForEach(sum.extent, { a, b, sum }, ([i], { a, b, sum }) => {
      sum[i] = a[i] + b[i];
    });
    expect(await sum.read()).toEqual(Int32Array.of(7, 9, 11, 13, 15));
  });

  test("a helper adds them, into discarded host data", async () => {
    const raw = new Int32Array(5);
    const [a, b, sum] = [
      arrayView(counting(5, 1)).asReadonly(),
      arrayView(counting(5, 6)).asReadonly(),
      arrayView(raw),
    ];
    const addAt = (index, sum, a, b) => sum.set(index, a.get(index) + b.get(index));
    sum.discardData();
    queue.parallelForEach(sum.extent, { a, b, sum, addAt }, (index, { a, b, sum, addAt }) => addAt(index, sum, a, b));
    await sum.synchronize();
    expect(raw).toEqual(Int32Array.of(7, 9, 11, 13, 15));
  });

  test.each([
    [[5], [2], 3],
    [[2, 3], [1, 2], 6],
    [[2, 3, 4], [0, 1, 3], 8],
  ])("in a view of %j, the index %j picks element %i", async (shape, index, expected) => {
    const view = arrayView(counting(extent(...shape).size, 1), shape);
    const picked = arrayView(i32, [1]);
    queue.parallelForEach([1], { view, index, picked }, (_, { view, index, picked }) => {
      picked[0] = view.get(index);
    });
    expect([await view.get(index), await picked.get([0]), ...view.extent]).toEqual([expected, expected, ...shape]);
  });

  test("an array is a copy that lives on the accelerator", async () => {
    const data = counting(5);
    const array = queue.array(data);
    queue.parallelForEach(array.extent, { array }, ([i], { array }) => {
      array[i] *= 10;
    });
    await queue.wait();
    expect(data).toEqual(counting(5));
    await copy(array, data);
    expect(data).toEqual(Int32Array.of(0, 10, 20, 30, 40));
  });

  test("logarithms are taken, in double precision where the accelerator has it", async () => {
    const logarithmsOf = (Class) => {
      const logs = arrayView(Class.of(1, 10, 60, 100, 600, 1000));
      queue.parallelForEach(logs.extent, { logs }, ([i], { logs }, amp) => {
        logs[i] = amp.fast.log10(logs[i]);
      });
      return logs.read();
    };
    const expected = [0, 1, 1.77815, 2, 2.77815, 3].map((value) => expect.closeTo(value, 4));
    expect([...(await logarithmsOf(Float32Array))]).toEqual(expected);
    if (accelerator.supportsDoublePrecision) expect([...(await logarithmsOf(Float64Array))]).toEqual(expected);
    else expect(() => logarithmsOf(Float64Array)).toThrow(UnsupportedFeatureError);
  });

  test("a number, a view and an array are captured together", async () => {
    const [view, array] = [arrayView(counting(4)), queue.array(i32, [4])];
    queue.parallelForEach(array.extent, { view, array, offset: 10 }, ([i], { view, array, offset }) => {
      array[i] = view[i] + offset;
      view[i]++;
    });
    expect([await array.read(), await view.read()]).toEqual([counting(4, 10), counting(4, 1)]);
  });

  test("a kernel may capture nothing, or change its own copy of a capture", async () => {
    await queue.parallelForEach([4], {}, () => {});
    const captures = { out: arrayView(i32, [3]), amount: 10 };
    queue.parallelForEach([3], captures, ([i], { out, amount }) => {
      amount--;
      out[i] = amount;
    });
    expect([...(await captures.out.read()), captures.amount]).toEqual([9, 9, 9, 10]);
  });

  test("one kernel serves distinct, identical and sibling views", async () => {
    const assign = (from, to) =>
      queue.parallelForEach(to.extent, { from, to }, ([i], { from, to }) => {
        to[i] = from[i];
      });
    const [first, second, both] = [queue.array(counting(3)), queue.array(i32, [3]), queue.array(counting(6))];
    assign(first, second);
    assign(first, first);
    assign(both.section([0], [3]), both.section([3]));
    expect([await first.read(), await second.read()]).toEqual([counting(3), counting(3)]);
    expect(await both.read()).toEqual(Int32Array.of(0, 1, 2, 0, 1, 2));
  });

  test("a matrix multiplies a row of another, projected on the host or in the kernel", async () => {
    const [left, right] = [arrayView(counting(6), [2, 3]), arrayView(counting(6, 1), [2, 3])];
    const out = arrayView(i32, [2, 2]);
    queue.parallelForEach([2], { left, right, row: right.project(1), out }, ([y], { left, right, row, out }) => {
      const current = left[y];
      for (let x = 0; x < row.extent[0]; x++) {
        out[0][y] += current[x] * row[x];
        out[1][y] += current[x] * right[1][x];
      }
    });
    expect(await out.read()).toEqual(Int32Array.of(17, 62, 17, 62));
  });

  test("a row is reduced by repeated halving", async () => {
    const row = arrayView(Float32Array.from(counting(32)), [2, 16]).project(1);
    const partial = arrayView(f32, row.extent.div(2));
    const combine = (a, b) => a + b;
    for (let half = 8, from = row; half > 0; half >>= 1, from = partial) {
      queue.parallelForEach([half], { from, partial, half, combine }, ([i], { from, partial, half, combine }) => {
        partial[i] = combine(from[i], from[i + half]);
      });
    }
    expect(await partial.section([0], [1]).get([0])).toBe(376);
  });

  test("a reshaped section is the same data", async () => {
    const line = arrayView(i32, [12]);
    const corner = line.viewAs([3, 4]).section([1, 2]);
    queue.parallelForEach(corner.extent, { corner }, ([y, x], { corner }) => {
      corner[y][x] = 1 + 2 * y + x;
    });
    expect(await line.read()).toEqual(Int32Array.of(0, 0, 0, 0, 0, 0, 1, 2, 0, 0, 3, 4));
  });
});
