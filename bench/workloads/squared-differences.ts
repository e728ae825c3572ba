import { flow } from "ampflow/ops";
import { bindings, FOUR_MILLION, noise, type Workload } from "./workload.ts";

const PARTIAL_SUMS = 4096;
const WORKGROUPS = 64;
const addUp = (partials: Float32Array) => [partials.reduce((sum, value) => sum + value)];

export const squaredDifferences: Workload = {
  name: "reduction",
  title: "Sum of squared differences, 4M",
  target: 4,
  // Peers that add in one 32-bit chain lose this much.
  tolerance: 1e-2,
  inputs: () => [noise(1, [FOUR_MILLION]), noise(2, [FOUR_MILLION])],
  resultLength: 1,

  plain(_, a, b) {
    let sum = 0;
    for (let i = 0; i < a.length; i++) {
      const difference = a[i] - b[i];
      sum += difference * difference;
    }
    return [sum];
  },

  ampflow: async (queue, a, b) => [
    await flow(a)
      .on(queue)
      .zip(b)
      .map(([x, y]) => (x - y) ** 2)
      .sum(),
  ],

  jax: ({ numpy: np }, a, b) => np.square(a.sub(b)).sum(),
  tensorflow: (tf, a, b) => tf.sum(tf.squaredDifference(a, b)),

  gpuJs: {
    kernel: function (a: number[], b: number[]) {
      let sum = 0;
      for (let k = 0; k < 1024; k++) {
        const difference = a[k * 4096 + this.thread.x] - b[k * 4096 + this.thread.x];
        sum += difference * difference;
      }
      return sum;
    },
    settings: { output: [PARTIAL_SUMS], loopMaxIterations: 1024 },
    finish: addUp,
  },

  wgsl: {
    code: `${bindings("a", "b")}
      var<workgroup> sums: array<f32, 256>;
      @compute @workgroup_size(256) fn main(
        @builtin(global_invocation_id) id: vec3u, @builtin(local_invocation_index) lane: u32, @builtin(workgroup_id) group: vec3u
      ) {
        var sum = 0.0;
        for (var i = id.x; i < ${FOUR_MILLION}; i += ${WORKGROUPS * 256}) {
          let difference = a[i] - b[i];
          sum += difference * difference;
        }
        sums[lane] = sum;
        for (var half = 128u; half > 0; half >>= 1) {
          workgroupBarrier();
          if (lane < half) { sums[lane] += sums[lane + half]; }
        }
        if (lane == 0) { result[group.x] = sums[0]; }
      }`,
    workgroups: [WORKGROUPS],
    outputLength: WORKGROUPS,
    finish: addUp,
  },
};
