import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { forEachRun } from "../../src/backend/byte-runs.ts";
import { u8 } from "../../src/elements/element-type.ts";
import { regionAround, regionOfBox, regionWithin } from "../../src/planner/box-regions.ts";
import { counterpart, pairedRuns, runsOf } from "../../src/planner/correspondence.ts";
import {
  append,
  byteCount,
  contains,
  intersect,
  overlaps,
  RegionSet,
  subtract,
  union,
} from "../../src/planner/region.ts";

const check = (property) => fc.assert(property, { seed: 1, numRuns: 500 });
const sorted = (bytes) => [...new Set(bytes)].sort((a, b) => a - b);
const byteLists = (length?) =>
  fc.uniqueArray(fc.nat(24), { minLength: length ?? 0, maxLength: length ?? 24, size: "max" }).map(sorted);

function regionOf(bytes) {
  const bounds = [];
  for (const byte of sorted(bytes)) append(bounds, byte, byte + 1);
  return bounds;
}

function bytesIn(runs) {
  const bytes = [];
  forEachRun(runs, (offset, _, length) => bytes.push(...Array.from({ length }, (_, at) => offset + at)));
  return bytes;
}

describe("regions", () => {
  test("behave as sets, and are as short as they can be", () => {
    check(
      fc.property(byteLists(), byteLists(), (a, b) => {
        const [first, second] = [regionOf(a), regionOf(b)];
        expect(union(first, second)).toEqual(regionOf([...a, ...b]));
        expect(intersect(first, second)).toEqual(regionOf(a.filter((byte) => b.includes(byte))));
        expect(subtract(first, second)).toEqual(regionOf(a.filter((byte) => !b.includes(byte))));
        expect(overlaps(first, second)).toBe(a.some((byte) => b.includes(byte)));
        expect(contains(first, second)).toBe(b.every((byte) => a.includes(byte)));
        expect(byteCount(first)).toBe(a.length);

        const set = new RegionSet(first);
        const before = set.within([0, 99]);
        set.add(second);
        set.remove(first);
        expect([before, set.within([0, 99])]).toEqual([regionOf(a), regionOf(b.filter((byte) => !a.includes(byte)))]);
      }),
    );
  });

  test("of very many pieces combine too", () => {
    const multiples = (step) => regionOf(Array.from({ length: 600_000 / step }, (_, at) => at * step));
    const [twos, threes] = [multiples(2), multiples(3)];
    const sizes = [union, intersect, subtract].map((combine) => byteCount(combine(twos, threes)));
    expect(sizes).toEqual([400_000, 100_000, 200_000]);
    expect([overlaps(twos, [400_001, 400_002]), contains(twos, [400_002, 400_003])]).toEqual([false, true]);
  });

  test("of one size correspond byte for byte", () => {
    check(
      fc.property(byteLists(12), byteLists(12), byteLists(), (from, to, chosen) => {
        const part = from.filter((byte) => chosen.includes(byte));
        const expected = part.map((byte) => to[from.indexOf(byte)]);
        expect(counterpart(regionOf(part), regionOf(from), regionOf(to))).toEqual(regionOf(expected));

        const pairs = pairedRuns(regionOf(from), regionOf(to));
        expect(bytesIn(pairs.map((pair) => pair.from))).toEqual(from);
        expect(bytesIn(pairs.map((pair) => pair.to))).toEqual(to);
        expect(bytesIn(runsOf(regionOf(from)))).toEqual(from);
      }),
    );
  });

  test("a column is one strided run", () => {
    const matrix = { elementType: u8, byteOffset: 3, shape: [100, 10], strides: [10, 1] };
    const column = regionOfBox(matrix, { origin: [0, 2], shape: [100, 1] });
    expect(runsOf(column)).toEqual([{ offset: 5, length: 1, count: 100, stride: 10 }]);
  });

  test("a box of any rank gives exactly its cells", () => {
    const range = fc.tuple(fc.nat(2), fc.integer({ min: 1, max: 3 })).filter(([start, length]) => start + length <= 3);
    check(
      fc.property(fc.array(range, { minLength: 1, maxLength: 4 }), (ranges) => {
        const strides = ranges.map((_, axis) => 3 ** (ranges.length - 1 - axis));
        const view = { elementType: u8, byteOffset: 0, shape: ranges.map(() => 3), strides };
        const isInside = (cell) =>
          ranges.every(([start, length], axis) => {
            const position = Math.floor(cell / strides[axis]) % 3;
            return position >= start && position < start + length;
          });
        const cells = [...Array(3 ** ranges.length).keys()].filter(isInside);
        const box = { origin: ranges.map(([start]) => start), shape: ranges.map(([, length]) => length) };
        expect(regionOfBox(view, box)).toEqual(regionOf(cells));
      }),
    );
  });

  test("a footprint of very many pieces is rounded outwards for reads and inwards for certain writes", () => {
    const image = { elementType: u8, byteOffset: 0, shape: [1000, 1000, 4], strides: [4000, 4, 1] };
    const colours = [{ origin: [10, 0, 0], shape: [500, 1000, 3] }];
    expect(regionAround(image, colours)).toEqual([40_000, 2_040_000]);
    expect(regionWithin(image, colours)).toEqual([]);
  });
});
