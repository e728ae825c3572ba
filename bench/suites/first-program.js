// Prints the milliseconds from importing ampflow to a first result. It is JavaScript so that no loader is timed.

const start = performance.now();
const { Accelerator, arrayView } = await import("../../dist/index.js");

const queue = (await Accelerator.get("cpu")).defaultView;
const a = arrayView(Int32Array.of(1, 2, 3, 4, 5));
queue.parallelForEach(a.extent, { a }, ([i], { a }) => {
  a[i] *= 10;
});
const result = await a.read();

console.log(performance.now() - start);
if (result.join() !== "10,20,30,40,50") throw new Error(`Wrong result: ${result}`);
