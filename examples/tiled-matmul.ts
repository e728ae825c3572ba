// A matrix product in which each tile of threads stages blocks of both matrices in shared memory.

import { Accelerator, arrayView, f32, tileStatic } from "ampflow";

const [rows, inner, columns] = [150, 200, 170];
const SIDE = 16;

const left = Float32Array.from({ length: rows * inner }, (_, i) => (i % 7) - 3);
const right = Float32Array.from({ length: inner * columns }, (_, i) => (i % 5) - 2);

const queue = (await Accelerator.get()).defaultView;
const a = arrayView(left, [rows, inner]);
const b = arrayView(right, [inner, columns]);
const product = arrayView(f32, [rows, columns]);

queue.parallelForEach(
  product.extent.tile(SIDE, SIDE).pad(),
  { a, b, product, blockA: tileStatic(f32, [SIDE, SIDE]), blockB: tileStatic(f32, [SIDE, SIDE]) },
  function multiply({ global: [row, column], local: [y, x], barrier }, { a, b, product, blockA, blockB }) {
    const side = blockA.extent[0];
    const [rows, inner] = a.extent;
    const columns = b.extent[1];
    let sum = 0;
    for (let start = 0; start < inner; start += side) {
      // Padding threads load zeros, and still take part in every barrier.
      blockA[y][x] = row < rows && start + x < inner ? a[row][start + x] : 0;
      blockB[y][x] = start + y < inner && column < columns ? b[start + y][column] : 0;
      barrier.wait();
      for (let k = 0; k < side; k++) sum += blockA[y][k] * blockB[k][x];
      barrier.wait();
    }
    if (row < rows && column < columns) product[row][column] = sum;
  },
);

const wrong = (await product.read()).filter((value, i) => {
  const [row, column] = [Math.floor(i / columns), i % columns];
  let sum = 0;
  for (let k = 0; k < inner; k++) sum += left[row * inner + k] * right[k * columns + column];
  return value !== sum;
});
console.log(
  `${a.extent} times ${b.extent} in tiles of ${SIDE} x ${SIDE}: ${wrong.length} elements differ from a plain loop`,
);
