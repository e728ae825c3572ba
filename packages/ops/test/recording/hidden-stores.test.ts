// A flow stores partial results where it sees fit. That must never change an answer.

import { f32, InvalidArgumentError, i32, struct, u8 } from "ampflow";
import { accelerateReduce, accelerateScan, flow } from "ampflow/ops";
import { lastValueFrom, of } from "rxjs";
import { describe, expect, test } from "vitest";
import { expectSame, queues } from "../cases.ts";

describe.each(queues)("on %s", (_, queue) => {
  const ints = (...values) => flow(Int32Array.from(values)).on(queue);

  describe("booleans stay booleans", () => {
    const records = ints(1, 5, -2, 3).map((x) => ({ x, isBig: x > 2 }));
    const kept = records.filter(({ x }) => x > 0);

    test("through a filter, a sort, a stencil and a scatter", async () => {
      expect(await kept.sortBy(({ x }) => x).count(({ isBig }) => isBig === true)).toBe(2);
      expect(await kept.reverse().count(({ isBig }) => isBig === false)).toBe(1);
      const flags = records.map(({ isBig }) => isBig);
      expect(await flags.stencil((at) => at(1) === false, { edge: "zero" }).sum()).toBe(2);
      expect(await flags.scatter([0, 1, 2, 3], 6).count((flag) => flag === false)).toBe(4);
    });

    test("between the passes of a reduction and a scan", async () => {
      const isMarked = (i) => i % 1009 === 0;
      const marks = flow.range(5001).on(queue).map(isMarked);
      expect(await marks.reduce((a, b) => a === true || b === true)).toBe(true);
      let parity = 0;
      const parities = Uint8Array.from({ length: 5001 }, (_, i) => {
        parity ^= Number(isMarked(i));
        return parity;
      });
      expectSame(await marks.scan((a, b) => a !== b).toArray(), parities);
      expect(await kept.reduce((a, b) => (a.x > b.x ? a : b))).toEqual({ x: 5, isBig: true });
    });

    test("in the state of a stream", async () => {
      const flags = records.map(({ isBig }) => isBig);
      const last = (operator) => lastValueFrom(of([0], [0], [0]).pipe(operator));
      const toggle = (state) => state.map((flag) => flag === false);
      expectSame(await last(accelerateReduce(toggle, flags)), Uint8Array.of(1, 0, 1, 0));
      expectSame(
        await last(
          accelerateScan(
            toggle,
            flags.filter((flag) => flag),
          ),
        ),
        Uint8Array.of(0, 0),
      );
      const emit = (state) => state.reduce((_, b) => b);
      expect(await last(accelerateScan((state) => state, records, { emit }))).toEqual({ x: 3, isBig: true });
      const view = await last(accelerateScan(toggle, flags, { emit: (state) => state.toView() }));
      expect(view.elementType).toBe(u8);
      const counting = accelerateReduce((state) => state.map((flag) => flag + 1), flags);
      await expect(last(counting)).rejects.toThrow(/next state is i32, but the seed made the state boolean/);
    });

    test("and are handed over as bytes", async () => {
      const [all, some] = await Promise.all([records.toView(), kept.map(({ isBig }) => isBig).toView()]);
      expect(all.elementType.name).toBe(struct({ x: i32, isBig: u8 }).name);
      expect(await all.get(1)).toEqual({ x: 5, isBig: 1 });
      expect(some.elementType).toBe(u8);
      expect(records.explain()).toContain(`${all.elementType.name} (4) on`);
      expectSame(await some.read(), Uint8Array.of(0, 1, 1));
    });
  });

  test("wherever a long chain is cut, a large integer is right or refused", async () => {
    let chain = ints(100_000);
    for (let length = 0; length < 13; length++) {
      const squares = chain.map((x) => x * x);
      expect(await squares.cast(f32).sum()).toBe(1e10);
      const outcome = await squares
        .map((x) => x + 1)
        .sum()
        .catch((error) => error.message);
      expect(String(outcome)).toMatch(/^10000000001$|does not fit in i32/);
      chain = chain.map((x) => x + 0);
    }
  });

  test("so is one in a field of an object", async () => {
    const toObject = (x) => ({ isBig: x > 9, inner: { half: x / 2, square: x * x } });
    const totalOf = (chain) =>
      chain
        .map(toObject)
        .map(({ isBig, inner }) => (isBig ? inner.square : 1))
        .sum();
    let [small, large] = [ints(3, -1, 40_000).filter((x) => x > 0), ints(3, 100_000)];
    for (let length = 0; length < 13; length++) {
      expect(await totalOf(small)).toBe(1_600_000_001);
      // The checking accelerator reports the wrap itself.
      const outcome = await totalOf(large).catch((error) => error.message);
      expect(String(outcome)).toMatch(/^10000000001$|position 1 does not fit in i32|wrap/);
      [small, large] = [small, large].map((chain) => chain.map((x) => x + 0));
    }
  });

  test("a sentinel as the initial value does not round integers unnoticed", async () => {
    const larger = (a, b) => Math.max(a, b);
    expect(await ints(3, 2 ** 30, -1).reduce(larger, -Infinity)).toBe(2 ** 30);
    const times = ints(1_700_000_001, 1_700_000_003);
    expect(await times.reduce(larger, -(2 ** 31))).toBe(1_700_000_003);
    for (const initial of [-Infinity, Number.MIN_SAFE_INTEGER]) {
      await expect(times.reduce(larger, initial)).rejects.toThrow(/would round the integer at position/);
      await expect(times.scan(larger, { initial }).toArray()).rejects.toThrow(InvalidArgumentError);
    }
  });

  test("means along an axis add integers exactly", async () => {
    const pairs = ints(2e9 + 1, -2e9, -2e9 - 3, 2e9, -(2 ** 31), -(2 ** 31), 2 ** 31 - 1, 2 ** 31 - 1).reshape([4, 2]);
    expectSame(await pairs.along(1).mean().toArray(), Float32Array.of(0.5, -1.5, -(2 ** 31), 2 ** 31));
  });
});
