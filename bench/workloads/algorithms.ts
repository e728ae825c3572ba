import { flow } from "ampflow/ops";
import { FOUR_MILLION, noise, type Workload } from "./workload.ts";

const BINS = 256;

export const sort: Workload = {
  name: "sort",
  title: "Sort 4M floats",
  target: 6,
  tolerance: 0,
  inputs: () => [noise(1, [FOUR_MILLION], -1000, 1000)],
  resultLength: FOUR_MILLION,
  plain: (_, a) => a.toSorted(),
  ampflow: (queue, a) => flow(a).on(queue).sort().toView(),
  jax: ({ numpy: np }, a) => np.sort(a),
};

// jax-js sits this out: its `cumsum` is quadratic.
export const scan: Workload = {
  name: "scan",
  title: "Running sum, 4M",
  target: 1,
  tolerance: 1e-3,
  inputs: () => [noise(1, [FOUR_MILLION])],
  resultLength: FOUR_MILLION,

  plain(out, a) {
    let sum = 0;
    for (let i = 0; i < a.length; i++) {
      sum += a[i];
      out[i] = sum;
    }
    return out;
  },

  ampflow: (queue, a) => flow(a).on(queue).scan().toView(),
  tensorflow: (tf, a) => tf.cumsum(a),
};

export const filter: Workload = {
  name: "filter",
  title: "Keep half of 4M",
  target: 1,
  tolerance: 0,
  inputs: () => [noise(1, [FOUR_MILLION], -1, 1)],
  resultLength: FOUR_MILLION,

  plain(out, a) {
    // Branch-free, since the branch would be unpredictable.
    let count = 0;
    for (let i = 0; i < a.length; i++) {
      out[count] = a[i];
      count += +(a[i] > 0);
    }
    return out.subarray(0, count);
  },

  ampflow: (queue, a) =>
    flow(a)
      .on(queue)
      .filter((x) => x > 0)
      .toView(),
};

export const histogram: Workload = {
  name: "histogram",
  title: "Histogram of 4M in 256 bins",
  target: 1,
  tolerance: 0,
  inputs: () => [noise(1, [FOUR_MILLION])],
  resultLength: BINS,

  plain(_, a) {
    const counts = new Uint32Array(BINS);
    for (let i = 0; i < a.length; i++) counts[(a[i] * BINS) | 0]++;
    return counts;
  },

  ampflow: (queue, a) => flow(a).on(queue).histogram({ bins: BINS, min: 0, max: 1 }),
  tensorflow: (tf, a) => tf.bincount(tf.cast(tf.mul(a, BINS), "int32"), tf.tensor1d([]), BINS),
};
