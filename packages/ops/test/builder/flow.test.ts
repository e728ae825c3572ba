import {
  arrayView,
  copy,
  f32,
  f64,
  InvalidArgumentError,
  i32,
  KernelCompileError,
  kernelFunction,
  struct,
  u8,
  u8Clamped,
} from "ampflow";
import { flow } from "ampflow/ops";
import { describe, expect, test } from "vitest";
import { expectSame, queues } from "../cases.ts";

describe.each(queues)("on %s", (_, queue) => {
  const from = (...source) => flow(...source).on(queue);

  test("takes the bytes that an earlier command is still sending to a typed array", async () => {
    const data = new Int32Array(2);
    const sums = [from(data).sum()];
    for (const value of [4, 5]) {
      copy(queue.array(Int32Array.of(value, value)), data);
      sums.push(from(data).sum());
    }
    expect(await Promise.all(sums)).toEqual([0, 8, 10]);
  });

  test("starts from host arrays, views, sections and arrays", async () => {
    const matrix = arrayView(Int32Array.of(1, 2, 3, 4, 5, 6), [2, 3]);
    expectSame(await from(Buffer.from([9, 1, 2, 3]).subarray(1)).toArray(), Uint8Array.of(1, 2, 3));
    expectSame(
      await from(matrix.section([0, 1]).asReadonly())
        .reverse()
        .toArray(),
      Int32Array.of(6, 5, 3, 2),
    );
    expectSame(await from(matrix.project(1)).reverse().toArray(), Int32Array.of(6, 5, 4));
    expect(await flow(queue.array(Float32Array.of(1, 2))).sum()).toBe(3);
  });

  test("plain numbers are f32, unless a whole number would change", async () => {
    expectSame(await from([1, 0.1, 1e30]).toArray(), Float32Array.of(1, 0.1, 1e30));
    expectSame(await from([20_000_001, -1]).toArray(), Int32Array.of(20_000_001, -1));
    expectSame(await from([4_000_000_001]).toArray(), Uint32Array.of(4_000_000_001));
    expectSame(await from([]).toArray(), new Float32Array(0));
  });

  test("range and generate", async () => {
    const range = (...bounds) =>
      flow
        .range(...bounds)
        .on(queue)
        .toArray();
    expectSame(await range(3), Int32Array.of(0, 1, 2));
    expectSame(await range(2e9, -2e9 - 1, -2e9), Int32Array.of(2e9, 0, -2e9));
    expectSame(await range(0, 1, 0.25), Float32Array.of(0, 0.25, 0.5, 0.75));
    expectSame(await range(5, 2), new Int32Array(0));
    const digits = flow.generate([2, 1, 3], { base: 10 }, ([z, y, x], { base }) => (z * base + y) * base + x);
    expectSame(await digits.on(queue).toArray(), Int32Array.of(0, 1, 2, 100, 101, 102));
  });

  test("map changes the element type", async () => {
    const numbers = from(Int32Array.of(1, 2));
    expectSame(await numbers.map((x) => x / 2).toArray(), Float32Array.of(0.5, 1));
    expectSame(await numbers.map((x) => x > 1).toArray(), Uint8Array.of(0, 1));
    expectSame(await numbers.map((x, _, amp) => amp.vec2(x, -x)).toArray(), Float32Array.of(1, -1, 2, -2));
    const records = await numbers.map((x) => ({ id: x, half: x / 2 })).toView();
    expect(await records.get(0)).toEqual({ id: 1, half: 0.5 });
  });

  test("cast converts as a typed array does", async () => {
    const numbers = [-1.5, 2.5, 300];
    expectSame(await from(numbers).cast(u8).toArray(), Uint8Array.from(numbers));
    expectSame(await from(numbers).cast(u8Clamped).toArray(), Uint8ClampedArray.from(numbers));
  });

  test("integer arithmetic that is cast to floats does not wrap", async () => {
    expect(
      await from(Int32Array.of(100_000))
        .map((i) => i * i)
        .cast(f32)
        .sum(),
    ).toBe(1e10);
  });

  test("a sum sees the whole of an integer product", async () => {
    expect(
      await from(Int32Array.of(100_001, -3_000_001))
        .map((i) => i * Math.abs(i))
        .sum(),
    ).toBe(100_001 ** 2 - 3_000_001 ** 2);
  });

  test("large unsigned numbers stay unsigned beside an initial value or a capture", async () => {
    const large = from(Uint32Array.of(7, 4e9));
    expect(await large.reduce((a, b) => Math.max(a, b), 0)).toBe(4e9);
    expectSame(await large.scan({ initial: 3 }).toArray(), Uint32Array.of(10, 4e9 + 10));
    expectSame(await large.map({ k: 1 }, (x, { k }) => x + k).toArray(), Uint32Array.of(8, 4e9 + 1));
  });

  test("callbacks cannot change a source, or the order of its fields", async () => {
    const pairs = arrayView(struct({ a: f32, b: f32 }), [2], Float32Array.of(1, 2, 3, 4));
    const addInPlace = (x, y) => {
      x.a += y.a;
      return x;
    };
    expect(await from(pairs).reduce(addInPlace)).toEqual({ a: 4, b: 2 });
    expectSame(
      await from(pairs)
        .scan((x, y) => ({ b: x.b + y.b, a: x.a + y.a }))
        .toArray(),
      Float32Array.of(1, 2, 4, 6),
    );
    await expect(from(pairs).into(arrayView(f32, [2]))).rejects.toThrow(/cannot be stored in a view of f32/);
  });

  test("callbacks take views and helpers", async () => {
    const table = arrayView(Float32Array.of(5, 7));
    const scale = kernelFunction(
      { gain: 2 },
      ({ gain }) =>
        (x) =>
          x * gain,
    );
    const looked = from(Int32Array.of(1, 0)).map({ table, scale }, (i, { table, scale }) => scale(table[i]));
    expectSame(await looked.toArray(), Float32Array.of(14, 10));
  });

  test("unsigned data that can turn negative is stored only in a type that was chosen", async () => {
    const lowered = from(Uint32Array.of(0, 5, 4e9)).map((x) => x - 1);
    await expect(lowered.toArray()).rejects.toThrow(/neither u32 nor i32/);
    expectSame(await lowered.cast(f32).toArray(), Float32Array.of(-1, 4, 4e9));
    expect(await lowered.sum()).toBe(4_000_000_002);
    const floats = arrayView(f32, [3]);
    await lowered.into(floats);
    expectSame(await floats.read(), Float32Array.of(-1, 4, 4e9));
  });

  test("zip of several inputs, and withIndex of a matrix", async () => {
    const mixed = from([1, 2])
      .zip(Int32Array.of(3, 4), flow.range(2))
      .map(([x, y, z]) => x * y + z);
    expectSame(await mixed.toArray(), Float32Array.of(3, 9));
    const placed = from([1, 2, 3, 4]).reshape([2, 2]).withIndex();
    expectSame(
      await placed.map(([x, row, column]) => x + 10 * row + 100 * column).toArray(),
      Float32Array.of(1, 102, 13, 114),
    );
  });

  test("a chain longer than one kernel can hold", async () => {
    let sum = from([0, 0]);
    for (let k = 1; k <= 40; k++) sum = sum.zip([k, -k]).map(([a, b]) => a + b);
    expectSame(await sum.toArray(), Float32Array.of(820, -820));

    let doubled = from([1]);
    for (let k = 0; k < 30; k++) doubled = doubled.zip(doubled).map(([a, b]) => a + b);
    expect(await doubled.sum()).toBe(2 ** 30);
  });

  test("toView gives a view of its own, in the flow's shape", async () => {
    const source = arrayView(Float32Array.of(1, 2, 3, 4));
    const copy = await from(source).reshape([2, 2]).toView();
    source.set(0, 99);
    expect([...copy.extent]).toEqual([2, 2]);
    expectSame(await copy.read(), Float32Array.of(1, 2, 3, 4));
    expectSame(
      await (
        await from(source)
          .filter((x) => x > 3)
          .toView()
      ).read(),
      Float32Array.of(99, 4),
    );
    await expect(
      from(source)
        .filter((x) => x < 0)
        .toView(),
    ).rejects.toThrow(/a view cannot be empty/);
  });

  test("into converts, fills a section, and may overwrite the input", async () => {
    const matrix = arrayView(i32, [2, 3]);
    expect(
      await from([
        [1.5, 2],
        [3, 4],
      ]).into(matrix.section([0, 1])),
    ).toBe(4);
    expectSame(await matrix.read(), Int32Array.of(0, 1, 2, 0, 3, 4));
    await from(matrix).reverse().into(matrix);
    expectSame(await matrix.read(), Int32Array.of(4, 3, 0, 2, 1, 0));
  });

  test("into after a filter fills the start, if there is room", async () => {
    const out = arrayView(Float32Array.of(9, 9, 9));
    const above = (limit) => from([1, 2, 3, 4]).filter({ limit }, (x, { limit }) => x > limit);
    expect(await above(2).into(out)).toBe(2);
    await expect(above(0).into(out)).rejects.toThrow("into: the flow has 4 elements, and the view has room for 3.");
    expectSame(await out.read(), Float32Array.of(3, 4, 9));
  });

  test("a mistake in a callback is shown at its own line", async () => {
    const outer = 2;
    const failure = await from([1])
      .map((x) => x * outer)
      .sort()
      .toArray()
      .catch((error) => error);
    expect(failure).toBeInstanceOf(KernelCompileError);
    expect(failure.message).toContain("x * outer");
    expect(() =>
      from([1])
        .map((x) => x * outer)
        .explain(),
    ).toThrow(KernelCompileError);
  });

  test("tuples cannot be stored", async () => {
    await expect(from([1]).zip([2]).toArray()).rejects.toThrow(/Return an object such as/);
  });

  test.runIf(queue.accelerator.supportsDoublePrecision)("doubles stay doubles", async () => {
    expect(await from([1_700_000_000_001, 0.5]).sum()).toBe(1_700_000_000_001.5);
    expectSame(
      await from(Int32Array.of(2e9, 2e9 + 1))
        .cast(f64)
        .scan()
        .toArray(),
      Float64Array.of(2e9, 4e9 + 1),
    );
    expectSame(
      await from(Float64Array.of(0.1), [1, 1])
        .matmul([[1, 2]])
        .toArray(),
      Float64Array.of(0.1, 0.2),
    );
  });
});

