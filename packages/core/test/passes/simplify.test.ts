import { forEachExpression, ir, operandsOf, printStatements, simplify, verifyKernel } from "@ampflow/core/internal";
import { extent, f32, i32, tileStatic, u8 } from "ampflow";
import { describe, expect, test } from "vitest";
import { execute, freshMemory } from "./execute.ts";
import { census, data, launchOf } from "./launches.ts";

const captures = { a: data([8]), x: data([8], f32), out: data([8]), y: data([8], f32), bytes: data([8], u8), n: 3 };

/** Also checks that the simplified kernel computes the same. */
function simplified(kernel) {
  const launch = launchOf([8], captures, kernel);
  const simple = { ...launch, kernel: simplify(launch.kernel) };
  const [before, after] = [launch, simple].map((version) => {
    const memory = freshMemory();
    execute(version, memory);
    return launch.sources.map((source) => new Uint8Array(memory(source)));
  });
  expect(after).toEqual(before);
  expect(simple.kernel.params).toBe(launch.kernel.params);
  expect(simple.kernel.buffers).toBe(launch.kernel.buffers);
  return census(simple.kernel);
}

describe("algebra", () => {
  const variables = { n: "i32", x: "f32", u: "u32" };
  const params = Object.entries(variables).map(([name, type], slot) => ({ kind: "param", type, name, slot }));
  const [n, x, u] = params;

  function folded(expr) {
    const memory = { kind: "buffer", name: "out", slot: 0 };
    const view = { name: "out", memory, elementBytes: 4, alignment: 4, origin: ir.int(0), extents: [], strides: [] };
    const body = [{ kind: "store", place: ir.placeIn(view, [], expr.type), value: expr }];
    const kernel = simplify({ rank: 1, params, buffers: [memory], scratch: [], views: [view], textures: [], body });
    verifyKernel(kernel);
    return kernel.body.at(-1).value;
  }

  test.each([
    ["constants", ir.mul(ir.add(2, 3), n), ir.mul(n, 5)],
    ["offsets", ir.sub(ir.add(ir.add(n, 1), 2), 3), n],
    ["an integer times zero", ir.mul(n, 0), ir.int(0)],
    ["a float times one", ir.mul(1, x), x],
    ["a float plus -0", ir.add(x, -0), x],
    ["division by a power of two", ir.div(x, 4), ir.mul(x, 0.25)],
    ["an unsigned remainder", ir.rem(u, 8), ir.and(u, 7)],
    ["a round trip through u32", ir.convert("i32", ir.convert("u32", n)), n],
  ])("folds %s", (_, expr, expected) => {
    expect(folded(expr)).toEqual(expected);
  });

  test.each([
    ["x + 0, which turns -0 into 0", ir.add(x, 0)],
    ["x * 0, which keeps NaN", ir.mul(x, 0)],
    ["x - x, which keeps NaN", ir.sub(x, x)],
    ["x / 3, which has no exact reciprocal", ir.div(x, 3)],
    ["(x + 1) + 2, which rounds twice", ir.add(ir.add(x, 1), 2)],
    ["a signed n / 4, which is no shift", ir.div(n, 4)],
    ["!(x < 1), which holds for NaN", ir.convert("i32", ir.not(ir.lt(x, 1)))],
    ["the bits of a NaN", ir.bitcast("f32", ir.constant("u32", 0x7fc12345))],
  ])("leaves %s", (_, expr) => {
    expect(folded(expr)).toEqual(expr);
  });

  test("keeps expressions shallow", () => {
    const depthOf = (expr) => 1 + Math.max(0, ...operandsOf(expr).map(depthOf));
    const long = Array.from({ length: 200 }).reduce((sum) => ir.add(ir.mul(sum, x), 1), x);
    expect(depthOf(folded(long))).toBeLessThan(16);
  });
});

