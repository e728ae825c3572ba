// Runs a kernel on an accelerator and as plain JavaScript, over the same inputs.

import { bindLaunch, computeDomain, printKernel } from "@ampflow/core/internal";
import { Accelerator, amp, arrayView } from "ampflow";

export const THREADS = 12;

/** Fresh data for every kernel of the corpus. `out` takes integers and `real` takes floats. */
export function inputs() {
  return {
    a: Int32Array.of(3, -7, 0, 12, 5, -1, 8, 100, -64, 2, 9, 1),
    b: Int32Array.of(2, 3, -5, -3, 1, 7, -8, 9, 4, 2, -2, 6),
    big: Int32Array.of(
      2 ** 31 - 1,
      -(2 ** 31),
      2e9,
      -2e9,
      16777217,
      -16777219,
      1e9 + 7,
      46341,
      65536,
      -1,
      0,
      123456789,
    ),
    u: Uint32Array.of(4000000001, 2 ** 32 - 1, 2 ** 31, 0, 1, 7, 3e9, 16777217, 2 ** 31 - 1, 255, 65536, 3),
    x: Float32Array.of(0.5, -2.5, 2.5, 7.25, -7.5, 0, 100.125, -0.25, 3, 1.5, -1, 9.75),
    out: new Int32Array(THREADS),
    real: new Float32Array(THREADS),
    n: 5,
    k: 0.25,
    yes: true,
    weights: [1, -2, 4],
    options: { gain: 3, limits: { low: -4, high: 6 } },
  };
}

export function inJavaScript(kernel, captures = inputs()) {
  for (let i = 0; i < THREADS; i++) kernel([i], captures, amp);
  return { out: [...captures.out], real: [...captures.real] };
}

export async function onAccelerator(name, kernel, data = inputs()) {
  const wrap = (value) => (ArrayBuffer.isView(value) ? arrayView(value) : value);
  const captures = Object.fromEntries(Object.entries(data).map(([key, value]) => [key, wrap(value)]));
  const { out, real } = await launch(name, [THREADS], captures, kernel, ["out", "real"]);
  return { out, real };
}

/** Runs a kernel and reads the named captures. */
export async function launch(name, domain, captures, kernel, results = ["out"]) {
  // A view of its own, or a fault would also reject the next `wait()` of some other test.
  await (await Accelerator.get(name)).createView().parallelForEach(domain, captures, kernel);
  return Object.fromEntries(await Promise.all(results.map(async (key) => [key, [...(await captures[key].read())]])));
}

/** A `launch` on one accelerator that gives the capture `out`. */
export const resultsOn = (name) => async (domain, captures, kernel) =>
  (await launch(name, domain, captures, kernel)).out;

export const counting = (length) => Int32Array.from({ length }, (_, i) => i);

/** Whether two results agree: integers exactly, floats to a few units of single precision. */
export function differences(actual, expected) {
  const isClose = (got, wanted) => Object.is(got, wanted) || Math.abs(got - wanted) <= 4e-7 * Math.abs(wanted);
  return [
    ...expected.out.flatMap((wanted, i) =>
      actual.out[i] === wanted ? [] : [`out[${i}]: ${actual.out[i]}, not ${wanted}`],
    ),
    ...expected.real.flatMap((wanted, i) =>
      isClose(actual.real[i], wanted) && (Number.isFinite(wanted) || Object.is(actual.real[i], wanted))
        ? []
        : [`real[${i}]: ${actual.real[i]}, not ${wanted}`],
    ),
  ];
}

export function bind(domain, captures, kernel, checks = false) {
  return bindLaunch(computeDomain(domain), captures, kernel, { checks });
}

/** The statements of a kernel's IR, as text. */
export function listing(domain, captures, kernel) {
  return printKernel(bind(domain, captures, kernel).kernel).replace(/^(kernel|params|view) .*\n/gm, "");
}

/** A function with exactly this text, untouched by the test runner's own compiler. */
export function fromText(text) {
  return new Function(`return ${text}`)();
}
