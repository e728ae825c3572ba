import { type AcceleratorView, InvalidArgumentError } from "@ampflow/core";
import { allEvents, describeValue } from "@ampflow/core/internal";
import type { Trace } from "../trace/format.ts";
import { type RecordOptions, TraceBuilder } from "./trace-builder.ts";

/** A recording in progress. Leaving the scope of a `using` declaration ends it at once. */
export interface Recorder extends Disposable {
  /** The trace so far. The recording goes on. */
  snapshot(): Trace;
  /** Flushes the view that was given, waits for the batches that are running, and ends the recording. */
  stop(): Promise<Trace>;
}

/**
 * Starts recording the accelerator that a view belongs to, or every accelerator if no view is given.
 *
 * @example
 * const recorder = record(queue);
 * await runPipeline(queue);
 * await writeFile("trace.json", JSON.stringify(await recorder.stop()));
 */
export function record(queue?: AcceleratorView, options: RecordOptions = {}): Recorder {
  checkArguments(queue, options);
  const builder = new TraceBuilder(performance.now(), options);
  const running = new Set<number>();
  let onComplete = (): void => {};
  let stopped: Promise<Trace> | undefined;

  const subscription = (queue?.events ?? allEvents).subscribe((event) => {
    builder.add(event);
    if (event.type === "submit") running.add(event.batch);
    if (event.type === "complete" && running.delete(event.batch)) onComplete();
  });

  async function finish(): Promise<Trace> {
    if (!subscription.closed) queue?.flush();
    // Only the batches that run now: a program that keeps submitting must not keep the recording open.
    const awaited = [...running];
    await new Promise<void>((resolve) => {
      onComplete = () => {
        while (awaited.length > 0 && !running.has(awaited.at(-1)!)) awaited.pop();
        if (awaited.length === 0) resolve();
      };
      subscription.add(resolve);
      onComplete();
    });
    subscription.unsubscribe();
    return builder.snapshot();
  }

  return {
    snapshot: () => builder.snapshot(),
    stop: () => (stopped ??= finish()),
    [Symbol.dispose]: () => subscription.unsubscribe(),
  };
}

function checkArguments(queue: AcceleratorView | undefined, options: unknown): void {
  if (queue !== undefined && typeof queue?.flush !== "function") {
    throw new InvalidArgumentError(
      `record takes an accelerator view, such as accelerator.defaultView, or undefined for every accelerator, but got ${describeValue(queue)}.`,
    );
  }
  if (typeof options !== "object" || options === null) {
    throw new InvalidArgumentError(`The options of record must be an object, but are ${describeValue(options)}.`);
  }
}
