import { specialise } from "@ampflow/core/internal";
import { extent, f32, tileStatic, u8 } from "ampflow";
import { expect, test } from "vitest";
import { execute, freshMemory } from "./execute.ts";
import { census, data, launchOf } from "./launches.ts";

const specialised = (domain, captures, kernel) => census(specialise(launchOf(domain, captures, kernel)).kernel);

test("the guards go that the launch proves, and the others stay", () => {
  const difference = ([i], { a, out }) => {
    out[i] = a[i + 1] - a[i];
  };
  expect(specialised([7], { a: data([8]), out: data([7]) }, difference).guard).toBe(0);
  expect(specialised([8], { a: data([8]), out: data([8]) }, difference).guard).toBe(1);
  expect(specialised([9], { a: data([8]), out: data([8]) }, difference).guard).toBe(3);
});

// biome-ignore format: a table
test.each([
  ["a matrix product", ([y, x], { a, out, n }) => { let s = 0; for (let k = 0; k < n; k++) s += a[y][k] * a[k][x]; out[y][x] = s; }],
  ["a clamped stencil", ([y, x], { a, out, n }) => { out[y][x] = a[Math.max(y - 1, 0)][x] + a[y][Math.min(x + 1, n - 1)]; }],
  ["a stencil that skips its edge", ([y, x], { a, out, n }) => { if (y === 0 || x === n - 1) return; out[y][x] = a[y - 1][x + 1]; }],
  ["a stencil that wraps round", ([y, x], { a, out, n }) => { out[y][x] = a[(y + 1) % n][(x + n - 1) % n]; }],
  ["a triangular loop", ([y, x], { a, out }) => { let s = 0; for (let k = x; k <= y; k++) s += a[y - k][k]; out[y][x] = s; }],
  ["a loop with a captured step", ([y, x], { a, out, n }) => { let s = 0; for (let k = x; k < n; k += n >> 2) s += a[y][k]; out[y][x] = s; }],
  ["a masked gather", ([y, x], { a, out }) => { out[y][x] = a[a[y][x] & 15][x]; }],
])("%s needs no guards", (_, kernel) => {
  expect(specialised([20, 20], { a: data([20, 20]), out: data([20, 20]), n: 20 }, kernel).guard).toBe(0);
});

test("a table of 256 needs no guard against a byte", () => {
  const counts = specialised([8], { bytes: data([8], u8), table: data([256]) }, ([i], { bytes, table }) => {
    bytes[i] = table[bytes[i]];
  });
  expect(counts.guard).toBe(0);
});

test("a tree reduction in tile memory needs no guards", () => {
  const captures = { a: data([128], f32), out: data([2], f32), shared: tileStatic(f32, [64]) };
  const counts = specialised(extent(128).tile(64), captures, (t, { a, out, shared }) => {
    const [local] = t.local;
    shared[local] = a[t.global[0]];
    for (let stride = 32; stride > 0; stride >>= 1) {
      t.barrier.wait();
      if (local < stride) shared[local] += shared[local + stride];
    }
    if (local === 0) out[t.tile[0]] = shared[0];
  });
  expect(counts.guard).toBe(0);
});

test("a test that the domain makes true goes, and one on a flag stays", () => {
  const counts = specialised([8], { out: data([8]), n: 8, flag: 1 }, ([i], { out, n, flag }) => {
    if (i >= n) return;
    if (flag === 1) out[i] = 1;
  });
  expect([counts.if, counts.eq]).toEqual([1, 1]);
});

test("new numbers and new sizes reuse the variant", () => {
  const kernels = Array.from({ length: 50 }, (_, at) => {
    const launch = launchOf([at + 1], { a: data([at + 1]), k: at }, ([i], { a, k }) => {
      if (k % 2) a[i] += k;
    });
    return specialise(launch).kernel;
  });
  expect(new Set(kernels).size).toBe(1);
});

test("a thousand launches that prove different things share a few variants, and all stay in bounds", () => {
  const whole = data([40]);
  const out = data([4]);
  const kernels = Array.from({ length: 1000 }, (_, at) => {
    const a = whole.section([at % 3], [30]);
    const launch = launchOf([4], { a, out, k: ((at * 7) % 61) - 15 }, ([i], { a, out, k }) => {
      out[i] = a[i + k] + a[i - k] + a[i + 2 * k] + a[k + 9] + a[20 - k] + (i < k ? 1 : 2);
    });
    execute(specialise(launch), freshMemory());
    return specialise(launch).kernel;
  });
  expect(new Set(kernels).size).toBeLessThanOrEqual(5);
});

test("a kernel with checks keeps its guards", () => {
  const launch = launchOf([8], { out: data([8]) }, ([i], { out }) => void out.set(i, 1), true);
  expect(specialise(launch)).toBe(launch);
});
