// What the random kernels have found, shrunk. Each runs over the same data as they do.

import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { disagreement } from "./program.ts";

const cases = {
  "dividing by a constant zero": "outInts[col] = ints[col] / 0; outNarrow[col] = col % 0;",
  "zero below a negated float that all threads share": "outInts[col] = 0 < -part ? 1 : 2;",
  "a negation that a minifier moved inside a remainder or a quotient":
    "outInts[col] = -ints[col] % 1000; outFloats[col] = Math.trunc(-ints[col] / 4096);",
  "clamping a square that all threads share": "outInts[col] = Math.min(64, Math.max(n ** 2, -64));",
};

describe.each(accelerators)("on %s", (name) => {
  test.each(Object.entries(cases))("%s", async (_, body) => {
    const kernel = `([col], { ints, words, floats, odd, narrow, outInts, outFloats, outNarrow, n, part }, amp) => { ${body} }`;
    const program = { domain: [901], shape: [901], narrow: "Uint8Array", n: 3, kernels: [kernel], helper: "() => 0" };
    expect(await disagreement(program, name, "plain")).toBeUndefined();
  });
});
