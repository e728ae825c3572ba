// An Observable cannot be asked to wait, so this is a side channel. A value travels through synchronous operators
// within one call of `next`; whoever receives it during that call can tell whoever sent it when to send another.

import type { Subscriber } from "rxjs";

let holds: Promise<void>[] | undefined;

/** Emits `value`. Resolves once every consumer that it reached has room for another. */
export async function emitAndWait<T>(subscriber: Subscriber<T>, value: T): Promise<void> {
  const outer = holds;
  const own: Promise<void>[] = [];
  holds = own;
  try {
    subscriber.next(value);
  } finally {
    holds = outer;
  }
  await Promise.all(own);
}

/** Asks the sender of the value being received, if it can wait, not to send more before `room` resolves. */
export function holdSender(room: () => Promise<void>): void {
  holds?.push(room());
}
