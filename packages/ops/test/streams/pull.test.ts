import { PassThrough, Readable } from "node:stream";
import { f32, u16 } from "ampflow";
import { accelerate, accelerateReduce, pull } from "ampflow/ops";
import fc from "fast-check";
import { lastValueFrom, map, take, tap, toArray } from "rxjs";
import { expect, test } from "vitest";

const collect = (stream) => lastValueFrom(stream.pipe(toArray()));
const delay = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));

function counter(limit) {
  const state = { read: 0, isClosed: false };
  async function* items() {
    try {
      while (state.read < limit) yield [state.read++];
    } finally {
      state.isClosed = true;
    }
  }
  return { state, items: items() };
}

test("reads no further ahead than the slowest operator allows", async () => {
  const { state, items } = counter(40);
  let [emitted, mostAhead] = [0, 0];
  const slowly = async (chunk) => (await Promise.all([chunk.sum(), delay(2)]))[0];
  const results = await collect(
    pull(items).pipe(
      map((numbers) => Float32Array.from(numbers)),
      accelerate((chunk) => chunk.map((x) => 2 * x), { inFlight: 2, buffer: 0 }),
      accelerate(slowly, { inFlight: 1, buffer: 0 }),
      tap(() => (mostAhead = Math.max(mostAhead, state.read - emitted++))),
    ),
  );
  expect(results).toEqual(Array.from({ length: 40 }, (_, i) => 2 * i));
  expect(mostAhead).toBe(2);
});

test("waits for a stateful operator too", async () => {
  const total = accelerateReduce((sum, chunk) => sum.zip(chunk).map(([a, b]) => a + b), [0], { buffer: 0 });
  expect(await lastValueFrom(pull(counter(100).items).pipe(total))).toEqual(Float32Array.of(4950));
});

test("unsubscribing closes a generator, and a stream that has stalled", async () => {
  const { state, items } = counter(Infinity);
  await collect(
    pull(items).pipe(
      accelerate((chunk) => chunk.sum()),
      take(3),
    ),
  );
  const stalled = new PassThrough();
  pull(stalled).subscribe().unsubscribe();
  await delay(5);
  expect(state.isClosed).toBe(true);
  expect(stalled.destroyed).toBe(true);
});

test("an error of the source reaches the error channel", async () => {
  const stream = new PassThrough();
  const result = collect(pull(stream));
  stream.destroy(new Error("unplugged"));
  await expect(result).rejects.toThrow("unplugged");
});

test("bytes become whole numbers, wherever the reads end", () =>
  fc.assert(
    fc.asyncProperty(
      fc.float32Array({ noNaN: true }),
      fc.array(fc.nat(40)),
      fc.option(fc.integer({ min: 1, max: 5 }), { nil: undefined }),
      async (numbers, cuts, chunkLength) => {
        const bytes = Buffer.from(numbers.buffer);
        const ends = [0, ...cuts.toSorted((a, b) => a - b), bytes.length];
        const reads = ends.slice(1).map((end, i) => bytes.subarray(ends[i], end));
        const chunks = await collect(pull(Readable.from(reads), { type: f32, chunkLength }));
        expect(chunks.flatMap((chunk) => [...chunk])).toEqual([...numbers]);
        if (chunkLength) expect(chunks.slice(0, -1).filter(({ length }) => length !== chunkLength)).toEqual([]);
      },
    ),
    { seed: 1 },
  ));

test("reads a web stream", async () => {
  expect(await collect(pull(new Blob([Uint16Array.of(1, 500)]).stream(), { type: u16 }))).toEqual([
    Uint16Array.of(1, 500),
  ]);
});

test("refuses a last number that is cut short, text, and what cannot be iterated", async () => {
  await expect(collect(pull([new Uint8Array(7)], { type: f32 }))).rejects.toThrow(
    /ends with 3 of the 4 bytes of one f32/,
  );
  await expect(collect(pull(["1,2"], { type: f32 }))).rejects.toThrow(/without an encoding/);
  expect(() => pull("samples.f32")).toThrow(/expected an iterable/);
  expect(() => pull([], { chunkLength: 4 })).toThrow(/type must be a scalar type/);
});
