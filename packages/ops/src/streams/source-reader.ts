// Reads every kind of source that `pull` takes in one way, and closes it without waiting for a pending read, which on
// a socket may never end.

import { InvalidArgumentError } from "@ampflow/core";
import { noop } from "rxjs";

/** A Node or web stream, an async iterable, or a plain one such as a generator. */
export type PullSource<Item> = AsyncIterable<Item> | Iterable<Item> | ReadableStream<Item>;

export interface SourceReader<Item> extends AsyncIterable<Item> {
  /** Leaving a loop over the items does not close the source; this does. */
  close(): void;
}

/** The streams and iterators that a subscription has taken. A second reader would get only some of their items. */
const taken = new WeakSet<object>();

export function isPullSource(value: unknown): value is PullSource<unknown> {
  if (typeof value !== "object" || value === null) return false;
  return isWebStream(value) || Symbol.asyncIterator in value || Symbol.iterator in value;
}

export function openSource<Item>(source: PullSource<Item>): SourceReader<Item> {
  if (isWebStream(source)) return openWebStream(source);
  if (!isNodeStream(source)) return openIterable(source);
  // Each of a Node stream's iterators is new, but they all drain the one stream.
  const reader = openIterable(take(source));
  return {
    ...reader,
    close() {
      source.destroy();
      reader.close();
    },
  };
}

/** Uses a reader, because not every browser can iterate over a stream, and its iterator waits for a pending read. */
function openWebStream<Item>(stream: ReadableStream<Item>): SourceReader<Item> {
  if (stream.locked && !taken.has(stream)) {
    throw new InvalidArgumentError("pull: the stream is locked to another reader. Release that one, or use tee().");
  }
  const reader = take(stream).getReader();
  return {
    [Symbol.asyncIterator]: () => ({ next: () => reader.read() as Promise<IteratorResult<Item>> }),
    close() {
      reader.cancel().catch(noop);
      reader.releaseLock();
    },
  };
}

function openIterable<Item>(source: AsyncIterable<Item> | Iterable<Item>): SourceReader<Item> {
  const isAsync = Symbol.asyncIterator in source;
  const iterator = take(isAsync ? source[Symbol.asyncIterator]() : source[Symbol.iterator]());
  let hasEnded = false;
  async function next(): Promise<IteratorResult<Item>> {
    let result: IteratorResult<Item> | undefined;
    try {
      result = await iterator.next();
    } finally {
      hasEnded = !result || Boolean(result.done);
    }
    // As in `for await`, a plain iterable may give promises.
    return isAsync || result.done ? result : { value: await result.value };
  }
  return {
    [Symbol.asyncIterator]: () => ({ next }),
    close() {
      // Not at once, because a generator that ends its own subscription is still running.
      Promise.resolve()
        .then<unknown>(() => hasEnded || iterator.return?.())
        .catch(noop);
    },
  };
}

function take<Once extends object>(once: Once): Once {
  if (taken.has(once)) {
    throw new InvalidArgumentError(
      "pull: a stream or a generator can be read only once, and this one was subscribed to before. Put share() after pull() to feed several subscribers, or open a new source for each, as retry() needs, with defer(() => pull(open())).",
    );
  }
  taken.add(once);
  return once;
}

function isWebStream(source: object): source is ReadableStream<unknown> {
  return "getReader" in source && typeof source.getReader === "function";
}

/** `destroy` alone is no sign: a collection that has one is still its owner's to destroy. */
function isNodeStream<Source extends object>(source: Source): source is Source & { destroy(): void } {
  return "pipe" in source && "destroy" in source && typeof source.destroy === "function";
}
