// Runs one table of cases on every accelerator. `AMPFLOW_TEST_ACCELERATORS=cpu,reference` narrows a run.

import { Accelerator, type AcceleratorName } from "ampflow";
import { hasSoftwareGpu } from "./software-gpu.ts";

const ALL: readonly AcceleratorName[] = ["reference", "cpu", "webgpu"];

async function isTestable(name: AcceleratorName): Promise<boolean> {
  if (name !== "webgpu" || hasSoftwareGpu) return true;
  try {
    await Accelerator.get(name);
    return true;
  } catch (error) {
    if (process.env.CI) throw error;
    console.warn(`\n*** THE WEBGPU TESTS ARE SKIPPED: ${(error as Error).message} ***\n`);
    return false;
  }
}

const wanted = process.env.AMPFLOW_TEST_ACCELERATORS?.split(",") ?? ALL;
const testable = await Promise.all(ALL.map((name) => wanted.includes(name) && isTestable(name)));

/** For `describe.each(accelerators)("on %s", (name) => ...)`. */
export const accelerators: AcceleratorName[] = ALL.filter((_, position) => testable[position]);

/** The accelerators that are meant to be fast, and so drop what `reference` reports. */
export const fastAccelerators: AcceleratorName[] = accelerators.filter((name) => name !== "reference");
