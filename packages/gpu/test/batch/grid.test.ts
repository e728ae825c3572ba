import { backendOf, bytesOf, ir, sizeOf } from "@ampflow/core/internal";
import { Accelerator, i32 } from "ampflow";
import { expect, test, vi } from "vitest";
import { CommandList } from "../../src/batch/command-list.ts";
import { describeWebGpu, kernelOf, openBackends, openSmallDevice, run, wholeOf } from "../ir-harness.ts";

const { gpu } = await openBackends();
const small = await openSmallDevice();

function flatIndex(rank, coordinateOn) {
  let flat = coordinateOn(0);
  for (let axis = 1; axis < rank; axis++)
    flat = ir.add(ir.mul(flat, ir.coordinate("extent", axis)), coordinateOn(axis));
  return flat;
}

/** Each thread adds 1 to its own cell; one that should not exist would hit another's, or the spare cell at the end. */
async function expectEachThreadOnce(extent, tile, coordinateOn, backend = gpu) {
  const size = sizeOf(extent);
  const kernel = kernelOf({ rank: extent.length, tile }, (_, { buffer }) => {
    buffer("visits", "u32", size + 1).atomic("add", ir.min(flatIndex(extent.length, coordinateOn), size), 1);
  });
  const [visits] = await run(backend, kernel, extent, [new Uint32Array(size + 1)]);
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
    [[70_000, 1]],
    [[1, 70_000]],
    [[9000, 2, 3]],
    [[301, 30, 1, 2]],
  ])("%j", (extent) => expectEachThreadOnce(extent, undefined, (axis) => ir.coordinate("global", axis)));

  test.each([[[20 * 256 + 5]], [[131, 500]], [[16, 60, 230]], [[5, 4, 60, 230]]])(
    "%j, split along every axis",
    async (extent) => {
      const submitted = vi.spyOn(CommandList.prototype, "dispatch");
      await expectEachThreadOnce(extent, undefined, (axis) => ir.coordinate("global", axis), small);
      expect(submitted.mock.calls.length).toBeGreaterThan(2);
      submitted.mockRestore();
    },
  );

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

describeWebGpu("a kernel that runs for long at one size", () => {
  test("gets a shader with that size written in, and still serves other sizes", async (context) => {
    context.skip(!gpu.capabilities.isEmulated, "a GPU takes billions of threads to get there");
    const queue = (await Accelerator.create("webgpu")).defaultView;
    const compile = vi.spyOn(backendOf(queue.accelerator), "compile");
    const grid = queue.array(i32, [1030, 1030]);
    const addRow = (view) =>
      queue.parallelForEach(view.extent, { view }, ([y, x], { view }) => {
        view[y][x] += y;
      });
    const listing = () => compile.mock.results.at(-1).value.listing().text;

    for (let turn = 0; turn < 3; turn++) await addRow(grid.section([1, 1], [1024, 1027]));
    expect(listing()).toContain("if u32(index1) >= 1027u { return; }");
    expect(listing()).toContain(`array<i32, ${1030 * 1030}>`);
    await addRow(queue.array(i32, [1025, 1030]).section([1, 1], [1024, 1027]));
    expect(listing()).toContain("array<i32>");
    await addRow(grid.section([2, 1], [1024, 1027]));
    expect(listing()).toContain("args.extent1");

    const rowTotal = (y) => (y >= 1 && y < 1025 ? 3 * (y - 1) : 0) + (y >= 2 && y < 1026 ? y - 2 : 0);
    const expected = (i) => (i % 1030 >= 1 && i % 1030 < 1028 ? rowTotal(Math.floor(i / 1030)) : 0);
    expect((await grid.read()).findIndex((value, i) => value !== expected(i))).toBe(-1);
    await queue.accelerator.dispose();
  });

  test("takes a brief loop four turns at a time, in order, whatever its bounds", async (context) => {
    context.skip(!gpu.capabilities.isEmulated, "a GPU takes billions of threads to get there");
    const queue = (await Accelerator.create("webgpu")).defaultView;
    const compile = vi.spyOn(backendOf(queue.accelerator), "compile");
    const starts = [-(2 ** 31) + 2, -3, 0, 2 ** 31 - 12];
    const bounds = starts.flatMap((from) => [-2, 0, 1, 3, 4, 5, 8, 11].map((trips) => [from, from + trips]));
    const captures = { bounds: queue.array(Int32Array.from(bounds.flat()), [32, 2]), out: queue.array(i32, [2 ** 17]) };
    const hash = ([i], { bounds, out }) => {
      const [from, to] = [bounds[i % 32][0], bounds[i % 32][1]];
      let total = 1;
      for (let k = from; k < to; k++) total = (Math.imul(total, 31) + k) | 0;
      out[i] = total;
    };
    for (let turn = 0; turn < 2; turn++) await queue.parallelForEach(captures.out.extent, captures, hash);
    expect(compile.mock.results.at(-1).value.listing().text).toContain("= k + 3;");

    const expected = new Int32Array(32);
    for (let i = 0; i < 32; i++) hash([i], { bounds, out: expected });
    expect(await captures.out.section([0], [32]).read()).toEqual(expected);
    await queue.accelerator.dispose();
  });

  test.for([[2 ** 20], [2 ** 20 + 257], [3, 2, 1400, 129]].map((extent) => ({ extent })))(
    "takes the indices of $extent four to a thread, each once",
    async ({ extent }, context) => {
      context.skip(!gpu.capabilities.isEmulated, "a GPU takes billions of threads to get there");
      const size = sizeOf(extent);
      const kernel = kernelOf({ rank: extent.length }, (_, { buffer }) => {
        const visits = buffer("visits", "u32", size + 1);
        const cell = ir.min(
          flatIndex(extent.length, (axis) => ir.coordinate("global", axis)),
          size,
        );
        visits.set(cell, ir.add(visits.get(cell), 1));
      });
      const [program, memory] = [small.compile(kernel), small.allocate(4 * (size + 1))];
      const launch = { kind: "dispatch", program, extent, args: [], memories: [memory] };
      const visits = new Uint32Array(size + 1);
      const download = { kind: "download", memory, runs: wholeOf(memory), bytes: bytesOf(visits) };
      await small.submit([launch, launch, launch, download], { timed: false });

      expect(program.listing().text.match(/^ +kernel\(/gm)).toHaveLength(4);
      expect([visits.findIndex((count) => count !== 3), visits[size]]).toEqual([size, 0]);
    },
  );
});