describe("values", () => {
  test("a repeated load and a repeated product are computed once", () => {
    const counts = simplified(([i], { x, y }) => {
      y[i] = Math.sqrt(x[i] * x[i]) + x[i] * x[i];
    });
    expect([counts.load, counts.mul]).toEqual([1, 1]);
  });

  test("a load is repeated after a store that may have changed it, and only then", () => {
    const counts = simplified(([i], { a, out, n }) => {
      const before = a[i] + out[i];
      out[n] = 0;
      a[i] = before + a[i] + out[i];
    });
    expect(counts.load).toBe(3);
  });

  test("a store that the next one hides is dropped", () => {
    const counts = simplified(([i], { a, bytes }) => {
      bytes[i] = 1;
      bytes[i] = a[i] * 9;
    });
    expect(counts.store).toBe(1);
  });

  test("variables that only feed each other round a loop are dropped", () => {
    const counts = simplified(([i], { a, out, n }) => {
      let [total, left, right] = [0, 1, 2];
      for (let k = 0; k < n; k++) {
        left ^= right + a[k];
        right ^= left;
        total += k;
      }
      out[i] = total;
    });
    expect([counts.assign, counts.load, counts.xor]).toEqual([1, 0, 0]);
  });

  test("the user's names survive", () => {
    const { kernel } = launchOf([8], captures, ([i], { x, y }) => {
      const brightness = x[i] * 2;
      y[i] = brightness + 1;
    });
    expect(printStatements(simplify(kernel).body)).toContain("brightness");
  });
});

describe("control flow", () => {
  test("returns and continues become plain branches", () => {
    const counts = simplified(([i], { a, out, n }) => {
      const limit = (value) => {
        if (value > 50) return 50;
        return value;
      };
      if (i === 0) return;
      let total = 0;
      for (let k = 0; k < n; k++) {
        if (a[k] === 5) continue;
        total += limit(a[k]);
      }
      out[i] = total;
    });
    expect([counts.block, counts.break]).toEqual([0, 0]);
  });

  test("a short loop is unrolled, also when it is left early", () => {
    const counts = simplified(([i], { a, out }) => {
      let total = 0;
      for (let k = -1; k <= 1; k++) {
        if (a[i + k] > 90) break;
        total += a[i + k];
      }
      out[i] = total;
    });
    expect([counts.for, counts.loop, counts.load]).toEqual([0, 0, 3]);
  });

  test("a nest of loops is unrolled only as far as the budget allows", () => {
    const counts = simplified(([i], { a, out }) => {
      let total = 0;
      for (let p = 0; p < 12; p++)
        for (let q = 0; q < 12; q++) for (let r = 0; r < 12; r++) total += a[(p + q * r) & 7];
      out[i] = total;
    });
    expect(counts.for).toBe(2);
  });

  test("a local array with constant indices becomes variables", () => {
    const counts = simplified(([i], { a, out, n }, amp) => {
      const sums = amp.localArray(amp.u8, 4);
      for (let k = 0; k < n; k++) for (let c = 0; c < 4; c++) sums[c] += a[k] * (c + 3);
      out[i] = sums[0] + sums[3];
    });
    expect([counts.load, counts.store]).toEqual([1, 1]);
  });

  test("a local array with a computed index stays in memory", () => {
    const counts = simplified(([i], { out }, amp) => {
      const table = amp.localArray(amp.i32, 4);
      table[1] = 7;
      out[i] = table[i & 3];
    });
    expect(counts.load).toBe(1);
  });
});

describe("what is left alone", () => {
  test("a kernel with checks, whose unused load may be out of bounds", () => {
    const { kernel } = launchOf([8], captures, ([i], { a }) => void a[i + 1], true);
    expect(simplify(kernel)).toBe(kernel);
  });

  test("loads of tile memory on either side of a barrier, and one that steers a barrier", () => {
    const { kernel } = launchOf(
      extent(8).tile(4),
      { ...captures, shared: tileStatic(i32, [4]) },
      (t, { out, shared }) => {
        shared[t.local[0]] = 1;
        t.barrier.wait();
        const first = shared[0];
        t.barrier.wait();
        if (shared[0] > 0) t.barrier.wait();
        out[t.global[0]] = first;
      },
    );
    const steering = [];
    forEachExpression(simplify(kernel).body, (expr) => expr.kind === "load" && steering.push(!!expr.steersBarrier));
    expect(steering).toEqual([false, true]);
  });
});
