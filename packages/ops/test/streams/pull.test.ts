import { EventEmitter, on } from "node:events";
import { PassThrough, Readable } from "node:stream";
import { f32, InvalidArgumentError, u16 } from "ampflow";
import { accelerate, accelerateReduce, pull } from "ampflow/ops";
import fc from "fast-check";
import { defer, lastValueFrom, map, repeat, retry, Subject, share, take, takeUntil, tap, timer, toArray } from "rxjs";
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

test("unsubscribing cancels and unlocks a web stream that has a read pending", async () => {
  let isCancelled = false;
  const stream = new ReadableStream({
    start: (controller) => controller.enqueue([1]),
    cancel() {
      isCancelled = true;
    },
  });
  await collect(
    pull(stream).pipe(
      accelerate((chunk) => chunk.sum()),
      take(1),
    ),
  );
  expect({ isCancelled, isLocked: stream.locked }).toEqual({ isCancelled: true, isLocked: false });
});

test("unsubscribing closes an iterator that has a read pending, and a generator that is running", async () => {
  const emitter = new EventEmitter();
  pull(on(emitter, "data")).subscribe().unsubscribe();

  const stop = new Subject();
  let isClosed = false;
  function* stopping() {
    try {
      yield 1;
      yield stop.next();
    } finally {
      isClosed = true;
    }
  }
  expect(await collect(pull(stopping()).pipe(takeUntil(stop)))).toEqual([1]);
  await delay(0);
  expect([emitter.listenerCount("data"), isClosed]).toEqual([0, true]);
});

function* three() {
  yield* [1, 2, 3];
}

test.each([
  ["a generator", three],
  [
    "an async generator",
    async function* () {
      yield* three();
    },
  ],
  ["an iterable with one iterator", (iterator = three()) => ({ [Symbol.iterator]: () => iterator })],
  ["a Node stream", () => Readable.from(three())],
  ["a web stream", () => ReadableStream.from(three())],
])("%s is read once, and a second subscriber leaves the first alone", async (_, open) => {
  const source = open();
  const items = pull(source);
  const [first, second] = await Promise.allSettled([collect(items), collect(items)]);
  expect(first.value).toEqual([1, 2, 3]);
  expect(second.reason).toBeInstanceOf(InvalidArgumentError);
  await expect(collect(pull(source))).rejects.toThrow(/only once.*share\(\)/);

  const shared = pull(open()).pipe(share());
  expect(await Promise.all([collect(shared), collect(shared)])).toEqual([first.value, first.value]);
});

test("retry() needs a source that can start again", async () => {
  const retried = (items) => {
    let calls = 0;
    const failOnce = tap(() => {
      if (calls++ === 1) throw new Error("once");
    });
    return collect(items.pipe(failOnce, retry(1)));
  };
  await expect(retried(pull(three()))).rejects.toThrow(/only once/);
  for (const items of [pull([1, 2, 3]), pull({ [Symbol.iterator]: three }), defer(() => pull(three()))]) {
    expect(await retried(items)).toEqual([1, 1, 2, 3]);
  }
});

test("timers run while a synchronous source is read, repeated or retried", async () => {
  // Bounded, so that a starved timer fails the test and does not hang it.
  const MANY = 1e6;
  function* many() {
    for (let i = 0; i < MANY; i++) yield [i];
  }
  const spent = pull(three());
  await collect(spent);
  for (const items of [pull(many()), pull([[1]]).pipe(repeat(MANY)), spent.pipe(retry(MANY))]) {
    const sums = await collect(
      items.pipe(
        accelerate((chunk) => chunk.sum()),
        takeUntil(timer(1)),
      ),
    );
    expect(sums.length).toBeLessThan(MANY);
  }
});

test("awaits the promises of a plain iterable", async () => {
  expect(await collect(pull([Promise.resolve(1), 2]))).toEqual([1, 2]);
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

test("reads a web stream that is not async iterable, and refuses one that is locked", async () => {
  const stream = ReadableStream.from(three());
  const reader = stream.getReader();
  await expect(collect(pull(stream))).rejects.toThrow(/locked to another reader/);
  reader.releaseLock();
  expect(await collect(pull({ locked: false, getReader: () => stream.getReader() }))).toEqual([1, 2, 3]);
  expect(stream.locked).toBe(false);
});

test("an error of a web stream reaches the error channel, and unlocks it", async () => {
  const stream = new ReadableStream({ pull: (controller) => controller.error(new Error("unplugged")) });
  await expect(collect(pull(stream))).rejects.toThrow("unplugged");
  expect(stream.locked).toBe(false);
});

test("refuses a last number that is cut short, text, and what cannot be iterated", async () => {
  await expect(collect(pull([new Uint8Array(7)], { type: f32 }))).rejects.toThrow(
    /ends with 3 of the 4 bytes of one f32/,
  );
  await expect(collect(pull(["1,2"], { type: f32 }))).rejects.toThrow(/without an encoding/);
  expect(() => pull("samples.f32")).toThrow(/expected an iterable/);
  expect(() => pull([], { chunkLength: 4 })).toThrow(/type must be a scalar type/);
});

test("a collection with a destroy method is not taken for a stream", async () => {
  const frames = Object.assign([1, 2], { destroy: () => frames.splice(0) });
  expect([await collect(pull(frames)), await collect(pull(frames))]).toEqual([
    [1, 2],
    [1, 2],
  ]);
});
