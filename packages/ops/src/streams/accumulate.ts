// The stateful operators: each chunk's flow reads the state and gives the next.

import { type ElementType, UnsupportedFeatureError } from "@ampflow/core";
import { concat, defer, ignoreElements, noop, Observable, type OperatorFunction } from "rxjs";
import { toHiddenView } from "../algorithms/deliver.ts";
import { refuse, requireKnownShape } from "../builder/arguments.ts";
import { Flow } from "../builder/flow.ts";
import { describe } from "../builder/terminals.ts";
import type { AnyFlow, FlowFrom, FlowInput } from "../builder/types.ts";
import { placeFlow } from "../recording/placement.ts";
import { run } from "../recording/run.ts";
import {
  type AccelerateOptions,
  type Emitted,
  feed,
  flowOf,
  resultOf,
  type StreamSettings,
  settingsOf,
} from "./accelerate.ts";
import { ChunkWindow, type Start } from "./chunk-window.ts";
import { Loan } from "./loan.ts";
import { State } from "./state.ts";

/** Gives the next state, in the shape of the seed. It is stored in the seed's element type. */
export type Accumulate<Seed, Chunk> = (state: FlowFrom<Seed>, chunk: FlowFrom<Chunk>, index: number) => AnyFlow;

/** How `accelerateScan` runs, and what it emits. */
export interface AccelerateScanOptions<Seed, Chunk, Result> extends AccelerateOptions {
  /** Chooses what to emit for a chunk, given the state after it. Only that is downloaded. The whole state unless given. */
  readonly emit?: (state: FlowFrom<Seed>, chunk: FlowFrom<Chunk>, index: number) => Result;
}

/**
 * Like RxJS's `scan`, with a state that stays on the accelerator.
 * @example chunks$.pipe(accelerateScan((peak, chunk) => peak.zip(chunk).map(([a, b]) => Math.max(a, b)), seed))
 */
export function accelerateScan<Chunk extends FlowInput, Seed extends FlowInput, Result = FlowFrom<Seed>>(
  accumulate: Accumulate<Seed, Chunk>,
  seed: Seed,
  options?: AccelerateScanOptions<Seed, Chunk, Result>,
): OperatorFunction<Chunk, Emitted<Result>> {
  const settings = settingsOf("accelerateScan", options, {
    emit: ["a function", (value) => typeof value === "function"],
  });
  const emit = options?.emit;
  const stream = streamOf("accelerateScan", accumulate, seed, settings);
  const start = (state: State) =>
    emit ? emitting(stream, state, emit) : (downloading(stream, state) as Start<Chunk, Emitted<Result>>);
  return (source) => withState(stream, (state) => updates(source, stream, state, start));
}

/** Like RxJS's `reduce`: emits the last state, which is all that is ever downloaded, when the source completes. */
export function accelerateReduce<Chunk extends FlowInput, Seed extends FlowInput>(
  accumulate: Accumulate<Seed, Chunk>,
  seed: Seed,
  options?: AccelerateOptions,
): OperatorFunction<Chunk, Emitted<FlowFrom<Seed>>> {
  const stream = streamOf("accelerateReduce", accumulate, seed, settingsOf("accelerateReduce", options));
  const start = (state: State) => async (chunk: Chunk, index: number) =>
    update(stream, state, flowOf<Chunk>(stream.caller, chunk, state.queue), index);
  return (source) =>
    withState(stream, (state) =>
      concat(
        updates(source, stream, state, start).pipe(ignoreElements()),
        defer(async () => (await state).view.read() as Promise<Emitted<FlowFrom<Seed>>>),
      ),
    );
}

interface Stream<Seed, Chunk> extends StreamSettings {
  readonly caller: string;
  readonly accumulate: Accumulate<Seed, Chunk>;
  readonly initial: Flow<unknown, number, ElementType>;
}

function streamOf<Seed, Chunk>(
  caller: string,
  accumulate: Accumulate<Seed, Chunk>,
  seed: Seed,
  settings: StreamSettings,
): Stream<Seed, Chunk> {
  if (typeof accumulate !== "function")
    refuse(caller, "a function from the state and a chunk to the next state", accumulate);
  return {
    ...settings,
    caller,
    accumulate,
    initial: flowOf<Stream<Seed, Chunk>["initial"]>(caller, seed, settings.on),
  };
}

