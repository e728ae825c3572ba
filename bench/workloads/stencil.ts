import { arrayView, f32 } from "ampflow";
import { bindings, type Floats, noise, type Workload } from "./workload.ts";

const SIDE = 2048;
const INNER = SIDE - 2;

/** Averages each inner cell with its four neighbours. Leaving out the border spares the array libraries a padded copy. */
export const stencil: Workload = {
  name: "stencil",
  title: "Five-point stencil, 2048 x 2048",
  target: 5,
  tolerance: 1e-5,
  inputs: () => [noise(1, [SIDE, SIDE])],
  resultLength: INNER * INNER,

  plain(out, a) {
    for (let y = 0; y < INNER; y++) {
      for (let x = 0, at = (y + 1) * SIDE + 1; x < INNER; x++, at++) {
        out[y * INNER + x] = 0.2 * (a[at] + a[at - SIDE] + a[at + SIDE] + a[at - 1] + a[at + 1]);
      }
    }
    return out;
  },

  ampflow(queue, a: Floats<2>) {
    const out = arrayView(f32, a.extent.sub(2));
    queue.parallelForEach(out.extent, { a, out }, ([y, x], { a, out }) => {
      out[y][x] = 0.2 * (a[y + 1][x + 1] + a[y][x + 1] + a[y + 2][x + 1] + a[y + 1][x] + a[y + 1][x + 2]);
    });
    return out;
  },

  jax(_, a) {
    const shifted = (y: number, x: number) => a.ref.slice([y, y + INNER], [x, x + INNER]);
    const sum = shifted(1, 1).add(shifted(0, 1)).add(shifted(2, 1)).add(shifted(1, 0)).add(shifted(1, 2));
    a.dispose();
    return sum.mul(0.2);
  },

  tensorflow(tf, a) {
    const weights = tf.tensor4d([0, 0.2, 0, 0.2, 0.2, 0.2, 0, 0.2, 0], [3, 3, 1, 1]);
    return tf.depthwiseConv2d(tf.reshape(a, [SIDE, SIDE, 1]), weights, 1, "valid");
  },

  gpuJs: {
    kernel: function (a: number[][]) {
      const x = this.thread.x;
      const y = this.thread.y;
      return 0.2 * (a[y + 1][x + 1] + a[y][x + 1] + a[y + 2][x + 1] + a[y + 1][x] + a[y + 1][x + 2]);
    },
    settings: { output: [INNER, INNER] },
  },

  wgsl: {
    code: `${bindings("a")}
      @compute @workgroup_size(32, 8) fn main(@builtin(global_invocation_id) id: vec3u) {
        if (id.x >= ${INNER} || id.y >= ${INNER}) { return; }
        let at = (id.y + 1) * ${SIDE} + id.x + 1;
        result[id.y * ${INNER} + id.x] = 0.2 * (a[at] + a[at - ${SIDE}] + a[at + ${SIDE}] + a[at - 1] + a[at + 1]);
      }`,
    workgroups: [SIDE / 32, SIDE / 8],
    outputLength: INNER * INNER,
  },
};
