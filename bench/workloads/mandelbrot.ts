import { arrayView, i32 } from "ampflow";
import type { Workload } from "./workload.ts";

const SIDE = 1024;
const STEPS = 256;

/** The array libraries sit this out: with no early exit, they would take all 256 steps at every point. */
export const mandelbrot: Workload = {
  name: "mandelbrot",
  title: "Mandelbrot, 1024 x 1024, 256 steps",
  target: 2,
  tolerance: 0,
  outliers: 0.005,
  inputs: () => [],
  resultLength: SIDE * SIDE,

  plain(out) {
    for (let y = 0; y < SIDE; y++) {
      for (let x = 0; x < SIDE; x++) {
        const cr = (x * 3) / SIDE - 2;
        const ci = (y * 3) / SIDE - 1.5;
        let re = 0;
        let im = 0;
        let step = 0;
        for (; step < STEPS && re * re + im * im <= 4; step++) {
          const next = re * re - im * im + cr;
          im = 2 * re * im + ci;
          re = next;
        }
        out[y * SIDE + x] = step;
      }
    }
    return out;
  },

  ampflow(queue) {
    const out = arrayView(i32, [SIDE, SIDE]);
    queue.parallelForEach(out.extent, { out, SIDE, STEPS }, ([y, x], { out, SIDE, STEPS }) => {
      const cr = (x * 3) / SIDE - 2;
      const ci = (y * 3) / SIDE - 1.5;
      let re = 0;
      let im = 0;
      let step = 0;
      for (; step < STEPS && re * re + im * im <= 4; step++) {
        const next = re * re - im * im + cr;
        im = 2 * re * im + ci;
        re = next;
      }
      out[y][x] = step;
    });
    return out;
  },

  gpuJs: {
    kernel: function () {
      const cr = (this.thread.x * 3) / 1024 - 2;
      const ci = (this.thread.y * 3) / 1024 - 1.5;
      let re = 0;
      let im = 0;
      let step = 0;
      for (let k = 0; k < 256; k++) {
        if (re * re + im * im > 4) break;
        const next = re * re - im * im + cr;
        im = 2 * re * im + ci;
        re = next;
        step++;
      }
      return step;
    },
    settings: { output: [SIDE, SIDE] },
  },
};
