// Usage: npm start -- [photo.jpg] [edges.png]

import { mkdir } from "node:fs/promises";
import { dirname, resolve } from "node:path";
import { Accelerator } from "ampflow";
import sharp from "sharp";
import { findEdges } from "./find-edges.ts";
import { readPicture, renderPicture } from "./picture.ts";
import { findEdgesInJavaScript } from "./plain-javascript.ts";

const THRESHOLD = 60;
const TIMED_RUNS = 5;

// npm runs scripts in the package's folder; paths are meant from where the command was typed.
const fromUser = (path: string) => resolve(process.env.INIT_CWD ?? ".", path);
const megabytes = (bytes: number) => `${(bytes / 1e6).toFixed(1)} MB`;

async function medianTime(work: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let run = 0; run < TIMED_RUNS; run++) {
    const start = performance.now();
    await work();
    times.push(performance.now() - start);
  }
  return times.sort((a, b) => a - b)[TIMED_RUNS >> 1];
}

async function main(input?: string, output = "out/edges.png"): Promise<void> {
  if (input && fromUser(input) === fromUser(output)) {
    throw new Error(`The result would overwrite ${input}. Name another output file as the second argument.`);
  }
  const accelerator = await Accelerator.get();
  const queue = accelerator.defaultView;
  const picture = input
    ? await readPicture(fromUser(input)).catch((error) => {
        throw new Error(`Could not read ${input} as an image: ${error.message}`);
      })
    : await renderPicture(queue, 2560, 1600);
  const { width, height } = picture;

  const before = accelerator.stats;
  const start = performance.now();
  const edges = await findEdges(queue, picture, THRESHOLD);
  const firstTime = performance.now() - start;
  const after = accelerator.stats;
  const spent = (counter: keyof typeof after) => after[counter] - before[counter];

  await mkdir(dirname(fromUser(output)), { recursive: true });
  await sharp(edges, { raw: { width, height, channels: 1 } })
    .png()
    .toFile(fromUser(output));

  const expected = findEdgesInJavaScript(picture, THRESHOLD);
  const differing = edges.reduce((count, value, i) => count + Number(value !== expected[i]), 0);
  const time = await medianTime(() => findEdges(queue, picture, THRESHOLD));
  const plainTime = await medianTime(() => findEdgesInJavaScript(picture, THRESHOLD));

  console.log(`Input        ${input ?? "a rendered scene"}, ${width} x ${height}
Accelerator  ${accelerator.name}: ${accelerator.description}
Kernels      ${spent("launches")} launches, ${spent("dispatches")} dispatches, ${spent("submits")} submission
Moved        ${megabytes(spent("bytesUploaded"))} up, ${megabytes(spent("bytesDownloaded"))} down
ampflow      ${time.toFixed(1)} ms, transfers included (the first run, which compiles, ${firstTime.toFixed(0)} ms)
JavaScript   ${plainTime.toFixed(1)} ms, ${(plainTime / time).toFixed(1)} times as long
Agreement    ${differing} of ${edges.length} pixels differ (32-bit against 64-bit rounding at the threshold)
Wrote        ${output}`);
}

await main(...process.argv.slice(2)).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
