// Typed arrays that cannot be uploaded at once: a command is still filling them, or the memory is still in use.

import { AbortedError, Accelerator, arrayView, copy, i32 } from "ampflow";
import { accelerate, accelerateReduce, flow } from "ampflow/ops";
import { lastValueFrom, of } from "rxjs";
import { describe, expect, test } from "vitest";
import { queues } from "../cases.ts";

describe.each(queues)("on %s", (_, { accelerator }) => {
  const on = accelerator.createView();

  /** An array that will hold 1, 2, 3, 4, unless the launch that computes them `fails`. */
  function arriving(fails) {
    const [view, data, stop] = [arrayView(i32, [4]), new Int32Array(4), new AbortController()];
    on.parallelForEach([4], { view }, ([i], { view }) => view.set(i, i + 1), { signal: stop.signal });
    if (fails) stop.abort();
    copy(view, data);
    return data;
  }

  const sumLater = async (chunk) => {
    await on.wait().catch(() => {});
    return chunk.sum();
  };

  test.each([
    ["a chunk that is read later", (data) => of(data).pipe(accelerate(sumLater, { on }))],
    ["a chunk that waits", (data) => of([0], data).pipe(accelerate(sumLater, { on, inFlight: 1 }))],
    ["a flow that waits", (data) => of([0], flow(data)).pipe(accelerate(sumLater, { on, inFlight: 1 }))],
    [
      "a chunk that waits for its state",
      (data) => of(data).pipe(accelerateReduce((_, chunk) => chunk.along(0).sum(), [0], { on })),
    ],
  ])("%s gets the elements or the failure, never zeros", async (_, streamOf) => {
    expect(Number(await lastValueFrom(streamOf(arriving(false))))).toBe(10);
    await expect(lastValueFrom(streamOf(arriving(true)))).rejects.toThrow(AbortedError);
  });

  test.each([
    ["a flow", (data, on) => flow(data).on(on).sum()],
    ["a stream", (data, on) => lastValueFrom(of(data).pipe(accelerate((chunk) => chunk.sum(), { on })))],
  ])("%s waits for the memory that earlier work holds", async (_, sum) => {
    const { defaultView: tight } = await Accelerator.create(accelerator.name, { memoryBudget: 4096 });
    const views = [0, 1].map(() => arrayView(new Int32Array(900)));
    // The third launch must wait for the bytes that the second evicted.
    for (const large of [...views, views[0]]) {
      tight.parallelForEach(large.extent, { large }, ([i], { large }) => large.set(i, large.get(i) + 1));
    }
    tight.flush();
    expect(await sum(new Int32Array(500).fill(1), tight)).toBe(500);
    expect(await views[0].get(899)).toBe(2);
  });
});