/** Gives each subscription a state of its own, for as long as it lasts. */
function withState<Seed, Chunk, T>(
  { initial }: Stream<Seed, Chunk>,
  use: (state: Promise<State>) => Observable<T>,
): Observable<T> {
  return new Observable((subscriber) => {
    const seeded = run(describe(initial), { name: "toView", record: toHiddenView, abandon: (view) => view.dispose() });
    const state = seeded.then(async (view) => {
      const ready = new State(view, await placeFlow(describe(initial).queue, [view]));
      subscriber.add(() => ready.dispose());
      return ready;
    });
    state.catch((error) => subscriber.error(error));
    return use(state).subscribe(subscriber);
  });
}

function updates<Seed, Chunk, Result>(
  source: Observable<Chunk>,
  stream: Stream<Seed, Chunk>,
  state: Promise<State>,
  startWith: (state: State) => Start<Chunk, Result>,
): Observable<Result> {
  return new Observable((subscriber) => {
    const window = new ChunkWindow<Chunk, Result>(subscriber, stream);
    // A failure to make the state is reported by `withState`.
    state.then((ready) => window.open(advising(stream, ready, startWith(ready))), noop);
    feed(source, window, subscriber);
  });
}

function update<Seed, Chunk>(
  { caller, accumulate }: Stream<Seed, Chunk>,
  state: State,
  chunk: FlowFrom<Chunk>,
  index: number,
): Promise<unknown> {
  const next = accumulate(flowOf<Seed>(caller, state.view, state.queue), chunk, index);
  if (!(next instanceof Flow)) refuse(caller, "the function to return a flow of the next state", next);
  requireKnownShape(caller, describe(next).step);
  return state.update(next);
}

/** Gives the whole state after each chunk. The download is recorded at once, so nothing need be lent. */
function downloading<Seed, Chunk>(stream: Stream<Seed, Chunk>, state: State): Start<Chunk, unknown> {
  return async (chunk, index) => {
    const updated = update(stream, state, flowOf<Chunk>(stream.caller, chunk, state.queue), index);
    return (await Promise.all([updated, flowOf<Flow>(stream.caller, state.view, state.queue).toArray()]))[1];
  };
}

/** Gives what `emit` makes of each chunk and the state after it, however long it takes. */
function emitting<Seed, Chunk, Result>(
  stream: Stream<Seed, Chunk>,
  state: State,
  emit: NonNullable<AccelerateScanOptions<Seed, Chunk, Result>["emit"]>,
): Start<Chunk, Emitted<Result>> {
  return async (data, index, dropped) => {
    const loan = new Loan(stream.caller, state.queue);
    try {
      const chunk = loan.chunk(data, emit);
      const updated = update(stream, state, chunk, index);
      const emitted = async () =>
        resultOf(emit(loan.view<Seed>(state.view, state.lend()), chunk, index), state.queue, dropped);
      return (await Promise.all([updated, emitted()]))[1];
    } finally {
      loan.end();
    }
  };
}

/** A plain flow moves to the CPU for doubles, but a state was placed before any chunk came, by its seed alone. */
function advising<Seed, Chunk, Result>(
  { caller, initial }: Stream<Seed, Chunk>,
  { queue: { accelerator } }: State,
  start: Start<Chunk, Result>,
): Start<Chunk, Result> {
  if (accelerator.supportsDoublePrecision || describe(initial).queue?.isAutoSelection === false) return start;
  return (chunk, index, dropped) =>
    start(chunk, index, dropped).catch((cause) => {
      if (!(cause instanceof UnsupportedFeatureError && cause.message.includes("uses f64"))) throw cause;
      throw new UnsupportedFeatureError(
        `${caller}: chunk ${index} needs f64, but the seed put the state on ${accelerator.name}, which does not have it. Make the seed a Float64Array, or pass \`on: (await Accelerator.get("cpu")).defaultView\`.`,
        { cause },
      );
    });
}
