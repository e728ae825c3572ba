// What the generated code is made of, as its listing tells it.

import { arrayView, extent, f32, i32, tileStatic, u8 } from "ampflow";
import { describe, expect, test } from "vitest";
import { openCpu } from "./open-cpu.ts";

async function listingOf(domain, captures, kernel, threads = 1) {
  const { queue, programs } = await openCpu(threads);
  await queue.parallelForEach(domain, captures, kernel);
  const { text, slowAccesses } = programs.at(-1).listing();
  const [, interior, edges] = text.split("\n\n");
  return { interior, edges, slowAccesses };
}

const floats = (...shape) => arrayView(f32, shape);
const rows = () => ({ a: floats(8192), b: floats(8192), out: floats(8192) });
const grids = () => ({ a: floats(128, 128), b: floats(128, 128), out: floats(128, 128) });

function expectPlainVectors({ interior, slowAccesses }) {
  expect(interior).toMatch(/^interior:.*v128\.load.*v128\.store/s);
  expect(interior).not.toMatch(/checked|masks|_lane|bitselect|laneselect|any_true/);
  expect(slowAccesses).toEqual([]);
}

test("an element-wise chain is four vectors at a time", async () => {
  const listing = await listingOf([8192], rows(), ([i], { a, b, out }) => {
    out[i] = Math.sqrt(a[i] * a[i] + b[i]);
  });
  expect(listing.interior).toMatchInlineSnapshot(`
    "interior:
      16 threads at a time (1 row of 4 vectors)
        load a: contiguous
        load b: contiguous
        store out: contiguous
      instructions: 4 f32x4.add, 4 f32x4.mul, 4 f32x4.sqrt, 8 v128.load, 4 v128.store"
  `);
});

describe("a stencil's interior has no masks or checks when it", () => {
  const stencils = {
    "tests first": ([y, x], { a, out }) => {
      if (x > 0 && y > 0 && x < a.extent[1] - 1) out[y][x] = a[y - 1][x] + a[y][x - 1] + a[y][x + 1];
    },
    "returns early": ([y, x], { a, out }) => {
      if (x === 0 || y >= a.extent[0] - 1) return;
      out[y][x] = a[y + 1][x] + a[y][x - 1];
    },
    "clamps its indices": ([y, x], { a, out }) => {
      out[y][x] = a[Math.max(y - 1, 0)][x] + a[y][Math.min(x + 1, a.extent[1] - 1)];
    },
    "wraps around": ([y, x], { a, out }) => {
      const [h, w] = a.extent;
      out[y][x] = a[(y + 1) % h][x] + a[y][(x + w - 1) % w];
    },
    "reads out of bounds": ([y, x], { a, out }) => {
      out[y][x] = a[y - 1][x] + a[y + 1][x] + a[y][x - 1] + a[y][x + 1];
    },
    "loops over a captured radius": ([y, x], { a, out, radius }) => {
      let sum = 0;
      for (let column = x - radius; column <= x + radius; column++) sum += a[y][column];
      out[y][x] = sum;
    },
  };
  test.each(Object.entries(stencils))("%s", async (_, kernel) => {
    const listing = await listingOf([128, 128], { ...grids(), radius: 3 }, kernel);
    expectPlainVectors(listing);
    expect(listing.edges).toMatch(/checked|masks|scattered/);
  });
});

test("a naive matrix product shares its loads among four rows and two vectors", async () => {
  const listing = await listingOf([128, 128], grids(), ([y, x], { a, b, out }) => {
    let sum = 0;
    for (let k = 0; k < a.extent[1]; k++) sum += a[y][k] * b[k][x];
    out[y][x] = sum;
  });
  expect(listing.interior).toMatchInlineSnapshot(`
    "interior:
      32 threads at a time (4 rows of 2 vectors)
        load a: uniform
        load b: contiguous
        store out: contiguous
      instructions: 8 f32x4.add, 8 f32x4.mul, 2 v128.load, 4 v128.load32_splat, 8 v128.store"
  `);
});

test("a tiled matrix product is vectorised phase by phase", async () => {
  const captures = { ...grids(), left: tileStatic(f32, [16, 16]), right: tileStatic(f32, [16, 16]) };
  const { interior } = await listingOf(extent(128, 128).tile(16, 16), captures, (index, { a, b, out, left, right }) => {
    const [[row, column], [y, x]] = [index.global, index.local];
    let sum = 0;
    for (let start = 0; start < a.extent[1]; start += 16) {
      left[y][x] = a[row][start + x];
      right[y][x] = b[start + y][column];
      index.barrier.wait();
      for (let k = 0; k < 16; k++) sum += left[y][k] * right[k][x];
      index.barrier.wait();
    }
    out[row][column] = sum;
  });
  expect(interior).toContain("4 rows of 2 vectors");
  expect(interior).not.toMatch(/one thread|checked|masks|_lane/);
});

test("all-pairs forces keep the other body scalar", async () => {
  const listing = await listingOf([512], { a: floats(512), out: floats(512) }, ([i], { a, out }) => {
    let force = 0;
    for (let j = 0; j < a.length; j++) force += 1 / Math.sqrt((a[j] - a[i]) * (a[j] - a[i]) + 1);
    out[i] = force;
  });
  expectPlainVectors(listing);
  expect(listing.interior).toMatch(/f32x4\.sqrt.* 1 v128\.load32_splat/);
});

