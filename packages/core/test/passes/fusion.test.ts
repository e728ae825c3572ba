import { FusionGroup, specialise, verifyKernel } from "@ampflow/core/internal";
import { extent, f32, i8, struct, u8, u32 } from "ampflow";
import { describe, expect, test } from "vitest";
import { execute, freshMemory } from "./execute.ts";
import { census, data, launchOf, sourceOf } from "./launches.ts";

const limits = { maxBindings: 8 };

const scale = (from, to, k = 3, domain = [8], checks = false) =>
  launchOf(domain, { from, to, k }, ([i], { from, to, k }) => void to.set(i, from[i] * k + 1), checks);

/** Fuses the launches, and checks that all but the `dead` views end as they would without. */
function fuse(launches, dead = []) {
  const group = new FusionGroup(launches[0], limits);
  const isDead = (source) => dead.some((view) => sourceOf(view) === source);
  for (const launch of launches.slice(1)) {
    expect(group.refusal(launch, isDead)).toBeUndefined();
    group.add(launch);
  }
  const fused = group.finish(isDead);
  verifyKernel(fused.launch.kernel);
  const launch = specialise(fused.launch);

  const [expected, actual] = [freshMemory(), freshMemory()];
  for (const member of launches) execute(member, expected);
  expect(execute(launch, actual).isRacy).toBe(false);
  for (const source of launches.flatMap(({ sources }) => sources).filter((source) => !isDead(source))) {
    expect(new Uint8Array(actual(source))).toEqual(new Uint8Array(expected(source)));
  }
  return { ...fused, counts: census(launch.kernel) };
}

const refusal = (first, next) => new FusionGroup(first, limits).refusal(next);

/** Groups the launches greedily, and returns the kernel of each dispatch. */
function dispatchesOf(launches) {
  const groups = [];
  for (const launch of launches) {
    if (groups.length > 0 && !groups.at(-1).refusal(launch)) groups.at(-1).add(launch);
    else groups.push(new FusionGroup(launch, limits));
  }
  return groups.map((group) => specialise(group.finish(() => false).launch).kernel);
}

describe("registers", () => {
  test.each([8, 40])("a chain of %i kernels through dead temporaries is one load and one store", (length) => {
    const views = Array.from({ length: length + 1 }, () => data([8]));
    const temporaries = views.slice(1, -1);
    const chain = views.slice(1).map((to, at) => scale(views[at], to, at));
    const { launch, elided, counts } = fuse(chain, temporaries);
    expect(launch.sources).toEqual([views[0], views.at(-1)].map(sourceOf));
    expect(elided).toEqual(temporaries.map(sourceOf));
    expect([counts.load, counts.store, counts.guard, counts.select]).toEqual([1, 1, 0, 0]);
  });

  test("a live intermediate is stored, and not loaded again", () => {
    const [a, t, out] = [data([8]), data([8]), data([8])];
    const { elided, kept, counts } = fuse([scale(a, t), scale(t, out)]);
    expect([elided, kept, counts.load, counts.store]).toEqual([[], [sourceOf(t)], 1, 2]);
  });

  test("updates in place keep only the last store", () => {
    const a = data([8]);
    const { counts } = fuse([scale(a, a, 2), scale(a, a, 5), scale(a, a, 7)]);
    expect([counts.load, counts.store]).toEqual([1, 1]);
  });

  test.each([u8, i8])("a value is narrowed as $name storage would narrow it", (type) => {
    const t = data([8], type);
    expect(fuse([scale(data([8]), t, 77), scale(t, data([8]))], [t]).elided).toHaveLength(1);
  });

  test("threads beyond the temporary read zero from it", () => {
    const t = data([5]);
    expect(fuse([scale(data([8]), t), scale(t, data([8]))], [t]).elided).toHaveLength(1);
  });

  test("fields, flat indices and padded domains pass too", () => {
    const t = data([15], struct({ low: f32, high: f32 }));
    const captures = { t, out: data([3, 5], f32), width: 5 };
    const first = launchOf([4, 5], captures, ([y, x], { t, width }) => {
      if (y < 3) t[y * width + x] = { low: y, high: x };
    });
    const second = launchOf([4, 5], captures, ([y, x], { t, out, width }) => {
      out[y][x] = t[x + width * y].high - t[x + width * y].low;
    });
    expect(fuse([first, second], [t]).counts.load).toBe(0);
  });

  test("a store that only some threads make goes through memory", () => {
    const t = data([8]);
    const evens = launchOf([8], { t }, ([i], { t }) => {
      if (i % 2 === 1) return;
      t[i] = -1;
    });
    expect(fuse([evens, scale(t, data([8]))], [t]).elided).toEqual([]);
  });

  test("but not once an earlier member has set every cell", () => {
    const t = data([8]);
    const clip = launchOf([8], { t }, ([i], { t }) => {
      if (t[i] > 100) t[i] = 100;
    });
    expect(fuse([scale(data([8]), t), clip, scale(t, data([8]))], [t]).elided).toHaveLength(1);
  });

  test("another view of the same bytes reads what was stored", () => {
    const t = data([8], f32);
    expect(fuse([scale(data([8]), t), scale(t.reinterpretAs(u32), data([8], u32), 1)], [t]).elided).toEqual([]);
  });
});

