import { printKernel } from "@ampflow/core/internal";
import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { openReferenceBackend } from "../../core/src/reference/reference-backend.ts";
import { FUZZ_TIMEOUT, runs, writtenBy } from "../../core/test/fuzz/choices.ts";
import { openCpuBackend } from "../src/index.ts";
import { randomIr } from "./random-ir.ts";

const [cpu, reference] = await Promise.all([openCpuBackend({ threads: 2 }), openReferenceBackend({})]);
afterAll(() => cpu.dispose());

function firstDifference(actual, expected) {
  for (const [slot, numbers] of expected.entries()) {
    const at = numbers.findIndex((number, position) => !Object.is(number, actual[slot][position]));
    if (at >= 0) return `a${slot}[${at}] is ${actual[slot][at]}, not ${numbers[at]}`;
  }
}

test.each([
  ["without tiles", false],
  ["with tiles", true],
])(
  "random kernels %s give exactly the reference's results",
  async (_, isTiled) => {
    const launches = writtenBy((choices) => {
      const launch = randomIr(choices, isTiled);
      const describe = () => `${printKernel(launch.kernel)}\nover (${launch.extent}) with ${launch.args}`;
      return Object.assign(launch, { [fc.toStringMethod]: describe });
    }, 1500);
    const agrees = fc.asyncProperty(launches, async (launch) => {
      expect(firstDifference(await launch.run(cpu), await launch.run(reference))).toBeUndefined();
    });
    await fc.assert(agrees, runs(60));
  },
  FUZZ_TIMEOUT,
);
