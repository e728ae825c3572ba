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

// Minifying changes only what the compiler reads, so those forms need fewer cases on the slowest accelerator.
const table = accelerators.flatMap((name) => [
  { name, form: "plain", count: name === "webgpu" ? 100 : 200 },
  { name, form: "esbuild", count: name === "webgpu" ? 20 : 60 },
  { name, form: "terser", count: name === "webgpu" ? 20 : 60 },
]);

test.each(table)(
  "random kernels agree with JavaScript on $name ($form)",
  { timeout: FUZZ_TIMEOUT },
  async ({ name, form, count }) => {
    const property = fc.asyncProperty(programs, async (program) => {
      expect(await disagreement(program, name, form)).toBeUndefined();
    });
    await fc.assert(property, runs(count));
  },
);
