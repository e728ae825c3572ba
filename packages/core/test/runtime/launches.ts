// Small launches over views of rank 1, for tests that are about something else.

export const fill = (queue, out, value, options?) =>
  queue.parallelForEach(
    out.extent,
    { out, value },
    ([i], { out, value }) => {
      out[i] = value;
    },
    options,
  );

/** `out[i] = a[i] + k` */
export const addNumber = (queue, out, a, k) =>
  queue.parallelForEach(out.extent, { out, a, k }, ([i], { out, a, k }) => {
    out[i] = a[i] + k;
  });

/** `out[i] = a[i] + b[i]` */
export const add = (queue, out, a, b) =>
  queue.parallelForEach(out.extent, { out, a, b }, ([i], { out, a, b }) => {
    out[i] = a[i] + b[i];
  });

/** `out[i] = a[n - 1 - i]`, which cannot be fused with a launch that writes `a`. */
export const reverse = (queue, out, a) =>
  queue.parallelForEach(out.extent, { out, a }, ([i], { out, a }) => {
    out[i] = a[a.extent[0] - 1 - i];
  });

/** Fills `out` from past its own end, which `reference` reports as a fault. */
export const overrun = (queue, out) =>
  queue.parallelForEach(out.extent, { out }, ([i], { out }) => {
    out[i] = out[i + out.extent[0]];
  });
