import { Accelerator, arrayView, f32, f64, i16, i32, struct, tileStatic, u8, u32, vec2, vec4 } from "ampflow";
import { describe, expect, test } from "vitest";

const [cpu, reference] = await Promise.all([Accelerator.get("cpu"), Accelerator.get("reference")]);

const noise = (Type, length) => Type.from({ length }, (_, at) => ((at * 7919) % 1009) / 4 - 50);

/** Runs `kernel` on both accelerators. `out` starts with contents of its own, so a stray write shows. */
async function expectAgreement(domain, makeCaptures, kernel) {
  const [actual, expected] = await Promise.all(
    [cpu, reference].map(({ defaultView }) => {
      const captures = makeCaptures();
      defaultView.parallelForEach(domain.extent ?? domain, captures, kernel);
      return captures.out.read();
    }),
  );
  expect(actual).toEqual(expected);
}

// Around one vector and one gang, and the same again where there is an interior.
describe.each([1, 3, 4, 5, 17, 4095, 4096, 4101])("over %i threads", (n) => {
  const flat =
    (In, Out, fields = 1) =>
    () => ({ a: arrayView(noise(In, n * fields)), out: arrayView(noise(Out, n * fields)) });

  test("divergent loops and early returns", () =>
    expectAgreement([n], flat(Int32Array, Int32Array), ([i], { a, out }) => {
      if (a[i] < 0) return;
      let steps = 0;
      for (let x = a[i] + 1; x !== 1 && steps < 20; steps++) x = x % 2 === 0 ? x >> 1 : (3 * x + 1) | 0;
      if (steps !== 7) out[i] = steps;
    }));

  test.each([Uint8Array, Int8Array, Uint16Array, Int16Array, Float32Array, Float64Array])(
    "masked and reversed %o",
    (Type) =>
      expectAgreement([n], flat(Type, Type), ([i], { a, out }) => {
        if (i % 3 !== 1) out[i] = a[a.length - 1 - i] - a[i] * 2;
      }),
  );

  test("the channels of a pixel", () =>
    expectAgreement([n], flat(Uint8Array, Uint8Array, 4), ([i], { a, out }) => {
      for (let c = 0; c < 4; c++) out[4 * i + c] = a[4 * i + 3 - c] * 3 - c;
    }));

  test("some of the channels of a pixel", () =>
    expectAgreement([n], flat(Uint8Array, Uint8Array, 4), ([i], { a, out }) => {
      for (let c = 0; c < 3; c++) out[4 * i + c] = a[3 * i + c] + out[4 * i + 3];
    }));

  test.each([vec2(f32), vec4(f32), vec2(f64)])("whole vectors of $name", (type) => {
    const Type = type.component === f64 ? Float64Array : Float32Array;
    const view = () => arrayView(type, [n], noise(Type, n * type.length));
    return expectAgreement(
      [n],
      () => ({ a: view(), out: view() }),
      ([i], { a, out }) => {
        out[i] = a[i].mul(out[i].y);
      },
    );
  });

  test("a struct of mixed fields", () => {
    const type = struct({ id: i16, flag: u8, mass: f32, count: u32 });
    return expectAgreement(
      [n],
      () => ({ a: arrayView(noise(Int32Array, n)), out: arrayView(type, [n]) }),
      ([i], { a, out }) => {
        out[i].id = a[i];
        out[i].flag = out[i].id >> 2;
        out[i].mass = out[i].flag / 4;
      },
    );
  });

  test("a local array at a varying index", () =>
    expectAgreement([n], flat(Int32Array, Int32Array), ([i], { a, out }, amp) => {
      const counts = amp.localArray(amp.i32, 40);
      for (let k = 0; k < 20; k++) counts[(a[i] * k) & 31] += k;
      out[i] = counts[i & 31];
    }));

  test("atomics whose results are used", () =>
    expectAgreement(
      [n],
      () => ({ counter: arrayView(i32, [1]), out: arrayView(i32, [n]) }),
      (_, { counter, out }, amp) => {
        out[amp.atomicAdd(counter, 0, 1)] += 1;
      },
    ));

  test.each([i32, f32])("blind additions to more $name cells than a tally holds", (type) =>
    expectAgreement(
      [n],
      () => ({ out: arrayView(type, [3000]) }),
      ([i], { out }, amp) => {
        amp.atomicAdd(out, (i * 37) % 3000, i & 7);
        amp.atomicAdd(out, 5, 1);
      },
    ),
  );

  test("a tree reduction in tiles of 1,024", () => {
    const tiles = Math.ceil(n / 1024);
    const captures = () => ({
      a: arrayView(noise(Int32Array, n)),
      out: arrayView(i32, [tiles]),
      sums: tileStatic(i32, [1024]),
    });
    const domain = { extent: arrayView(i32, [n]).extent.tile(1024).pad() };
    return expectAgreement(domain, captures, ({ global: [i], local: [l], tile: [t], barrier }, { a, out, sums }) => {
      sums[l] = i < a.length ? a[i] : 0;
      barrier.wait();
      for (let half = 512; half > 0; half >>= 1) {
        if (l < half) sums[l] += sums[l + half];
        barrier.wait();
      }
      if (l === 0) out[t] = sums[0];
    });
  });
});

