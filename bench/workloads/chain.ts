import { arrayView, f32 } from "ampflow";
import { bindings, type Floats, FOUR_MILLION, noise, type Workload } from "./workload.ts";

export const chain: Workload = {
  name: "chain",
  title: "Element-wise chain with sqrt, 4M",
  target: 2.5,
  tolerance: 1e-5,
  inputs: () => [noise(1, [FOUR_MILLION]), noise(2, [FOUR_MILLION])],
  resultLength: FOUR_MILLION,

  plain(out, a, b) {
    for (let i = 0; i < out.length; i++) {
      const x = a[i];
      const y = b[i];
      out[i] = Math.sqrt(x * x + y * y) * 0.5 + 1;
    }
    return out;
  },

  ampflow(queue, a: Floats<1>, b: Floats<1>) {
    const out = arrayView(f32, a.extent);
    queue.parallelForEach(out.extent, { a, b, out }, ([i], { a, b, out }) => {
      out[i] = Math.sqrt(a[i] * a[i] + b[i] * b[i]) * 0.5 + 1;
    });
    return out;
  },

  jax: ({ numpy: np }, a, b) =>
    np
      .sqrt(np.square(a).add(np.square(b)))
      .mul(0.5)
      .add(1),
  tensorflow: (tf, a, b) => tf.add(tf.mul(tf.sqrt(tf.add(tf.square(a), tf.square(b))), 0.5), 1),

  gpuJs: {
    kernel: function (a: number[], b: number[]) {
      const x = a[this.thread.x];
      const y = b[this.thread.x];
      return Math.sqrt(x * x + y * y) * 0.5 + 1;
    },
    settings: { output: [FOUR_MILLION] },
  },

  wgsl: {
    code: `${bindings("a", "b")}
      @compute @workgroup_size(256) fn main(@builtin(global_invocation_id) id: vec3u) {
        if (id.x >= ${FOUR_MILLION}) { return; }
        let x = a[id.x];
        let y = b[id.x];
        result[id.x] = sqrt(x * x + y * y) * 0.5 + 1.0;
      }`,
    workgroups: [FOUR_MILLION / 256],
    outputLength: FOUR_MILLION,
  },
};
