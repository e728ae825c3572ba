import fc from "fast-check";
import { expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { FUZZ_TIMEOUT, runs, writtenBy } from "./choices.ts";
import { describeProgram, disagreement } from "./program.ts";
import { writeProgram } from "./program-writer.ts";

const programs = writtenBy((choices) => {
  const program = writeProgram(choices);
  return { ...program, [fc.toStringMethod]: () => describeProgram(program) };
}, 1500);

// Each form has programs of its own, and every accelerator runs the same ones.
const counts = { plain: 140, esbuild: 40, terser: 40 };
const table = accelerators.flatMap((name) =>
  Object.entries(counts).map(([form, count], position) => ({ name, form, count, position })),
);

test.each(table)(
  "random kernels agree with JavaScript on $name ($form)",
  { timeout: FUZZ_TIMEOUT },
  async ({ name, form, count, position }) => {
    const property = fc.asyncProperty(programs, async (program) => {
      expect(await disagreement(program, name, form)).toBeUndefined();
    });
    const { numRuns, seed } = runs(count);
    await fc.assert(property, { numRuns, seed: seed * 3 + position });
  },
);