describe.each([
  [1, 1],
  [5, 7],
  [37, 67],
  [64, 64],
  [1500, 3],
])("over %i x %i threads", (height, width) => {
  const grid = (shape = [height, width]) => arrayView(noise(Float32Array, shape[0] * shape[1]), shape);
  const grids = () => ({ a: grid(), out: grid() });

  test("a stencil that skips the border", () =>
    expectAgreement([height, width], grids, ([y, x], { a, out }) => {
      if (x === 0 || y === 0 || x === a.extent[1] - 1 || y === a.extent[0] - 1) return;
      out[y][x] = a[y - 1][x] + a[y + 1][x] + a[y][x - 1] + a[y][x + 1];
    }));

  test("a stencil that clamps and wraps", () =>
    expectAgreement([height, width], grids, ([y, x], { a, out }) => {
      const [h, w] = a.extent;
      let sum = 0;
      for (let row = y - 2; row <= y + 2; row++) sum += a[Math.min(Math.max(row, 0), h - 1)][(x + w - 1) % w];
      out[y][x] = sum;
    }));

  test("a matrix product", () =>
    expectAgreement(
      [height, width],
      () => ({ a: grid([height, 9]), b: grid([9, width]), out: grid() }),
      ([y, x], { a, b, out }) => {
        let sum = 0;
        for (let k = 0; k < a.extent[1]; k++) sum += a[y][k] * b[k][x];
        out[y][x] = sum;
      },
    ));

  test("a transposition", () =>
    expectAgreement(
      [height, width],
      () => ({ a: grid([width, height]), out: grid() }),
      ([y, x], { a, out }) => {
        out[y][x] = a[x][y];
      },
    ));
});

test("one kernel stays right as its arguments move the interior about", async () => {
  const n = 6000;
  for (const [low, high] of [0, 1, 2000, 3000, 5999, 7000].flatMap((low) =>
    [-1, 3001, 5000, n].map((high) => [low, high]),
  )) {
    const out = arrayView(i32, [n]);
    cpu.defaultView.parallelForEach([n], { out, low, high }, ([i], { out, low, high }) => {
      out[i] = (i >= low ? 1 : 0) + (i < high ? 2 : 0) + 4 * Math.min(i, high) + Math.max(i, low);
    });
    const expected = (_, i) => (i >= low ? 1 : 0) + (i < high ? 2 : 0) + 4 * Math.min(i, high) + Math.max(i, low);
    expect(await out.read()).toEqual(Int32Array.from({ length: n }, expected));
  }
});

test("a short, data-dependent store in a long scalar loop", () =>
  expectAgreement(
    [2],
    () => ({ a: arrayView(noise(Float32Array, 9000)), out: arrayView(f32, [2, 9000]) }),
    ([t], { a, out }) => {
      let kept = 0;
      for (let k = 0; k < a.length; k++) if (a[k] > 40 * t) out[t][kept++] = a[k];
    },
  ));
