import { AcceleratorView, type ElementType, type HostArray } from "@ampflow/core";
import { POSITIVE_INTEGER, type Rule } from "@ampflow/core/internal";
import { Observable, type OperatorFunction, type Subscriber, takeWhile } from "rxjs";
import { optionsOf, refuse } from "../builder/arguments.ts";
import { Flow } from "../builder/flow.ts";
import { describe } from "../builder/terminals.ts";
import type { FlowFrom, FlowInput } from "../builder/types.ts";
import { ChunkWindow, type WindowSettings } from "./chunk-window.ts";
import { Loan } from "./loan.ts";

/** How a stream operator runs its chunks. */
export interface AccelerateOptions {
  /** How many chunks may be uploading, running or downloading at once. 2 unless given. */
  readonly inFlight?: number;
  /**
   * What happens to chunks that arrive while `inFlight` are under way. A number is how many may wait, and one more is
   * an error; with `"latest"`, only the newest waits. 1,024 unless given.
   */
  readonly buffer?: number | "latest";
  /** Where the chunks run, instead of the auto-selection view. */
  readonly on?: AcceleratorView;
}

/** What a stream emits for the result of a callback, once awaited: a flow's elements, or any other value as it is. */
export type Emitted<Result> = ElementsIfFlow<Awaited<Result>>;

type ElementsIfFlow<Value> = Value extends Flow<infer _V, infer _R, infer T extends ElementType> ? HostArray<T> : Value;

export interface StreamSettings extends WindowSettings {
  readonly on: AcceleratorView | undefined;
}

const RULES: Readonly<Record<keyof AccelerateOptions, Rule>> = {
  inFlight: POSITIVE_INTEGER,
  buffer: [
    'a number of chunks or "latest"',
    (value) => value === "latest" || value === Infinity || (Number.isInteger(value) && (value as number) >= 0),
  ],
  on: ["an accelerator view", (value) => value instanceof AcceleratorView],
};

/**
 * An RxJS operator that runs a flow on each chunk and emits the results in order. `compute` returns a flow, whose
 * elements are emitted as a typed array, or a promise of a flow or of a value, such as a terminal's.
 * @example frames$.pipe(accelerate((frame) => frame.map((x) => x * 2), { inFlight: 2 }))
 */
export function accelerate<Chunk extends FlowInput, Result>(
  compute: (chunk: FlowFrom<Chunk>, index: number) => Result,
  options?: AccelerateOptions,
): OperatorFunction<Chunk, Emitted<Result>> {
  if (typeof compute !== "function") refuse("accelerate", "a function from a chunk's flow to its result", compute);
  const settings = settingsOf("accelerate", options);
  return (source) =>
    new Observable((subscriber) => {
      const window = new ChunkWindow<Chunk, Emitted<Result>>(subscriber, settings);
      window.open(async (chunk, index, dropped) => {
        const loan = new Loan("accelerate", settings.on);
        try {
          return await resultOf(compute(loan.chunk(chunk, compute), index), settings.on, dropped);
        } finally {
          loan.end();
        }
      });
      feed(source, window, subscriber);
    });
}

export function settingsOf(caller: string, given: unknown, otherRules: Record<string, Rule> = {}): StreamSettings {
  const { inFlight = 2, buffer = 1024, on } = optionsOf<AccelerateOptions>(caller, given, { ...RULES, ...otherRules });
  return { inFlight, buffer, on };
}

/** The flow of `input`, on `queue` unless it has chosen one. */
export function flowOf<Input>(caller: string, input: unknown, queue: AcceleratorView | undefined): FlowFrom<Input> {
  const description = describe(input, caller);
  return new Flow({ step: description.step, queue: description.queue ?? queue }) as FlowFrom<Input>;
}

/** What to emit for a callback's result. Its promise may never settle, so it is awaited only until `dropped`. */
export async function resultOf<Result>(
  result: Result,
  queue: AcceleratorView | undefined,
  dropped: Promise<void>,
): Promise<Emitted<Result>> {
  // A flow returned at once must take its captures at once.
  const value: unknown = result instanceof Flow ? result : await Promise.race([result, dropped]);
  return (value instanceof Flow ? flowOf<Flow>("accelerate", value, queue).toArray() : value) as Emitted<Result>;
}

/** Connects a window to its source, and lets the source go as soon as the window takes no more. */
export function feed<Chunk, Result>(
  source: Observable<Chunk>,
  window: ChunkWindow<Chunk, Result>,
  subscriber: Subscriber<Result>,
): void {
  subscriber.add(() => window.close());
  const accepted = source.pipe(
    takeWhile((chunk) => {
      if (!window.isEnding) window.accept(chunk);
      return !window.isEnding;
    }),
  );
  subscriber.add(accepted.subscribe({ complete: () => window.complete(), error: (error) => window.fail(error) }));
}
