import { InvalidArgumentError, KernelCompileError, OutOfMemoryError } from "ampflow";
import { accelerate, accelerateReduce, accelerateScan, flow, pull } from "ampflow/ops";
import { concat, EMPTY, from, lastValueFrom, map, of, range, Subject, take, tap, throwError, toArray } from "rxjs";
import { describe, expect, test } from "vitest";
import { bytesInUse, costOf, queues } from "../cases.ts";

const collect = (stream) => lastValueFrom(stream.pipe(toArray()));
const chunks = (count) => range(count).pipe(map((i) => Float32Array.of(i, 1)));
const delay = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const add = (total, chunk) => total.zip(chunk).map(([a, b]) => a + b);

/** What a stream emits before it fails, and its error. */
async function outcomeOf(stream) {
  const values = [];
  const error = await stream.forEach((value) => void values.push(value)).catch((error) => error);
  return { values, error };
}

describe.each(queues)("on %s", (_, on) => {
  const sums = (options) => accelerate((chunk) => chunk.sum(), { on, ...options });

  test("emits a flow's elements, or a terminal's result", async () => {
    const doubled = chunks(2).pipe(accelerate((chunk) => chunk.map((x) => x * 2), { on }));
    expect(await collect(doubled)).toEqual([Float32Array.of(0, 2), Float32Array.of(2, 2)]);
    expect(await collect(of([1, 2], [], [5]).pipe(sums()))).toEqual([3, 0, 5]);
    expect(await collect(EMPTY.pipe(sums()))).toEqual([]);
  });

  test("overlaps exactly inFlight chunks, and emits in order", async () => {
    let [running, most] = [0, 0];
    const slowFirst = async (chunk, index) => {
      most = Math.max(most, ++running);
      const [sum] = await Promise.all([chunk.sum(), delay(index % 3 ? 0 : 10)]);
      running--;
      return sum;
    };
    expect(await collect(chunks(7).pipe(accelerate(slowFirst, { on, inFlight: 3 })))).toEqual([1, 2, 3, 4, 5, 6, 7]);
    expect(most).toBe(3);
  });

  test("a source may fill one buffer again and again", async () => {
    const buffer = Buffer.alloc(2);
    expect(
      await collect(
        range(5).pipe(
          map((i) => buffer.fill(i)),
          sums(),
        ),
      ),
    ).toEqual([0, 2, 4, 6, 8]);
  });

  test("a chunk that is a flow takes its inputs when it arrives, even if it must wait", async () => {
    const [buffer, captures] = [new Float32Array(2), { gain: 0 }];
    const scaled = flow(buffer).map(captures, (x, { gain }) => x * gain);
    const refilled = map((i) => {
      buffer.fill(i);
      captures.gain = 10 * i;
      return scaled;
    });
    expect(await collect(range(4).pipe(refilled, sums({ inFlight: 1 })))).toEqual([0, 20, 80, 180]);
  });

  test("past the bound, the accepted chunks come out and then an error", async () => {
    const { values, error } = await outcomeOf(chunks(1e9).pipe(sums({ inFlight: 2, buffer: 3 })));
    expect(values).toEqual([1, 2, 3, 4, 5]);
    expect(error).toBeInstanceOf(OutOfMemoryError);
    expect(error.message).toContain("2 chunks are in flight and 3 wait");
  });

  test('"latest" keeps only the newest waiting chunk', async () => {
    expect(await collect(chunks(10).pipe(sums({ inFlight: 2, buffer: "latest" })))).toEqual([1, 2, 10]);
  });

  test("unsubscribing drops the waiting chunks and frees the rest", async () => {
    const before = bytesInUse(on);
    const source = new Subject();
    const cost = await costOf(on, async () => {
      const subscription = source.pipe(sums({ inFlight: 2 })).subscribe();
      for (let i = 0; i < 50; i++) source.next(Float32Array.of(i));
      subscription.unsubscribe();
      await on.wait();
      await delay(5);
    });
    expect(cost.launches).toBe(2);
    expect(source.observed).toBe(false);
    expect(bytesInUse(on)).toBe(before);
  });

  test("errors arrive on the error channel, after the earlier results", async () => {
    const before = bytesInUse(on);
    const picked = accelerate((indices) => flow([10, 20]).gather(indices), { on });
    const outOfRange = await outcomeOf(of([1], [2], [0]).pipe(picked));
    expect(outOfRange).toEqual({ values: [Float32Array.of(20)], error: expect.any(InvalidArgumentError) });
    expect(bytesInUse(on)).toBe(before);

    const upstream = new Error("unplugged");
    expect(
      await outcomeOf(
        concat(
          chunks(3),
          throwError(() => upstream),
        ).pipe(sums()),
      ),
    ).toEqual({ values: [1, 2, 3], error: upstream });
    expect((await outcomeOf(of([1], "text").pipe(sums()))).error.message).toMatch(/accelerate: expected a typed array/);
    const broken = accelerate((chunk) => chunk.map(() => new Date()), { on });
    expect((await outcomeOf(chunks(1).pipe(broken))).error).toBeInstanceOf(KernelCompileError);
  });

  test("accelerateScan emits each state, and starts afresh for each subscriber", async () => {
    const totals = chunks(3).pipe(accelerateScan(add, [10, 0], { on, inFlight: 3 }));
    const expected = [Float32Array.of(10, 1), Float32Array.of(11, 2), Float32Array.of(13, 3)];
    expect(await Promise.all([collect(totals), collect(totals)])).toEqual([expected, expected]);
  });

  test("the state stays on the accelerator", async () => {
    const inputs = range(20).pipe(map(() => new Float32Array(100).fill(1)));
    const seed = new Float32Array(100);
    const peaks = inputs.pipe(accelerateScan(add, seed, { on, emit: (state) => state.max() }));
    const scanning = await costOf(on, async () => expect(await lastValueFrom(peaks)).toBe(20));
    expect(scanning.bytesDownloaded).toBe(20 * 4);
    expect(scanning.bytesUploaded).toBeLessThanOrEqual(21 * 400);

    const total = inputs.pipe(accelerateReduce(add, seed, { on }));
    const reducing = await costOf(on, async () => expect(await collect(total)).toEqual([seed.map(() => 20)]));
    expect(reducing.bytesDownloaded).toBe(400);
  });

  test("the state is freed after completion, an error or unsubscription", async () => {
    const before = bytesInUse(on);
    const totals = accelerateScan(add, [0, 0], { on });
    expect(await collect(EMPTY.pipe(accelerateReduce(add, [4], { on })))).toEqual([Float32Array.of(4)]);
    expect((await outcomeOf(of([1, 2], [3], [4, 5]).pipe(totals))).error.message).toMatch(
      /one shape, got \(2\) and \(1\)/,
    );
    expect(await collect(chunks(50).pipe(totals, take(3)))).toHaveLength(3);
    chunks(5).pipe(totals).subscribe().unsubscribe();
    await on.wait();
    await delay(5);
    expect(bytesInUse(on)).toBe(before);
  });

  test("10,000 chunks compile once and hold flat memory", async () => {
    const many = 10_000;
    const chunk = new Float32Array(16);
    function* source() {
      for (let i = 0; i < many; i++) yield chunk.fill(i);
    }
    const before = bytesInUse(on);
    const readings = [];
    const watch = tap(() => readings.push(on.accelerator.stats));
    const last = await lastValueFrom(
      pull(source()).pipe(
        accelerate((x) => x.map((x) => x + 1), { on, inFlight: 16 }),
        watch,
      ),
    );

    expect(last[15]).toBe(many);
    expect(readings.at(-1).compiles).toBe(readings[0].compiles);
    const peak = (some) => Math.max(...some.map(({ bytesAllocated }) => bytesAllocated));
    expect(peak(readings)).toBeLessThanOrEqual(peak(readings.slice(0, 100)) + 1024);
    expect(bytesInUse(on)).toBe(before);
  });
});

test("the operators check their arguments at the call", () => {
  const same = (chunk) => chunk;
  expect(() => accelerate()).toThrow(/expected a function/);
  expect(() => accelerate(same, { inFlight: 0 })).toThrow(/inFlight must be/);
  expect(() => accelerate(same, { buffer: "newest" })).toThrow(/buffer must be/);
  expect(() => accelerateScan(same)).toThrow(/accelerateScan: expected a typed array/);
  expect(() => accelerateReduce(same, [0], { emit: same })).toThrow(/no option "emit"/);
});

test("a seed that cannot be a state fails the stream", async () => {
  expect((await outcomeOf(from([[1]]).pipe(accelerateScan(add, [])))).error.message).toMatch(/cannot be empty/);
});
