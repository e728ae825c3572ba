import { arrayView, f32 } from "ampflow";
import { type Floats, noise, type Workload } from "./workload.ts";

const COUNT = 4096;

/** The result has a row of three components for each body. */
export const nBody: Workload = {
  name: "n-body",
  title: "N-body forces, 4,096",
  target: 3,
  tolerance: 1e-3,
  inputs: () => [1, 2, 3, 4].map((seed) => noise(seed, [COUNT])),
  resultLength: COUNT * 3,

  plain(out, x, y, z, mass) {
    for (let i = 0; i < COUNT; i++) {
      const [px, py, pz] = [x[i], y[i], z[i]];
      let fx = 0;
      let fy = 0;
      let fz = 0;
      for (let j = 0; j < COUNT; j++) {
        const dx = x[j] - px;
        const dy = y[j] - py;
        const dz = z[j] - pz;
        const squared = dx * dx + dy * dy + dz * dz + 0.01;
        const pull = mass[j] / (squared * Math.sqrt(squared));
        fx += dx * pull;
        fy += dy * pull;
        fz += dz * pull;
      }
      out.set([fx, fy, fz], 3 * i);
    }
    return out;
  },

  ampflow(queue, x: Floats<1>, y: Floats<1>, z: Floats<1>, mass: Floats<1>) {
    const out = arrayView(f32, [COUNT, 3]);
    queue.parallelForEach(x.extent, { x, y, z, mass, out }, ([i], { x, y, z, mass, out }) => {
      let fx = 0;
      let fy = 0;
      let fz = 0;
      for (let j = 0; j < x.length; j++) {
        const dx = x[j] - x[i];
        const dy = y[j] - y[i];
        const dz = z[j] - z[i];
        const squared = dx * dx + dy * dy + dz * dz + 0.01;
        const pull = mass[j] / (squared * Math.sqrt(squared));
        fx += dx * pull;
        fy += dy * pull;
        fz += dz * pull;
      }
      out[i][0] = fx;
      out[i][1] = fy;
      out[i][2] = fz;
    });
    return out;
  },

  jax({ numpy: np }, x, y, z, mass) {
    const offsets = [x, y, z].map((axis) => axis.ref.reshape([1, COUNT]).sub(axis.reshape([COUNT, 1])));
    const squared = offsets
      .map((offset) => np.square(offset.ref))
      .reduce((a, b) => a.add(b))
      .add(0.01);
    const pull = mass.div(squared.ref.mul(np.sqrt(squared)));
    const forces = offsets.map((offset) => offset.mul(pull.ref).sum(1));
    pull.dispose();
    return np.stack(forces, 1);
  },

  tensorflow(tf, x, y, z, mass) {
    const offsets = [x, y, z].map((axis) => tf.sub(tf.reshape(axis, [1, COUNT]), tf.reshape(axis, [COUNT, 1])));
    const squared = tf.add(tf.addN(offsets.map((offset) => tf.square(offset))), 0.01);
    const pull = tf.div(mass, tf.mul(squared, tf.sqrt(squared)));
    return tf.stack(
      offsets.map((offset) => tf.sum(tf.mul(offset, pull), 1)),
      1,
    );
  },

  gpuJs: {
    kernel: function (x: number[], y: number[], z: number[], mass: number[]) {
      const px = x[this.thread.x];
      const py = y[this.thread.x];
      const pz = z[this.thread.x];
      let fx = 0;
      let fy = 0;
      let fz = 0;
      for (let j = 0; j < 4096; j++) {
        const dx = x[j] - px;
        const dy = y[j] - py;
        const dz = z[j] - pz;
        const squared = dx * dx + dy * dy + dz * dz + 0.01;
        const pull = mass[j] / (squared * Math.sqrt(squared));
        fx += dx * pull;
        fy += dy * pull;
        fz += dz * pull;
      }
      return [fx, fy, fz];
    },
    settings: { output: [COUNT], loopMaxIterations: COUNT },
  },
};
