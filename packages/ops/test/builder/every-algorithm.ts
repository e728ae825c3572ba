// A program that uses each algorithm once, to be bundled and minified together with the library.

import { Accelerator, arrayView, f32, f64 } from "ampflow";
import { flow } from "ampflow/ops";

export async function runEveryAlgorithm() {
  const queue = (await Accelerator.get("reference")).defaultView;
  const integers = flow
    .range(600)
    .on(queue)
    .map((i) => ((i * 37) % 101) - 50);
  const floats = integers.map((x) => x / 4);
  const matrix = floats.reshape([20, 30]);
  const positive = integers.filter((x) => x > 0);
  const flows = [
    floats.sort(),
    floats.cast(f64).sortBy((x) => -x),
    flow.range(0, 9, 0.5).on(queue).sort({ descending: true }),
    positive.reverse().scan({ exclusive: true, segments: positive.map((x) => x % 7 === 0) }),
    integers.gather([3, 1]).scatter([2, 0], 3),
    matrix.transpose().matmul(matrix),
    matrix.convolve([[1, 2]], { edge: "mirror" }).stencil((at) => at(1, 0), { edge: "wrap" }),
    matrix
      .withIndex()
      .map(([x, row]) => x + row)
      .along(0)
      .argMax(),
    integers.along(0).sum(),
    floats.binCounts({ bins: 7, min: -9, max: 9 }),
    integers.binCounts({ bins: 5, min: 1, max: 1.000001 }),
  ];
  return Promise.all([
    ...flows.map(async (each) => [...(await each.toArray())]),
    integers.dot(integers),
    positive.reduce((a, b) => Math.max(a, b), 0),
    positive.into(arrayView(f32, [600])),
    floats.findIndex((x) => x > 12),
  ]);
}