describe("the same thread in both", () => {
  const t = data([32]);
  const out = data([8]);
  const write = scale(data([8]), t);

  // biome-ignore format: a table
  test.each([
    ["a neighbour", launchOf([8], { t, out }, ([i], { t, out }) => { out[i] = t[i + 1]; })],
    ["a section shifted by one", scale(t.section([1]), out)],
    ["one element for all", launchOf([8], { t, out }, ([i], { t, out }) => { out[i] = t[3]; })],
    ["a gather", launchOf([8], { t, out }, ([i], { t, out }) => { out[i] = t[out[i]]; })],
    ["another stride", launchOf([8], { t, out }, ([i], { t, out }) => { out[i] = t[2 * i]; })],
    ["a narrower type", scale(t.reinterpretAs(u8), out)],
    ["a shared atomic", launchOf([8], { t }, ([i], { t }, amp) => { amp.atomicAdd(t, i >> 1, 1); })],
  ])("not through %s, in either order", (_, other) => {
    expect(refusal(write, other)?.code).toBe("cross-thread");
    expect(refusal(other, write)?.code).toBe("cross-thread");
  });

  // biome-ignore format: a table
  test.each([
    ["a shift that the index undoes", launchOf([8], { s: t.section([1]), out }, ([i], { s, out }) => { out[i] = s[i - 1]; })],
    ["a disjoint section", scale(t.section([8]), out)],
    ["a disjoint range of one view", launchOf([8], { t, out, k: 8 }, ([i], { t, out, k }) => { out[i] = t[i + k] + t[i + k + 1]; })],
    ["the bytes of its own element", launchOf([8], { b: t.reinterpretAs(u8), out }, ([i], { b, out }) => { out[i] = b[4 * i] + b[4 * i + 1]; })],
    ["an atomic on its own element", launchOf([8], { t }, ([i], { t }, amp) => { amp.atomicAdd(t, i, 1); })],
  ])("through %s", (_, other) => {
    fuse([write, other]);
    fuse([other, write]);
  });

  test("the two halves of a matrix do not conflict, though their rows interleave", () => {
    const m = data([4, 8]);
    const [left, right] = [m.section([0, 0], [4, 4]), m.section([0, 4], [4, 4])];
    const copy = ([y, x], { from, to }) => void to.set([y, x], from[x][y]);
    fuse([
      launchOf([4, 4], { from: data([4, 4]), to: left }, copy),
      launchOf([4, 4], { from: right, to: data([4, 4]) }, copy),
    ]);
  });

  test("a thread may own a whole row", () => {
    const m = data([8, 20]);
    const fill = launchOf([8], { m }, ([i], { m }) => {
      for (let c = 0; c < m.extent[1]; c++) m[i][c] = c * i;
    });
    const pick = launchOf([8], { m, out }, ([i], { m, out }) => void out.set(i, m[i][out[i] & 15]));
    fuse([fill, pick]);
  });
});

