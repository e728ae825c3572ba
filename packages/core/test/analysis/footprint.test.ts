import { footprintOf, summaryOf } from "@ampflow/core/internal";
import { arrayView, extent, f32, f64, i32, struct, tileStatic, u8, vec3 } from "ampflow";
import { describe, expect, test } from "vitest";
import { launchOf } from "../passes/launches.ts";

const floats = (...shape) => arrayView(f32, shape);
const spell = ({ origin, shape }) => origin.map((start, axis) => `${start}..${start + shape[axis] - 1}`).join(" x ");

describe.each([false, true])("with checks: %s", (checks) => {
  /** By the name of each view: what is read, written and overwritten, as text. */
  function footprint(domain, captures, kernel) {
    const launch = launchOf(domain, captures, kernel, checks);
    const entries = footprintOf(launch).views.map((view, at) => [
      launch.kernel.views[at].name,
      Object.fromEntries(Object.entries(view).map(([name, boxes]) => [name, boxes.map(spell).join(", ")])),
    ]);
    return Object.fromEntries(entries);
  }
  const reads = (boxes) => ({ read: boxes, written: "", overwritten: "" });
  const overwrites = (boxes) => ({ read: "", written: boxes, overwritten: boxes });
  const mayWrite = (boxes) => ({ read: "", written: boxes, overwritten: "" });

  describe("reading", () => {
    test("an element-wise kernel reads its inputs and only overwrites its output", () => {
      const found = footprint([100], { a: floats(100), c: floats(100) }, ([i], { a, c }) => {
        c[i] = a[i] + 1;
      });
      expect(found).toEqual({ a: reads("0..99"), c: overwrites("0..99") });
    });

    test("a captured row", () => {
      const { m } = footprint([1000], { m: floats(1000, 1000), out: floats(1000), row: 7 }, ([j], { m, out, row }) => {
        out[j] = m[row][j];
      });
      expect(m).toEqual(reads("7..7 x 0..999"));
    });

    test("a loop's range, a clamp, and the range of a byte", () => {
      const captures = {
        a: floats(500),
        b: floats(500),
        c: floats(500),
        bytes: arrayView(u8, [4]),
        out: floats(4),
        n: 30,
      };
      const { a, b, c } = footprint([4], captures, ([i], { a, b, c, bytes, out, n }) => {
        let total = b[Math.min(Math.max(bytes[i], 10), n)] + c[bytes[i]];
        for (let k = 20; k < n; k += 3) total += a[k + i];
        out[i] = total;
      });
      expect([a, b, c]).toEqual([reads("20..32"), reads("10..30"), reads("0..255")]);
    });

    test("conditions and early exits", () => {
      const captures = { a: floats(500), b: floats(500), at: arrayView(i32, [100]), out: floats(100), n: 40 };
      const { a, b } = footprint([100], captures, ([i], { a, b, at, out, n }) => {
        const j = at[i];
        if (j >= 5 && j < n) out[i] = b[j];
        if (i < 10 || i > 20) return;
        out[i] = a[2 * i];
      });
      expect([a, b]).toEqual([reads("20..40"), reads("5..39")]);
    });

    test("far-apart reads stay apart", () => {
      const { a } = footprint([10], { a: floats(1000), out: floats(10) }, ([i], { a, out }) => {
        out[i] = a[i] + a[i + 1] + a[i + 900];
      });
      expect(a).toEqual(reads("0..10, 900..909"));
    });

    test("an index that comes from data, or may wrap, can be anywhere", () => {
      const captures = { a: floats(50), b: floats(50), at: arrayView(i32, [8]), out: floats(8), big: 2 ** 30 };
      const { a, b } = footprint([8], captures, ([i], { a, b, at, out, big }) => {
        out[i] = a[at[i]] + b[(Math.imul(i, big) + 60 - 11 * i) | 0];
      });
      expect([a, b]).toEqual([reads("0..49"), reads("0..49")]);
    });

    test("a thread that reads only what it wrote does not need the earlier value", () => {
      const { out } = footprint([8], { out: floats(8), n: 50 }, ([i], { out, n }) => {
        out[i] = 0;
        for (let k = 0; k < n; k++) out[i] += k;
      });
      expect(out).toEqual(overwrites("0..7"));
    });

    test("an update reads, and so does an atomic", () => {
      const found = footprint([8], { a: floats(8), total: arrayView(i32, [4]) }, ([i], { a, total }, amp) => {
        a[i] += 1;
        amp.atomicAdd(total, 2, 1);
      });
      expect(found.a).toEqual({ read: "0..7", written: "0..7", overwritten: "0..7" });
      expect(found.total).toEqual({ read: "2..2", written: "2..2", overwritten: "" });
    });
  });

  describe("overwriting", () => {
    // biome-ignore format: a table
    test.each([
      ["transposed", [3, 5], [5, 3], ([y, x], { out }) => { out[x][y] = 1; }, "0..4 x 0..2"],
      ["offset and reversed", [5], [20], ([i], { out }) => { out[14 - i] = 1; }, "10..14"],
      ["flattened", [3, 5], [15], ([y, x], { out, n }) => { out[y * n + x] = 1; }, "0..14"],
      ["through a view of another shape", [3, 5], [3, 5], ([y, x], { out, n }) => { out.viewAs([15])[y * n + x] = 1; }, "0..2 x 0..4"],
      ["clipped by the view", [64], [50], ([i], { out }) => { out[i] = 1; }, "0..49"],
      ["under a guard that the domain makes true", [5], [5], ([i], { out, n }) => { if (i < n) out[i] = 1; }, "0..4"],
      ["under a guard that clips", [64], [9], ([i], { out, n }) => { if (i < n) out[i] = 1; }, "0..4"],
      ["after an exit that clips", [8, 8], [5, 5], ([y, x], { out, n }) => { if (y >= n || x >= n) return; out[y][x] = 1; }, "0..4 x 0..4"],
      ["the interior", [5, 5], [5, 5], ([y, x], { out }) => { if (y !== 0 && x !== 0 && y < 4 && x < 4) out[y][x] = 1; }, "1..3 x 1..3"],
      ["in both arms", [8], [8], ([i], { out, a }) => { if (a[i] > 0) out[i] = 1; else out[i] = 2; }, "0..7"],
      ["before a return and after it", [8], [8], ([i], { out, a }) => { if (a[i] > 0) { out[i] = 1; return; } out[i] = 2; }, "0..7"],
      ["by constant columns", [8], [8, 2], ([i], { out }) => { out[i][1] = 1; out[i][0] = 2; }, "0..7 x 0..1"],
      ["by a loop over a row", [8], [8, 5], ([i], { out, n }) => { for (let c = 0; c < n; c++) out[i][c] = 1; }, "0..7 x 0..4"],
      ["by a loop over a chunk", [8], [40], ([i], { out, n }) => { for (let c = i * n; c < i * n + n; c++) out[c] = 1; }, "0..39"],
      ["interleaved", [8], [24], ([i], { out }) => { out[3 * i] = 1; out[3 * i + 2] = 1; out[3 * i + 1] = 1; }, "0..23"],
      ["interleaved and clipped", [8], [20], ([i], { out, n }) => { if (i < n) for (let c = 0; c < 4; c++) out[4 * i + c] = 1; }, "0..19"],
      ["by padded tiles", extent(5, 5).tile(4, 4).pad(), [5, 5], (t, { out, n }) => { const [y, x] = t.global; if (y < n && x < n) out[y][x] = 1; }, "0..4 x 0..4"],
      ["by one thread a tile", extent(32).tile(8), [4], (t, { out }) => { if (t.local[0] === 0) out[t.tile[0]] = 1; }, "0..3"],
      ["by transposed tiles", extent(4, 8).tile(2, 2), [8, 4], (t, { out }) => { out[t.tileOrigin[1] + t.local[0]][t.tileOrigin[0] + t.local[1]] = 1; }, "0..7 x 0..3"],
    ])("%s", (_, domain, shape, kernel, expected) => {
      expect(footprint(domain, { out: floats(...shape), a: floats(8), n: 5 }, kernel).out).toEqual(overwrites(expected));
    });

    // biome-ignore format: a table
    test.each([
      ["the even cells", [4], [8], ([i], { out }) => { out[2 * i] = 1; }, "0..6"],
      ["the odd threads", [8], [8], ([i], { out }) => { if (i % 2) out[i] = 1; }, "0..7"],
      ["a test of data", [8], [8], ([i], { out, a }) => { if (a[i] > 0) out[i] = 1; }, "0..7"],
      ["a diagonal", [4], [4, 4], ([i], { out }) => { out[i][i] = 1; }, "0..3 x 0..3"],
      ["a triangle", [4, 4], [4, 4], ([y, x], { out }) => { if (x <= y) out[y][x] = 1; }, "0..3 x 0..3"],
      ["a loop that may be left", [8], [8, 40], ([i], { out, a }) => { for (let c = 0; c < 40; c++) { out[i][c] = 1; if (a[c] > 0) break; } }, "0..7 x 0..39"],
    ])("not by %s", (_, domain, shape, kernel, expected) => {
      expect(footprint(domain, { out: floats(...shape), a: floats(8) }, kernel).out).toEqual(mayWrite(expected));
    });

    test("a struct, by all of its fields and not by some", () => {
      const Body = struct({ position: vec3(f32), mass: f32 });
      const found = footprint(
        [8],
        { all: arrayView(Body, [8]), some: arrayView(Body, [8]) },
        ([i], { all, some }, amp) => {
          all[i].mass = 1;
          all[i].position = amp.vec3(1);
          some[i].position = amp.vec3(1);
        },
      );
      expect(found).toEqual({ all: overwrites("0..7"), some: mayWrite("0..7") });
    });

    test("not a struct with padding, which another view could see", () => {
      const { out } = footprint([8], { out: arrayView(struct({ tag: u8, value: f32 }), [8]) }, ([i], { out }) => {
        out[i] = { tag: 1, value: 2 };
      });
      expect(out).toEqual(mayWrite("0..7"));
    });

    test("a tiled kernel with barriers", () => {
      const captures = { a: floats(64), out: floats(64), shared: tileStatic(f32, [16]) };
      const found = footprint(extent(64).tile(16), captures, (t, { a, out, shared }) => {
        shared[t.local[0]] = a[t.global[0]];
        t.barrier.wait();
        out[t.global[0]] = shared[15 - t.local[0]];
      });
      expect(found).toEqual({ a: reads("0..63"), out: overwrites("0..63") });
    });

    test("a read through an alias is still a read", () => {
      const whole = floats(9);
      const found = footprint([1], { out: whole.section([0], [8]), next: whole.section([1]) }, ([i], { out, next }) => {
        out[i] = 1;
        out[i] = next[i];
      });
      expect(found).toEqual({ out: overwrites("0..0"), next: reads("0..0") });
    });
  });
});

test("launches that differ only in what cannot matter share a footprint", () => {
  const whole = floats(10, 100);
  const footprint = (row, from, scale) =>
    footprintOf(
      launchOf([10], { a: whole.project(row), from, scale }, ([i], { a, from, scale }) => {
        if (scale !== 1) a[from + i] *= scale;
      }),
    );
  expect(footprint(3, 5, 9)).toBe(footprint(0, 5, 2));
  expect(footprint(0, 6, 2).views[0].read).toEqual([{ origin: [6], shape: [10] }]);
});

test("the summary says what a kernel does whatever its arguments", () => {
  const copy = ([i], { a, out }) => {
    console.log(i);
    out[i] = a[i];
  };
  const summary = (a, checks) => summaryOf(launchOf([4], { a, out: floats(4) }, copy, checks).kernel);
  expect(summary(floats(4), false)).toMatchObject({ hasEffects: false, usesDoubles: false });
  expect(summary(floats(4), true).hasEffects).toBe(true);
  expect(summary(arrayView(f64, [4]), false).usesDoubles).toBe(true);
  expect(summary(floats(4), false).views).toEqual(
    expect.arrayContaining([
      { reads: true, writes: false },
      { reads: false, writes: true },
    ]),
  );
});
