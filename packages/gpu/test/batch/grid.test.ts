import { ir, sizeOf } from "@ampflow/core/internal";
import { expect, test } from "vitest";
import { describeWebGpu, kernelOf, openBackends, run } from "../ir-harness.ts";

const { gpu } = await openBackends();

function flatIndex(rank, coordinateOn) {
  let flat = coordinateOn(0);
  for (let axis = 1; axis < rank; axis++)
    flat = ir.add(ir.mul(flat, ir.coordinate("extent", axis)), coordinateOn(axis));
  return flat;
}

/** Each thread adds 1 to its own cell; one that should not exist would hit another's, or the spare cell at the end. */
async function expectEachThreadOnce(extent, tile, coordinateOn) {
  const size = sizeOf(extent);
  const kernel = kernelOf({ rank: extent.length, tile }, (_, { buffer }) => {
    buffer("visits", "u32", size + 1).atomic("add", ir.min(flatIndex(extent.length, coordinateOn), size), 1);
  });
  const [visits] = await run(gpu, kernel, extent, [new Uint32Array(size + 1)]);
  expect(visits.findIndex((count) => count !== 1)).toBe(size);
  expect(visits[size]).toBe(0);
}

describeWebGpu("every thread of a domain runs exactly once", () => {
  test.each([
    [[1]],
    [[129]],
    [[5, 3]],
    [[300, 1]],
    [[1, 300]],
    [[3, 5, 7]],
    [[200, 2, 1]],
    [[2, 3, 5, 7]],
    [[3, 1, 2, 4, 2, 3]],
    [[65_536 * 128 + 5]],
    [[65_540 * 128, 1]],
  ])("%j", (extent) => expectEachThreadOnce(extent, undefined, (axis) => ir.coordinate("global", axis)));

  test.each([
    [[15], [5]],
    [
      [6, 10],
      [3, 5],
    ],
    [
      [200, 2, 2],
      [100, 1, 2],
    ],
    [[70_000], [1]],
    [
      [70_000, 2],
      [1, 2],
    ],
    [
      [70_000, 1, 3],
      [1, 1, 3],
    ],
  ])("%j in tiles of %j", (extent, tile) =>
    expectEachThreadOnce(extent, tile, (axis) =>
      ir.add(ir.mul(ir.coordinate("tile", axis), tile[axis]), ir.coordinate("local", axis)),
    ),
  );
});