describe("mistakes that are known at the call throw there", () => {
  const list = flow([1, 2, 3]);
  const matrix = flow([
    [1, 2, 3],
    [4, 5, 6],
  ]);
  const filtered = list.filter((x) => x > 1);

  test.each([
    [() => flow("123"), 'flow: expected a typed array, an array of numbers, a view or a flow, got "123"'],
    [() => flow(new BigInt64Array(1)), "got a BigInt64Array"],
    [() => flow([1, "2"]), 'a number at position 1, got "2"'],
    [() => flow(new Array(2)), "a number at position 0, got undefined"],
    [() => flow([[1, 2], [3]]), "2 numbers in row 1"],
    [() => flow([1, 2, 3], [2, 2]), "(2, 2) does not have the 3 elements of (3)"],
    [() => flow.range(NaN), "the end must be a finite number"],
    [() => flow.range(0, 5, 0), "a step other than zero"],
    [() => flow.range(3e9, 3e9 + 2), "fit in i32"],
    [() => flow.generate([1e5, 1e5], () => 1), "got the shape (100000, 100000)"],
    [() => flow.generate([-1], () => 1), "got the shape (-1)"],
    [() => list.on("cpu"), "on: expected an accelerator view"],
    [() => list.map({ k: 1 }), "map: expected a function"],
    [() => list.map((x) => x, { k: 1 }), "captures go before the function"],
    [() => list.cast("f32"), "a scalar type"],
    [() => list.zip([1, 2]), "zip: the inputs must have one shape, got (3) and (2)"],
    [() => list.dot([1, 2]), "dot: the inputs must have one shape"],
    [() => list.scatter([0]), "scatter: the inputs must have one shape"],
    [() => list.scan({ exclusve: true }), 'no option "exclusve"'],
    [() => list.scan((a, b) => a * b, { exclusive: true }), "needs `initial`"],
    [() => list.sort((a, b) => b - a), "no comparator"],
    [() => list.transpose(), "expected rank 2, got the shape (3)"],
    [() => list.stencil((at) => at(0), { edge: "reflect" }), "edge must be one of"],
    [() => list.along(1), "the axis must be a whole number from 0 to 0, got 1"],
    [() => list.histogram(0), "bins must be a whole number"],
    [() => list.histogram({ bins: 2, min: 1, max: 1 }), "min must be below max"],
    [() => list.histogram({ bins: 2, max: 1 }), "min must be a finite number"],
    [() => list.into(arrayView(f32, [4])), "the flow has the shape (3), and the view (4)"],
    [() => list.into(arrayView(f32, [3]).asReadonly()), "a writable view"],
    [() => matrix.matmul(matrix), "(2, 3) has 3 columns, but (2, 3) has 2 rows"],
    [() => matrix.convolve([1, 2, 1]), "the weights must have the rank of (2, 3)"],
    [() => filtered.reshape([2]), "the length of a filtered flow is not known yet"],
  ])("%s", (call, message) => {
    expect(call).toThrow(InvalidArgumentError);
    expect(call).toThrow(message);
  });

  test("an array that was detached, or a view that was disposed of, fails the terminal", async () => {
    const data = new Float32Array(4);
    const view = arrayView(f32, [4]);
    const [ofData, ofView] = [flow(data), flow(view)];
    structuredClone(data.buffer, { transfer: [data.buffer] });
    view.dispose();
    await expect(ofData.sum()).rejects.toThrow(/had 4 elements when the flow was made and has 0 now/);
    await expect(ofView.sum()).rejects.toThrow(/disposed/);
    expect(() => flow(data)).toThrow(/was detached/);
  });
});
