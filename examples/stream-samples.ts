// Streams a file of samples through a filter into a running histogram that stays on the accelerator.
// The file holds little-endian 32-bit floats, and may be larger than memory. Without an argument, one is made.
//
//   npm run example -- examples/stream-samples.ts [samples.f32]

import { createReadStream } from "node:fs";
import { mkdir, stat, writeFile } from "node:fs/promises";
import { AmpError, f32 } from "ampflow";
import { accelerateScan, flow, pull } from "ampflow/ops";
import { lastValueFrom, tap } from "rxjs";

const CHUNK_LENGTH = 1 << 18;
const RANGE = { bins: 24, min: -6, max: 6 };

/** A sensor that reads one of two levels with noise, and now and then drops out and gives exactly 0. */
async function* sensorReadings(chunks: number) {
  for (let seed = 0; seed < chunks; seed++) {
    const readings = flow.generate([CHUNK_LENGTH], { seed }, ([i], { seed }, amp) => {
      const chance = amp.random(seed, i, 2);
      return chance < 0.1 ? 0 : amp.randomNormal(seed, i) + (chance < 0.7 ? -2 : 2.5);
    });
    yield new Uint8Array((await readings.toArray()).buffer);
  }
}

async function makeSampleFile(): Promise<string> {
  await mkdir("out", { recursive: true });
  await writeFile("out/samples.f32", sensorReadings(32));
  return "out/samples.f32";
}

function showProgress(fraction: number, kept: number): void {
  const bar = "█".repeat(Math.round(30 * fraction)).padEnd(30, "░");
  const line = `${bar} ${(100 * fraction).toFixed(0).padStart(3)}%  ${kept.toLocaleString("en")} samples counted`;
  if (process.stdout.isTTY) process.stdout.write(`\r${line}${fraction < 1 ? "" : "\n"}`);
  else if (fraction === 1) console.log(line);
}

function showHistogram(counts: Uint32Array): void {
  const tallest = Math.max(...counts, 1);
  for (const [bin, count] of counts.entries()) {
    const start = RANGE.min + (bin * (RANGE.max - RANGE.min)) / RANGE.bins;
    console.log(`${start.toFixed(1).padStart(5)} ${"█".repeat(Math.round((50 * count) / tallest))} ${count}`);
  }
}

async function countSamples(path: string): Promise<Uint32Array> {
  const chunks = Math.ceil((await stat(path)).size / (CHUNK_LENGTH * f32.byteLength));
  const empty = new Uint32Array(RANGE.bins);
  let done = 0;

  const histograms = pull(createReadStream(path, { highWaterMark: 1 << 20 }), {
    type: f32,
    chunkLength: CHUNK_LENGTH,
  }).pipe(
    accelerateScan(
      (counts, samples) =>
        samples
          .filter((sample) => sample !== 0)
          .binCounts(RANGE)
          .zip(counts)
          .map(([fresh, earlier]) => fresh + earlier),
      empty,
    ),
    tap((counts) =>
      showProgress(
        ++done / chunks,
        counts.reduce((sum, count) => sum + count),
      ),
    ),
  );
  return lastValueFrom(histograms, { defaultValue: empty });
}

try {
  showHistogram(await countSamples(process.argv[2] ?? (await makeSampleFile())));
} catch (error) {
  const isAboutTheFile = error instanceof AmpError || (error instanceof Error && "syscall" in error);
  if (!isAboutTheFile) throw error;
  console.error(error.message);
  process.exitCode = 1;
}
