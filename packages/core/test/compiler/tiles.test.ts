import { arrayView, extent, f32, i32, KernelCompileError, kernelFunction, struct, tileStatic, u32 } from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators } from "#testing/accelerators";
import { launch } from "./run.ts";

const counting = (length) => Array.from({ length }, (_, i) => i);

describe.each(accelerators)("on %s", (name) => {
  it("tells each thread its global, local and tile index", async () => {
    const out = arrayView(
      struct({ tileRow: i32, tileColumn: i32, localRow: i32, localColumn: i32, origin: i32 }),
      [8, 9],
    );
    const result = await launch(
      name,
      out.extent.tile(2, 3),
      { out },
      ({ global, local, tile, tileOrigin }, { out }) => {
        const origin = tileOrigin[0] * 9 + tileOrigin[1];
        out.set(global, { tileRow: tile[0], tileColumn: tile[1], localRow: local[0], localColumn: local[1], origin });
      },
    );
    const expected = counting(72).flatMap((cell) => {
      const [row, column] = [Math.floor(cell / 9), cell % 9];
      return [row >> 1, Math.floor(column / 3), row % 2, column % 3, cell - (row % 2) * 9 - (column % 3)];
    });
    expect(result.out).toEqual(expected);
  });

  it("takes a loop's bound from tile memory that an inner loop wrote before its own barrier", async () => {
    const captures = { out: arrayView(i32, [4]), cells: tileStatic(i32, [4]), rounds: 2 };
    const { out } = await launch(
      name,
      extent(4).tile(4),
      captures,
      ({ local: [i], barrier }, { out, cells, rounds }) => {
        cells[i] = 2;
        barrier.wait();
        for (let round = 0; round < rounds; round++) {
          const steps = cells[0];
          barrier.wait();
          for (let step = 0; step < steps; step++) {
            cells[i] += 1;
            barrier.wait();
          }
        }
        out[i] = cells[i];
      },
    );
    expect(out).toEqual([8, 8, 8, 8]);
  });

  it.each([
    [2, [4.5, 6.5, 8.5, 10.5, 20.5, 22.5, 24.5, 26.5, 36.5, 38.5, 40.5, 42.5, 52.5, 54.5, 56.5, 58.5]],
    [4, [13.5, 17.5, 45.5, 49.5]],
  ])("averages tiles of side %i", async (side, expected) => {
    const matrix = arrayView(Float32Array.from(counting(64)), [8, 8]);
    const captures = { matrix, cells: tileStatic(f32, [side, side]), out: arrayView(f32, [8 / side, 8 / side]) };
    const { out } = await launch(name, matrix.extent.tile(side, side), captures, (t, { matrix, cells, out }) => {
      cells.set(t.local, matrix.get(t.global));
      t.barrier.waitWithTileStaticMemoryFence();
      if (t.local[0] !== 0 || t.local[1] !== 0) return;
      for (const row of cells) for (const cell of row) out[t.tile[0]][t.tile[1]] += cell;
      out[t.tile[0]][t.tile[1]] /= cells.extent.size;
    });
    expect(out).toEqual(expected);
  });

  it("replaces each value by the whole part of its tile's average", async () => {
    const sample = arrayView(
      Int32Array.of(2, 2, 9, 7, 1, 4, 4, 4, 8, 8, 3, 4, 1, 5, 1, 2, 5, 2, 6, 8, 3, 2, 7, 2),
      [4, 6],
    );
    const captures = { sample, cells: tileStatic(i32, [2, 2]), out: arrayView(i32, [4, 6]) };
    const { out } = await launch(name, sample.extent.tile(2, 2), captures, (t, { sample, cells, out }) => {
      cells.set(t.local, sample.get(t.global));
      t.barrier.waitWithAllMemoryFence();
      out.set(t.global, (cells[0][0] + cells[0][1] + cells[1][0] + cells[1][1]) / 4);
    });
    expect(out).toEqual([3, 3, 8, 8, 3, 3, 3, 3, 8, 8, 3, 3, 5, 5, 2, 2, 4, 4, 5, 5, 2, 2, 4, 4]);
  });

  it("lets threads take turns at one cell, a barrier apart", async () => {
    const captures = { total: tileStatic(f32, [1]), out: arrayView(f32, [2]) };
    const { out } = await launch(
      name,
      extent(8).tile(4),
      captures,
      ({ global, local, tile, barrier }, { total, out }) => {
        for (let turn = 0; turn < 4; turn++) {
          if (local[0] === turn) total[0] = (turn === 0 ? 0 : total[0]) + global[0];
          barrier.wait();
        }
        if (local[0] === 0) out[tile[0]] = total[0];
      },
    );
    expect(out).toEqual([6, 22]);
  });

  it("sums 100 ones in padded tiles of 64, with the barriers in a helper", async () => {
    const sumOfTile = kernelFunction(
      { partial: tileStatic(i32, [64]) },
      ({ partial }) =>
        ({ local: [me], barrier }, value) => {
          partial[me] = value;
          barrier.wait();
          for (let half = partial.length / 2; half > 0; half >>= 1) {
            if (me < half) partial[me] += partial[me + half];
            barrier.wait();
          }
          return partial[0];
        },
    );
    const ones = arrayView(new Int32Array(100).fill(1));
    const captures = { ones, sumOfTile, out: arrayView(i32, [1]) };
    const { out } = await launch(name, ones.extent.tile(64).pad(), captures, (t, { ones, sumOfTile, out }, amp) => {
      const sum = sumOfTile(t, ones.extent.contains(t.global) ? ones.get(t.global) : 0);
      if (t.local[0] === 0) amp.atomicAdd(out, 0, sum);
    });
    expect(out).toEqual([100]);
  });

  it("pads and truncates a tiled extent", async () => {
    const tiled = extent(25, 51, 85).tile(4, 8, 16);
    expect([[...tiled.pad()], [...tiled.truncate()]]).toEqual([
      [28, 56, 96],
      [24, 48, 80],
    ]);
    const count = (_, { out }, amp) => amp.atomicInc(out, 0);
    expect((await launch(name, extent(5, 3, 7).tile(2, 2, 4).pad(), { out: arrayView(u32, [1]) }, count)).out).toEqual([
      192,
    ]);
  });

  it("multiplies matrices through tiles", async () => {
    const [left, right] = [counting(32), counting(48).map((value) => value % 7)];
    const captures = {
      a: arrayView(Float32Array.from(left), [4, 8]),
      b: arrayView(Float32Array.from(right), [8, 6]),
      out: arrayView(f32, [4, 6]),
      blockA: tileStatic(f32, [2, 2]),
      blockB: tileStatic(f32, [2, 2]),
    };
    const { out } = await launch(name, extent(4, 6).tile(2, 2), captures, (t, { a, b, out, blockA, blockB }) => {
      const [[row, column], [y, x]] = [t.global, t.local];
      let sum = 0;
      for (let start = 0; start < a.extent[1]; start += 2) {
        blockA[y][x] = a[row][start + x];
        blockB[y][x] = b[start + y][column];
        t.barrier.wait();
        for (let k = 0; k < 2; k++) sum += blockA[y][k] * blockB[k][x];
        t.barrier.wait();
      }
      out[row][column] = sum;
    });
    const cell = (at) =>
      counting(8).reduce((sum, k) => sum + left[Math.floor(at / 6) * 8 + k] * right[k * 6 + (at % 6)], 0);
    expect(out).toEqual(counting(24).map(cell));
  });

  it("runs barriers in nested loops on a captured bound, swapping two tile buffers", async () => {
    const captures = { n: 3, front: tileStatic(i32, [8]), back: tileStatic(i32, [8]), out: arrayView(i32, [8]) };
    const { out } = await launch(
      name,
      extent(8).tile(8),
      captures,
      ({ local: [me], barrier }, { n, front, back, out }) => {
        front[me] = me;
        for (let outer = 0; outer < n; outer++) {
          for (let inner = 0; inner <= outer; inner++) {
            barrier.wait();
            back[me] = front[(me + 1) % 8];
            [front, back] = [back, front];
          }
        }
        out[me] = front[me];
      },
    );
    expect(out).toEqual([6, 7, 0, 1, 2, 3, 4, 5]);
  });

  it("steers barriers by the tile index and by tile memory", async () => {
    const captures = { left: tileStatic(i32, [1]), out: arrayView(i32, [12]) };
    const { out } = await launch(
      name,
      extent(12).tile(4),
      captures,
      ({ global: [i], local: [me], tile, barrier }, { left, out }) => {
        if (tile[0] === 0) return;
        if (me === 0) left[0] = tile[0] * 2;
        barrier.wait();
        while (left[0] > 0) {
          out[i]++;
          barrier.wait();
          if (me === 0) left[0]--;
          barrier.wait();
        }
      },
    );
    expect(out).toEqual([0, 0, 0, 0, 2, 2, 2, 2, 4, 4, 4, 4]);
  });

  it("comes together again after a loop that threads leave at different times", async () => {
    const { out } = await launch(
      name,
      extent(4).tile(4),
      { a: arrayView(i32, [4]), out: arrayView(i32, [4]) },
      (t, { a, out }) => {
        const [me] = t.local;
        const root = (value) => {
          for (let guess = 0; ; guess++) if (guess * guess >= value) return guess;
        };
        a[me] = root(me * 5);
        t.barrier.waitWithGlobalMemoryFence();
        out[me] = a[3 - me];
      },
    );
    expect(out).toEqual([4, 4, 3, 0]);
  });

  // Each is given `pass`, which hands every thread's value to its neighbour between two barriers.
  it.each([
    [
      "a switch on the tile index",
      [1, 2],
      ({ tile }, pass) => {
        switch (tile[0]) {
          case 1:
            pass();
            pass();
            break;
          default:
            pass();
        }
      },
    ],
    [
      "a loop with a uniform continue, break and return",
      [2, 1],
      ({ tile }, pass, { n }) => {
        for (let j = 0; ; j++) {
          if (j === 1) continue;
          if (j === n) break;
          pass();
          if (tile[0] === 1) return;
        }
      },
    ],
    [
      "a loop after nested ones that threads leave by a label",
      [3, 3],
      ({ local }, pass, { n, out }) => {
        for (let round = 0; round < n; round++) {
          search: for (let y = 0; y < n; y++) {
            for (let x = 0; x < n; x++) if (out[local[0] + 8] + x * y > local[0]) break search;
          }
          pass();
        }
      },
    ],
    [
      "a bound made with Math functions",
      [2, 2],
      (_, pass, { n }) => {
        for (let j = 0; j < Math.ceil(Math.log2(n)) % 2.5; j++) pass();
      },
    ],
    [
      "a bound that one thread put in tile memory",
      [1, 3],
      ({ local, tile, barrier }, pass, { n, rounds }) => {
        if (local[0] === 3) rounds[n - 2] = tile[0] * 2 + 1;
        barrier.wait();
        const count = n > 0 && rounds[n - 2] > 0 ? rounds[n - 2] : 0;
        for (let j = 0; j < count; j++) pass();
      },
    ],
  ])("accepts barriers in %s", async (_, passes, body) => {
    const captures = {
      body,
      n: 3,
      ring: tileStatic(i32, [4]),
      rounds: tileStatic(i32, [2]),
      out: arrayView(i32, [12]),
    };
    const { out } = await launch(name, extent(8).tile(4), captures, (t, captures) => {
      const { body, ring, out } = captures;
      let [value] = t.local;
      const pass = () => {
        ring[t.local[0]] = value;
        t.barrier.wait();
        value = ring[(t.local[0] + 1) % 4];
        t.barrier.wait();
      };
      body(t, pass, captures);
      out.set(t.global, value);
    });
    expect(out.slice(0, 8)).toEqual(passes.flatMap((count) => counting(4).map((me) => (me + count) % 4)));
  });

  it.each([
    [
      "a condition on the local index",
      /whether it runs depends on the thread's local index/,
      ({ local, barrier }) => {
        if (local[0] < 2) barrier.wait();
      },
    ],
    [
      "a per-thread return",
      /the thread's global index/,
      ({ global, barrier }) => {
        if (global[0] > 2) return;
        barrier.wait();
      },
    ],
    [
      "a per-thread return inside another branch",
      /global index/,
      ({ global, tile, barrier }) => {
        if (tile[0] > 0) {
          if (global[0] > 2) return;
        }
        barrier.wait();
      },
    ],
    [
      "a break later in its loop",
      /local index/,
      ({ local, barrier }) => {
        for (let j = 0; j < 4; j++) {
          barrier.wait();
          if (j === local[0]) break;
        }
      },
    ],
    [
      "a variable that some threads assign",
      /local index/,
      ({ local, barrier }) => {
        let rounds = 1;
        if (local[0] === 0) rounds = 2;
        for (let j = 0; j < rounds; j++) barrier.wait();
      },
    ],
    ["a short circuit", /local index/, ({ local, barrier }) => local[0] && barrier.wait()],
    [
      "a view's element",
      /an element of `out`/,
      ({ barrier }, { out }) => {
        if (out[0] > 0) barrier.wait();
      },
    ],
    [
      "an atomic's result",
      /atomic operation/,
      ({ barrier }, { shared }, amp) => {
        if (amp.atomicInc(shared, 0) > 0) barrier.wait();
      },
    ],
    [
      "tile memory written since the last barrier",
      /`shared`, which may have been written/,
      ({ local, barrier }, { shared }) => {
        while (shared[0] < 3) {
          barrier.wait();
          if (local[0] === 0) shared[0]++;
        }
      },
    ],
    [
      "tile memory at a per-thread index",
      /local index/,
      ({ local, barrier }, { shared }) => {
        barrier.wait();
        if (shared[local[0]] > 0) barrier.wait();
      },
    ],
  ])("refuses a barrier under %s", async (_, reason, kernel) => {
    const captures = { shared: tileStatic(i32, [4]), out: arrayView(i32, [8]) };
    const error = await launch(name, extent(8).tile(4), captures, kernel).catch((thrown) => thrown);
    expect(error).toBeInstanceOf(KernelCompileError);
    expect(error.message).toMatch(reason);
    expect(error.message).toMatch(/\d \| .*barrier\.wait\(\)/);
  });
});
