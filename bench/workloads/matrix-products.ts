import { arrayView, f32, tileStatic } from "ampflow";
import { flow } from "ampflow/ops";
import { type Floats, noise, type Workload } from "./workload.ts";

const SIDE = 1024;

const product: Pick<Workload, "tolerance" | "inputs" | "resultLength" | "plain"> = {
  tolerance: 1e-4,
  inputs: () => [noise(1, [SIDE, SIDE]), noise(2, [SIDE, SIDE])],
  resultLength: SIDE * SIDE,

  // Every inner access is sequential, and each store serves four rows of `b`.
  plain(out, a, b) {
    out.fill(0);
    for (let row = 0; row < out.length; row += SIDE) {
      for (let k = 0; k < SIDE; k += 4) {
        const [p, q, r, s] = [a[row + k], a[row + k + 1], a[row + k + 2], a[row + k + 3]];
        for (let x = 0, at = k * SIDE; x < SIDE; x++, at++) {
          out[row + x] += p * b[at] + q * b[at + SIDE] + r * b[at + 2 * SIDE] + s * b[at + 3 * SIDE];
        }
      }
    }
    return out;
  },
};

/** A kernel against kernels: built-in products compete in `libraryProduct`. */
export const naiveProduct: Workload = {
  ...product,
  name: "naive-matmul",
  title: "Matrix product 1024, a naive kernel",
  target: 4,

  ampflow(queue, a: Floats<2>, b: Floats<2>) {
    const out = arrayView(f32, [SIDE, SIDE]);
    queue.parallelForEach(out.extent, { a, b, out }, ([y, x], { a, b, out }) => {
      let sum = 0;
      for (let k = 0; k < a.extent[1]; k++) sum += a[y][k] * b[k][x];
      out[y][x] = sum;
    });
    return out;
  },

  gpuJs: {
    kernel: function (a: number[][], b: number[][]) {
      let sum = 0;
      for (let k = 0; k < 1024; k++) sum += a[this.thread.y][k] * b[k][this.thread.x];
      return sum;
    },
    settings: { output: [SIDE, SIDE], loopMaxIterations: SIDE },
  },
};

export const tiledProduct: Workload = {
  ...product,
  name: "tiled-matmul",
  title: "Matrix product 1024, a tiled kernel",
  target: 1,

  ampflow(queue, a: Floats<2>, b: Floats<2>) {
    const out = arrayView(f32, [SIDE, SIDE]);
    const captures = { a, b, out, blockA: tileStatic(f32, [16, 16]), blockB: tileStatic(f32, [16, 16]) };
    queue.parallelForEach(out.extent.tile(16, 16), captures, (index, { a, b, out, blockA, blockB }) => {
      const {
        global: [row, column],
        local: [y, x],
        barrier,
      } = index;
      let sum = 0;
      for (let start = 0; start < a.extent[1]; start += 16) {
        blockA[y][x] = a[row][start + x];
        blockB[y][x] = b[start + y][column];
        barrier.wait();
        for (let k = 0; k < 16; k++) sum += blockA[y][k] * blockB[k][x];
        barrier.wait();
      }
      out[row][column] = sum;
    });
    return out;
  },
};

export const libraryProduct: Workload = {
  ...product,
  name: "matmul",
  title: "Matrix product 1024, built in",
  target: 1.5,
  ampflow: (queue, a: Floats<2>, b: Floats<2>) => flow(a).on(queue).matmul(b).toView(),
  jax: ({ numpy: np }, a, b) => np.matmul(a, b),
  tensorflow: (tf, a, b) => tf.matMul(a, b),
};