describe("refusals", () => {
  test("say what stands in the way", () => {
    const [a, t] = [data([8]), data([8])];
    const tiled = launchOf(extent(8).tile(4), { a }, function clear(index, { a }) {
      a[index.global[0]] = 0;
    });
    const shifted = launchOf([8], { a, t }, function shift([i], { a, t }) {
      a[i] = t[i + 1];
    });
    expect([tiled, shifted, scale(a, t, 1, [7])].map((next) => refusal(scale(a, t), next))).toEqual([
      { code: "tiled", message: "clear is tiled, so its threads depend on each other." },
      { code: "cross-thread", message: "shift reads elements of t that other threads of an earlier launch may write." },
      { code: "different-domain", message: "The domains differ: (8) and (7)." },
    ]);
  });

  test("leave the group as it was", () => {
    const [a, t, out] = [data([8]), data([9]), data([8])];
    const group = new FusionGroup(scale(a, t), limits);
    expect(group.refusal(scale(t.section([1]), data([8])))).toBeDefined();
    const next = scale(t, out);
    expect(group.refusal(next)).toBeUndefined();
    group.add(next);
    expect(group.refusal(scale(t, data([8])))).toBeUndefined();
    expect(group.finish(() => false)).toMatchObject({ elided: [], launch: { sources: { length: 3 } } });
  });

  test("keep a kernel with many loops from being compiled many times over", () => {
    const a = data([8]);
    const settle = ([i], { a, n }) => {
      for (let p = 0; p < n; p++) for (let q = 0; q < n; q++) while (a[i] > p + q) a[i]--;
    };
    const kernels = dispatchesOf(Array.from({ length: 12 }, () => launchOf([8], { a, n: 2 }, settle)));
    expect([kernels.length, new Set(kernels).size]).toEqual([4, 1]);
  });

  test("keep local arrays within what a shader may have", () => {
    const [first, second] = [1500, 1400].map((length) =>
      launchOf([8], { a: data([8]), length }, ([i], { a, length }, amp) => {
        const table = amp.localArray(amp.i32, length);
        table[i] = 1;
        a[i] = table[a[i]];
      }),
    );
    expect(refusal(first, second)?.message).toContain("11600 bytes of local arrays, and the limit is 8192");
  });

  test("keep twenty inputs within the binding limit", () => {
    const total = data([8]);
    const add = ([i], { a, total }) => void total.set(i, total[i] + a[i]);
    const kernels = dispatchesOf(Array.from({ length: 20 }, () => launchOf([8], { a: data([8]), total }, add)));
    expect(kernels.map(({ buffers }) => buffers.length)).toEqual([8, 8, 7]);
  });
});

describe("the cache", () => {
  test("serves other data, sizes and numbers with the same kernel", () => {
    const [first, second] = [8, 50].map((length) => {
      const [a, t, out] = [data([length]), data([length]), data([length])];
      return fuse([scale(a, t, length, [length]), scale(t, out, -length, [length])], [t]).launch.kernel;
    });
    expect(second).toBe(first);
  });

  test("gives a thousand identical launches two small kernels", () => {
    const a = data([8]);
    const kernels = dispatchesOf(Array.from({ length: 1000 }, (_, k) => scale(a, a, k)));
    expect([kernels.length, new Set(kernels).size]).toEqual([63, 2]);
    expect(census(kernels[0]).mul).toBe(16);
  });

  test("stays small when a changing number changes what each launch does", () => {
    const a = data([8]);
    const bump = ([i], { a, k }) => {
      if (i < k) a[i] += k;
    };
    const launches = Array.from({ length: 1000 }, (_, at) => launchOf([8], { a, k: (at * at) % 23 }, bump));
    expect(new Set(dispatchesOf(launches)).size).toBeLessThanOrEqual(8);
  });
});

test("with checks, each member is a part that keeps all of its accesses", () => {
  const [a, t, out] = [data([8]), data([8]), data([8])];
  const { launch, elided, counts } = fuse([scale(a, t, 2, [8], true), scale(t, out, 2, [8], true)], [t]);
  expect(launch.kernel.body.map(({ part }) => part)).toEqual([0, 1]);
  expect(launch.kernel.views.map(({ name }) => name).sort()).toEqual(["from", "from", "to", "to"]);
  expect([elided, counts.store]).toEqual([[], 2]);
});
