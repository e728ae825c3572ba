// Small real programs for the tests to record.

import { Accelerator, arrayView, f32 } from "ampflow";
import { record } from "ampflow/devtools";

export const HOSTILE = `</script><img src=x onerror="globalThis.ran=1"><!-- &amp; \\N "quoted" \\`;

export async function traceOf(program, { accelerator = "cpu", view = {}, ...options } = {}) {
  const queue = (await Accelerator.get(accelerator)).createView(view);
  const recorder = record(queue, options);
  await program(queue);
  return recorder.stop();
}

export const ramp = (length) => Float32Array.from({ length }, (_, i) => i);

export function double(queue, from, to, label = "double") {
  const kernel = ([i], { from, to }) => {
    to[i] = from[i] * 2;
  };
  return queue.parallelForEach(to.extent, { from, to }, kernel, { label });
}

export function shift(queue, from, to, label = "shift") {
  const kernel = ([i], { from, to }) => {
    to[i] = from[(i + 1) % from.length];
  };
  return queue.parallelForEach(to.extent, { from, to }, kernel, { label });
}

/** An upload, two fused launches, one that cannot join them, one that is pruned, and a download of half a result. */
export async function pipeline(queue) {
  const input = arrayView(ramp(1024));
  const [scaled, raised, result, unused] = [0, 1, 2, 3].map(() => arrayView(f32, [1024]));
  queue.parallelForEach(input.extent, { input, scaled }, function scale([i], { input, scaled }) {
    scaled[i] = input[i] * 3;
  });
  queue.parallelForEach(input.extent, { scaled, raised }, function raise([i], { scaled, raised }) {
    raised[i] = scaled[i] + 7;
  });
  queue.parallelForEach(input.extent, { raised, result }, function mirror([i], { raised, result }) {
    result[i] = raised[raised.length - 1 - i];
  });
  queue.parallelForEach(input.extent, { input, unused }, function wasted([i], { input, unused }) {
    unused[i] = input[i];
  });
  scaled.dispose();
  unused.dispose();
  queue.createMarker();
  await result.section([0], [512]).read();
}

/** Launches that cannot fuse, each reading what the last wrote. */
export async function pingPong(queue, steps, labelOf = () => "shift") {
  let [from, to] = [arrayView(ramp(16)), arrayView(f32, [16])];
  for (let step = 0; step < steps; step++) {
    shift(queue, from, to, labelOf(step));
    [from, to] = [to, from];
  }
  await from.read();
}

/** Puts markup in a label, a kernel's text and the name of a capture. */
export async function hostile(queue) {
  const captures = { '<img src=x onerror="globalThis.ran=1">': arrayView(f32, [4]) };
  const kernel = new Function(`return ([i], { '${Object.keys(captures)[0]}': out }) => {
    // ${HOSTILE}
    out[i] = i;
  }`)();
  queue.parallelForEach([4], captures, kernel, { label: HOSTILE });
  await Object.values(captures)[0].read();
}
