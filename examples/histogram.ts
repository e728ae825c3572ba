// A histogram with atomics. Each tile counts in its own memory, then adds its counts to the result once.

import { Accelerator, arrayView, tileStatic, u32 } from "ampflow";

const BINS = 16;
const roll = () => Math.floor(Math.random() * 6);
const throws = Uint8Array.from({ length: 100_000 }, () => roll() + roll() + roll());

const queue = (await Accelerator.get()).defaultView;
const values = arrayView(throws);
const counts = arrayView(u32, [BINS]);

queue.parallelForEach(
  values.extent.tile(128).pad(),
  { values, counts, tileCounts: tileStatic(u32, [BINS]) },
  function count({ global: [i], local: [bin], barrier }, { values, counts, tileCounts }, amp) {
    if (bin < counts.length) tileCounts[bin] = 0;
    barrier.wait();
    if (i < values.length) amp.atomicAdd(tileCounts, values[i], 1);
    barrier.wait();
    if (bin < counts.length) amp.atomicAdd(counts, bin, tileCounts[bin]);
  },
);

const histogram = await counts.read();
const tallest = Math.max(...histogram);
for (const [bin, count] of histogram.entries()) {
  console.log(`${String(bin + 3).padStart(2)} ${"█".repeat(Math.round((50 * count) / tallest))} ${count}`);
}
console.log(`${histogram.reduce((sum, count) => sum + count)} throws of three dice`);
