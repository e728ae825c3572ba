import { Command } from "../graph/command.ts";
import type { Completion } from "../graph/completion.ts";
import { Delivery } from "../planner/host-memory.ts";

/**
 * The end of a command. Awaiting it, or subscribing to it with RxJS's `from`, submits the work that it needs.
 * Ignoring it is normal, and never causes an unhandled rejection.
 * @example await queue.parallelForEach(a.extent, { a }, ([i], { a }) => { a[i] = i; });
 */
export class CompletionFuture implements PromiseLike<void> {
  #parts: readonly Completion[];
  #promise: Promise<void> | undefined;

  /** @internal */
  constructor(parts: readonly Completion[]) {
    this.#parts = parts;
  }

  /** Whether the command has ended, well or not. Looking submits nothing: call `flush()` before polling. */
  get isReady(): boolean {
    return this.#parts.every(({ isDone }) => isDone);
  }

  /** Submits the work, and calls back when it ends, as a promise does. */
  // biome-ignore lint/suspicious/noThenProperty: it is meant to be awaited
  then<Fulfilled = void, Rejected = never>(
    // biome-ignore lint/suspicious/noConfusingVoidType: the signature of PromiseLike<void>
    onFulfilled?: ((value: void) => Fulfilled | PromiseLike<Fulfilled>) | null,
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Fulfilled | Rejected> {
    this.#promise ??= this.#start();
    return this.#promise.then(onFulfilled, onRejected);
  }

  /** Submits the work, and calls back if it fails. */
  catch<Rejected = never>(
    onRejected?: ((reason: unknown) => Rejected | PromiseLike<Rejected>) | null,
  ): Promise<Rejected | undefined> {
    return this.then(() => undefined, onRejected);
  }

  /** Submits the work, and calls back when it ends either way. */
  finally(onFinally?: (() => void) | null): Promise<void> {
    return this.then().finally(onFinally);
  }

  async #start(): Promise<void> {
    const parts = this.#parts;
    for (const part of parts) {
      const command = part instanceof Delivery ? part.download : part;
      if (command instanceof Command) command.queue.flushFor(command);
    }
    for (const part of parts) if (!part.isDone) await new Promise<void>((resolve) => part.whenDone(resolve));
    // A future that the user keeps must not keep the command's data.
    this.#parts = [];
    for (const { error } of parts) if (error) throw error;
  }
}
