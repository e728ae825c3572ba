// The stateful operators. The state is one view that each chunk's flow reads and then overwrites. Commands run in the
// order they were recorded, so chunks can overlap although each needs the state that the last one left.

import type { AcceleratorView, ArrayView, ElementType } from "@ampflow/core";
import { concat, defer, ignoreElements, noop, Observable, type OperatorFunction } from "rxjs";
import { refuse, requireKnownShape } from "../builder/arguments.ts";
import { Flow } from "../builder/flow.ts";
import { describe } from "../builder/terminals.ts";
import type { AnyFlow, FlowFrom, FlowInput } from "../builder/types.ts";
import { placeFlow } from "../recording/placement.ts";
import {
  type AccelerateOptions,
  type Emitted,
  feed,
  flowOf,
  resultOf,
  type StreamSettings,
  settingsOf,
} from "./accelerate.ts";
import { ChunkWindow } from "./chunk-window.ts";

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
  const { emit = (state: unknown) => state as Result } = options ?? {};
  const stream = streamOf("accelerateScan", accumulate, seed, settings);
  return (source) => withState(stream, (state) => updates(source, stream, state, emit));
}

/** Like RxJS's `reduce`: emits the last state, which is all that is ever downloaded, when the source completes. */
export function accelerateReduce<Chunk extends FlowInput, Seed extends FlowInput>(
  accumulate: Accumulate<Seed, Chunk>,
  seed: Seed,
  options?: AccelerateOptions,
): OperatorFunction<Chunk, Emitted<FlowFrom<Seed>>> {
  const stream = streamOf("accelerateReduce", accumulate, seed, settingsOf("accelerateReduce", options));
  return (source) =>
    withState(stream, (state) =>
      concat(
        updates(source, stream, state, () => undefined).pipe(ignoreElements()),
        defer(async () => (await state).view.read() as Promise<Emitted<FlowFrom<Seed>>>),
      ),
    );
}

interface Stream<Seed, Chunk> extends StreamSettings {
  readonly caller: string;
  readonly accumulate: Accumulate<Seed, Chunk>;
  readonly initial: Flow<unknown, number, ElementType>;
}

interface State {
  readonly view: ArrayView;
  readonly queue: AcceleratorView;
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
    const state = initial.toView().then(async (view) => {
      subscriber.add(() => view.dispose());
      return { view, queue: await placeFlow(describe(initial).queue, [view]) };
    });
    state.catch((error) => subscriber.error(error));
    return use(state).subscribe(subscriber);
  });
}

function updates<Seed, Chunk, Result>(
  source: Observable<Chunk>,
  stream: Stream<Seed, Chunk>,
  state: Promise<State>,
  emit: NonNullable<AccelerateScanOptions<Seed, Chunk, Result>["emit"]>,
): Observable<Emitted<Result>> {
  const { caller, accumulate } = stream;
  const start =
    ({ view, queue }: State) =>
    async (data: Chunk, index: number) => {
      const [current, chunk] = [flowOf<Seed>(caller, view, queue), flowOf<Chunk>(caller, data, queue)];
      const next = accumulate(current, chunk, index);
      if (!(next instanceof Flow)) refuse(caller, "the function to return a flow of the next state", next);
      requireKnownShape(caller, describe(next).step);
      const updated = next.on(queue).into(view);
      const emitted = async () => resultOf(emit(current, chunk, index), queue);
      return (await Promise.all([updated, emitted()]))[1];
    };
  return new Observable((subscriber) => {
    const window = new ChunkWindow<Chunk, Emitted<Result>>(subscriber, stream);
    // A failure to make the state is reported by `withState`.
    state.then((ready) => window.open(start(ready)), noop);
    feed(source, window, subscriber);
  });
}
