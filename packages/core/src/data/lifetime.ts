// The end of a source: by disposal, or once the garbage collector finds that no view of it is left.

import { InvalidArgumentError } from "../errors.ts";
import type { ReleaseEvent } from "../events/events.ts";
import { Completion } from "../graph/completion.ts";
import { remoteParts } from "../planner/coherence.ts";
import { synchronize } from "../planner/plan-synchronize.ts";
import { CompletionFuture } from "../runtime/completion-future.ts";
import type { Source } from "./source.ts";

const WORTH_A_FLUSH = 2 ** 20;

// A forgotten source is not written back: the user's array must not change at a moment that nobody chose.
const forgotten = new FinalizationRegistry<Source>((source) => {
  const holders = source.replicas.filter(({ block, unsubmitted }) => block && unsubmitted > 0);
  release(source, "collected");
  // Its commands may be on a view that was forgotten too, and that nobody will ever flush.
  if (source.byteLength >= WORTH_A_FLUSH) for (const { device } of holders) device.flushAll("memory");
});

/** Frees the source once `owner` is collected. Everything through which users reach the source must hold `owner`. */
export function releaseWhenCollected(owner: object, source: Source): void {
  forgotten.register(owner, source, source);
}

/** Writes changes back to the user's memory, and frees the rest. Commands already recorded are unaffected. */
export function disposeSource(source: Source): CompletionFuture {
  if (source.disposal) return source.disposal;
  const future = new CompletionFuture(writeBack(source));
  source.disposal = future;
  forgotten.unregister(source);
  release(source, "disposed");
  // Nobody awaits the end of a `using` block, yet its write-back must happen.
  if (!future.isReady) queueMicrotask(() => future.catch(() => {}));
  return future;
}

function writeBack(source: Source): Completion[] {
  const whole = { source, region: source.whole };
  if (source.isDetached) {
    if (remoteParts(whole).length === 0) return [];
    const message = `dispose: the buffer behind ${source} was detached or shrunk, so its changes could not be written back.`;
    return [Completion.failed(new InvalidArgumentError(message))];
  }
  const isUsersMemory = source.description.wrapped || source.description.borrowed;
  return isUsersMemory ? synchronize(whole, "write-back") : [];
}

function release(source: Source, how: ReleaseEvent["how"]): void {
  source.isDisposed = true;
  for (const replica of [...source.replicas]) {
    replica.device.reporter.released(source, how);
    replica.device.memory.retire(replica);
  }
  source.releaseHostMemory();
}
