import { amp, arrayView, i32, KernelCompileError } from "ampflow";
import fc from "fast-check";
import { expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { fromText, launch } from "../compiler/run.ts";
import { FUZZ_TIMEOUT, runs, writtenBy } from "./choices.ts";
import { helpers, writeObjectKernel } from "./object-writer.ts";

const THREADS = 16;

function inJavaScript(kernel): number[] {
  const out = Array(THREADS).fill(0);
  for (let i = 0; i < THREADS; i++) kernel([i], { out, ...helpers }, amp);
  return out;
}

/** Gives `undefined` if the kernel is refused for an object whose identity depends on the run. */
async function onAccelerator(name, kernel): Promise<number[] | undefined> {
  using out = arrayView(i32, [THREADS]);
  try {
    return (await launch(name, [THREADS], { out, ...helpers }, kernel)).out;
  } catch (error) {
    if (error instanceof KernelCompileError && /another variable may hold it too/.test(error.message)) return undefined;
    throw error;
  }
}

// Objects are gone before a back end sees the kernel, so the quickest to compile for does most of the work.
const counts = { reference: 60, cpu: 6, webgpu: 6 };

test.each(Object.entries(counts).filter(([name]) => accelerators.some((testable) => testable === name)))(
  "random kernels over objects agree with JavaScript or are refused, on %s",
  { timeout: FUZZ_TIMEOUT },
  async (name, count) => {
    let accepted = 0;
    const property = fc.asyncProperty(writtenBy(writeObjectKernel, 600), async (text) => {
      const kernel = fromText(text);
      const actual = await onAccelerator(name, kernel);
      if (!actual) return;
      expect(actual).toEqual(inJavaScript(kernel));
      accepted++;
    });
    const settings = runs(count);
    await fc.assert(property, settings);
    expect(accepted / settings.numRuns).toBeGreaterThan(0.6);
  },
);
