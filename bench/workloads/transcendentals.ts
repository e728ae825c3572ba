import { arrayView, f32 } from "ampflow";
import { type Floats, FOUR_MILLION, noise, type Workload } from "./workload.ts";

export const transcendentals: Workload = {
  name: "math",
  title: "exp, log and sin, 4M",
  target: 6,
  tolerance: 1e-4,
  inputs: () => [noise(1, [FOUR_MILLION], 0.1, 4)],
  resultLength: FOUR_MILLION,

  plain(out, a) {
    for (let i = 0; i < out.length; i++) out[i] = Math.exp(a[i]) + Math.log(a[i]) * Math.sin(a[i]);
    return out;
  },

  ampflow(queue, a: Floats<1>) {
    const out = arrayView(f32, a.extent);
    queue.parallelForEach(out.extent, { a, out }, ([i], { a, out }) => {
      out[i] = Math.exp(a[i]) + Math.log(a[i]) * Math.sin(a[i]);
    });
    return out;
  },

  jax: ({ numpy: np }, a) => np.exp(a.ref).add(np.log(a.ref).mul(np.sin(a))),
  tensorflow: (tf, a) => tf.add(tf.exp(a), tf.mul(tf.log(a), tf.sin(a))),

  gpuJs: {
    kernel: function (a: number[]) {
      const x = a[this.thread.x];
      return Math.exp(x) + Math.log(x) * Math.sin(x);
    },
    settings: { output: [FOUR_MILLION] },
  },
};
