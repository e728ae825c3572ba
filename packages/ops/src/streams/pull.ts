import { type HostArray, InvalidArgumentError, type ScalarType } from "@ampflow/core";
import { bytesOf, checkValue, hostArrayClass } from "@ampflow/core/internal";
import { Observable, type Subscriber } from "rxjs";
import { ANYTHING, MAX_ELEMENTS, optionsOf, refuse, SCALAR_TYPE, wholeNumber } from "../builder/arguments.ts";
import { emitAndWait } from "./back-pressure.ts";
import { isTurnDue, nextTurn } from "./event-loop.ts";
import { isPullSource, openSource, type PullSource } from "./source-reader.ts";

/** How `pull` turns a stream of bytes into chunks of numbers. */
export interface PullOptions<T extends ScalarType> {
  /** The type of the numbers, which are little-endian. */
  readonly type: T;
  /** How many numbers each chunk has, except the last. Unless given, as many as each read completes. */
  readonly chunkLength?: number;
}

/**
 * An Observable that reads `source` only as fast as the `accelerate` operators after it take chunks, so that data
 * larger than memory streams through. Unsubscribing closes the source. A stream or a generator can be subscribed to
 * only once.
 * @example pull(createReadStream("samples.f32"), { type: f32 }).pipe(accelerate((chunk) => chunk.max()))
 */
export function pull<Item>(source: PullSource<Item>): Observable<Item>;
export function pull<T extends ScalarType>(
  source: PullSource<ArrayBufferView>,
  options: PullOptions<T>,
): Observable<HostArray<T>>;
export function pull(source: PullSource<unknown>, options?: unknown): Observable<unknown> {
  if (!isPullSource(source)) refuse("pull", "an iterable, an async iterable or a stream", source);
  const framing = options === undefined ? undefined : framingOf(options);
  return new Observable((subscriber) => {
    pump(source, framing, subscriber).catch(async (error) => {
      // An endless retry() of a source that fails at once must not freeze the program.
      if (isTurnDue()) await nextTurn();
      subscriber.error(error);
    });
  });
}

async function pump(
  source: PullSource<unknown>,
  framing: PullOptions<ScalarType> | undefined,
  subscriber: Subscriber<unknown>,
): Promise<void> {
  const reader = openSource(source);
  subscriber.add(() => reader.close());
  for await (const item of framing ? framed(reader, framing) : reader) {
    await emitAndWait(subscriber, item);
    if (isTurnDue()) await nextTurn();
    if (subscriber.closed) return;
  }
  subscriber.complete();
}

function framingOf(options: unknown): PullOptions<ScalarType> {
  const rules = { type: ANYTHING, chunkLength: wholeNumber(1, MAX_ELEMENTS) };
  checkValue("pull", "type", optionsOf<PullOptions<ScalarType>>("pull", options, rules).type, SCALAR_TYPE);
  return { ...(options as PullOptions<ScalarType>) };
}

/** Reads end anywhere, even inside a number, and need not be aligned, so their bytes are copied into fresh arrays. */
async function* framed(reads: AsyncIterable<unknown>, { type, chunkLength }: PullOptions<ScalarType>) {
  const numbersIn = (bytes: Uint8Array, length: number) =>
    new (hostArrayClass(type))(bytes.buffer, 0, length / type.byteLength);
  let frame = new Uint8Array(0);
  let filled = 0;
  for await (const read of reads) {
    if (!ArrayBuffer.isView(read)) refuse("pull", "a source of bytes, opened without an encoding", read);
    for (let rest = bytesOf(read); rest.length > 0; ) {
      const length = chunkLength ?? Math.max(Math.floor((filled + rest.length) / type.byteLength), 1);
      if (frame.length !== length * type.byteLength) {
        const started = frame.subarray(0, filled);
        frame = new Uint8Array(length * type.byteLength);
        frame.set(started);
      }
      const part = rest.subarray(0, frame.length - filled);
      frame.set(part, filled);
      filled += part.length;
      rest = rest.subarray(part.length);
      if (filled < frame.length) continue;
      yield numbersIn(frame, filled);
      [frame, filled] = [new Uint8Array(0), 0];
    }
  }
  const stray = filled % type.byteLength;
  if (filled > stray) yield numbersIn(frame, filled - stray);
  if (stray > 0) {
    throw new InvalidArgumentError(
      `pull: the source ends with ${stray} of the ${type.byteLength} bytes of one ${type.name}. It is cut short, or holds another type.`,
    );
  }
}
