// What a kernel can capture.

import { amp, arrayView, extent, f32, i32, kernelFunction, struct, vec2 } from "ampflow";
import { describe, expect, it } from "vitest";
import { accelerators } from "#testing/accelerators";
import { resultsOn } from "./run.ts";

describe.each(accelerators)("captures on %s", (name) => {
  const results = resultsOn(name);

  it("takes extents, lists, nested objects, vectors and types", async () => {
    const captures = {
      size: extent(3, 4),
      bodies: [
        { at: amp.vec2(1, 2), mass: 0.5 },
        { at: amp.vec2(3, 4), mass: 2 },
      ],
      Body: struct({ at: vec2(f32), mass: f32 }),
      out: arrayView(f32, [2]),
    };
    const result = await results([2], captures, ([i], { size, bodies, Body, out }, amp) => {
      const kept = amp.localArray(Body, size.rank);
      kept[i] = bodies[i];
      out[i] = kept[i].at.sum() * kept[i].mass + kept[1 - i].mass + size.size * size[i];
    });
    expect(result).toEqual([37.5, 62]);
  });

  it("inlines kernel functions that nest, sharing one text", async () => {
    const after = (inner, step, k) =>
      kernelFunction(
        { inner, step, k },
        ({ inner, step, k }) =>
          (x) =>
            step(inner(x), k),
      );
    let chain = (x) => x;
    for (let k = 1; k <= 40; k++) chain = after(chain, k % 2 ? (x, k) => x + k : (x, k) => x ^ k, k);
    const result = await results([3], { chain, out: arrayView(i32, [3]) }, ([i], { chain, out }) =>
      out.set(i, chain(i)),
    );
    expect(result).toEqual([0, 1, 2].map(chain));
  });

  it("takes functions and methods as kernels and helpers", async () => {
    const methods = {
      double(x) {
        return 2 * x;
      },
      "fill all"([i], { out, double, inc }) {
        out[i] = double(inc(i));
      },
    };
    function inc(x) {
      return x + 1;
    }
    expect(await results([2], { double: methods.double, inc, out: arrayView(i32, [2]) }, methods["fill all"])).toEqual([
      2, 4,
    ]);
  });
});