test("a divergent loop blends only what outlives it", async () => {
  const { interior } = await listingOf([8192], { a: floats(8192), out: arrayView(i32, [8192]) }, ([i], { a, out }) => {
    let [z, steps] = [0, 0];
    for (; steps < 50 && z < 4; steps++) z = z * z + a[i];
    out[i] = steps;
  });
  expect(interior).toMatch(/masks: 1 condition, 1 loop.*f32x4\.mul/s);
  expect(interior).not.toMatch(/select|_lane/);
});

test("math functions stay in vectors", async () => {
  const { interior } = await listingOf([8192], rows(), ([i], { a, out }) => {
    out[i] = Math.exp(a[i]) + Math.log(a[i]) * Math.sin(a[i]);
  });
  expect(interior).toContain("f32x4.mul");
  expect(interior).not.toMatch(/one thread|checked|extract_lane/);
});

test("a pixel's channels are loaded and stored as whole vectors", async () => {
  const pixels = () => arrayView(u8, [4 * 8192]);
  const listing = await listingOf([8192], { a: pixels(), out: pixels() }, ([i], { a, out }) => {
    for (let c = 0; c < 4; c++) out[4 * i + c] = 255 - a[4 * i + c];
  });
  expectPlainVectors(listing);
  expect(listing.interior).toMatch(/4 v128\.load, .*4 v128\.store/);
});

test("clamping to constants takes the one-instruction forms", async () => {
  const { interior } = await listingOf([8192], rows(), ([i], { a, out }) => {
    out[i] = Math.min(Math.max(a[i], 0), 1);
  });
  expect(interior).toMatch(/f32x4\.pmax, \d f32x4\.pmin/);
});

test("a gather goes lane by lane without demoting the rest, and is reported", async () => {
  const captures = { ...rows(), order: arrayView(i32, [8192]) };
  const { interior, slowAccesses } = await listingOf([8192], captures, ([i], { a, b, order, out }) => {
    out[i] = a[order[i]] * b[i];
  });
  expect(interior).toMatch(/load b: contiguous.*f32x4\.mul.*v128\.load32_lane/s);
  expect(slowAccesses).toEqual([{ view: "a", pattern: "scattered", lineText: expect.stringContaining("a[order[i]]") }]);
});

test("a gather that few threads need is skipped when none does", async () => {
  const { interior } = await listingOf([8192], rows(), ([i], { a, b, out }) => {
    let value = a[i];
    if (value > 100) value = b[value | 0];
    out[i] = value * value + 1;
  });
  expect(interior).toMatch(/v128\.any_true/);
});

test("leading zeros are counted in vectors", async () => {
  const captures = { a: arrayView(i32, [8192]), out: arrayView(i32, [8192]) };
  expectPlainVectors(
    await listingOf([8192], captures, ([i], { a, out }) => {
      out[i] = Math.clz32(a[i]);
    }),
  );
});

test("threads that only scatter run as scalar code", async () => {
  const { interior, slowAccesses } = await listingOf([32], rows(), ([t], { a, out }) => {
    for (let k = 0; k < 256; k++) out[t * 256 + k] = a[t * 256 + k];
  });
  expect(interior).toContain("one thread at a time");
  expect(slowAccesses.map(({ pattern }) => pattern)).toEqual(["strided", "strided"]);
});

test("lanes follow the long axis when the last one is short", async () => {
  const { interior } = await listingOf([4096, 2], { out: floats(4096, 2) }, ([y, x], { out }) => {
    out[y][x] = Math.exp(y / (x + 1));
  });
  expect(interior).toContain("f32x4.div");
});

test("a few long threads are not packed into one gang while cores are idle", async () => {
  const sum = ([t], { a, out }) => {
    let total = 0;
    for (let k = 0; k < a.length; k++) total += a[k] * t;
    out[t] = total;
  };
  const on = async (threads) => (await listingOf([8], { a: floats(100_000), out: floats(8) }, sum, threads)).interior;
  expect(await on(1)).toContain("8 threads at a time");
  expect(await on(4)).toContain("one thread at a time");
});

test("atomics in tile memory are plain loads and stores", async () => {
  const captures = { out: arrayView(i32, [128]), count: tileStatic(i32, [1]) };
  const { interior } = await listingOf(extent(8192).tile(64), captures, (index, { out, count }, amp) => {
    amp.atomicAdd(count, 0, 1);
    index.barrier.wait();
    if (index.local[0] === 0) out[index.tile[0]] = count[0];
  });
  expect(interior).toContain("atomic count");
  expect(interior).not.toContain("i32.atomic");
});

test("changing arguments lead to a bounded number of modules", async () => {
  const { queue, programs } = await openCpu(1);
  const out = arrayView(i32, [4096]);
  const modules = new Set();
  for (let bits = 0; bits < 64; bits++) {
    const [p, q, r, s, t, u] = [0, 1, 2, 3, 4, 5].map((bit) => ((bits >> bit) & 1) * 4000 + 1);
    await queue.parallelForEach([4096], { out, p, q, r, s, t, u }, ([i], { out, p, q, r, s, t, u }) => {
      out[i] =
        (i < p ? 1 : 0) + (i < q ? 2 : 0) + (i < r ? 4 : 0) + (i < s ? 8 : 0) + (i < t ? 16 : 0) + (i < u ? 32 : 0);
    });
    expect(await out.get([2000])).toBe(bits);
    modules.add(programs.at(-1).listing().text);
  }
  expect(programs).toHaveLength(1);
  expect(modules.size).toBeLessThanOrEqual(14);
});
