import { extent, InvalidArgumentError, InvalidComputeDomainError } from "ampflow";
import { describe, expect, test } from "vitest";
import { computeDomain } from "../../src/shapes/domain.ts";

describe("extent", () => {
  test("has a rank, a size and its dimensions", () => {
    const box = extent(2, 3, 4);
    expect([box.rank, box.size, box[0], box[2], [...box], `${box}`]).toEqual([3, 24, 2, 4, [2, 3, 4], "(2, 3, 4)"]);
  });

  test.each([
    [[0, 0], true],
    [[3, 5], true],
    [[4, 0], false],
    [[0, -1], false],
  ])("(4, 6) contains %j: %s", (index, inside) => {
    expect(extent(4, 6).contains(index)).toBe(inside);
  });

  test("does arithmetic with numbers and shapes", () => {
    const grid = extent(7, 10);
    const results = [grid.add(1), grid.sub([2, 3]), grid.mul(extent(2, 3)), grid.div(2), grid.mod(4)];
    expect(results.map(String)).toEqual(["(8, 11)", "(5, 7)", "(14, 30)", "(3, 5)", "(3, 2)"]);
    expect([grid.equals([7, 10]), grid.equals([7]), grid.equals(extent(10, 7))]).toEqual([true, false, false]);
  });

  test("pads and truncates to whole tiles", () => {
    const tiled = extent(25, 51, 85).tile(4, 8, 16);
    expect([tiled.pad(), tiled.truncate(), tiled.pad().tileExtent].map(String)).toEqual([
      "(28, 56, 96)",
      "(24, 48, 80)",
      "(4, 8, 16)",
    ]);
  });

  test.each([
    [() => extent(), /list of whole numbers/],
    [() => extent(1.5), /got \[1.5\]/],
    [() => extent(NaN), /got \[NaN\]/],
    [() => extent("4"), /got \["4"\]/],
    [() => extent(4).div(0), /Infinity/],
    [() => extent(4, 6).add([1]), /\(1\) does not have the rank of \(4, 6\)/],
    [() => extent(4).tile(0), /positive/],
    [() => extent(2, 2, 2, 2).tile(1, 1, 1, 1), /1 to 3/],
  ])("refuses %s", (make, message) => {
    expect(make).toThrow(InvalidArgumentError);
    expect(make).toThrow(message);
  });
});

test.each([
  [[16, 0], "dimension 1 is 0"],
  [[-2, -2], "dimension 0 is -2"],
  [[2 ** 30, 4], "4294967296 threads"],
  [[2 ** 31], "dimension 0 is 2147483648"],
  [extent(36, 49).tile(9, 2), "dimension 1 is 49, which the tile (9, 2) does not divide"],
])("the domain %s is invalid", (shape, message) => {
  expect(() => computeDomain(shape)).toThrow(InvalidComputeDomainError);
  expect(() => computeDomain(shape)).toThrow(message);
});
