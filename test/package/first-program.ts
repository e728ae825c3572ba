import { Accelerator, AmpError, arrayView, i32 } from "ampflow";
import { record } from "ampflow/devtools";
import { flow } from "ampflow/ops";

const queue = (await Accelerator.get()).defaultView;
const recorder = record(queue);
const a = arrayView(Int32Array.of(1, 2, 3, 4, 5));
const b = arrayView(Int32Array.of(6, 7, 8, 9, 10));
const sum = arrayView(i32, [5]);

queue.parallelForEach(sum.extent, { a, b, sum }, ([i], { a, b, sum }) => {
  const add = (x: number, y: number) => x + y;
  sum[i] = add(a[i], b[i]);
});

const values: Int32Array = await sum.read();
const total: number = await flow(sum).sum();
const isTraced = (await recorder.stop()).kernels.length > 0;

// An error from one entry is an instance of the class that another exports.
let isShared = false;
try {
  await flow(a).zip(new Int32Array(3)).count();
} catch (error) {
  isShared = error instanceof AmpError;
}

console.log(queue.accelerator.name, values.join(), total, isTraced, isShared);
