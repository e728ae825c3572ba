import type { Subscriber } from "rxjs";
// The same class as in "rxjs", whose index takes Node five times as long to load.
import { Observable } from "rxjs/internal/Observable";
import type { AmpEvent } from "./events.ts";

export interface Listener {
  readonly subscriber: Subscriber<AmpEvent>;
  /** The views, sources, kernels and programs that it has been told about. */
  readonly known: WeakSet<object>;
}

/** An observable whose listeners can be counted, and told things one by one. */
export class EventStream {
  readonly listeners: Set<Listener> = new Set();
  #isClosed = false;

  readonly observable: Observable<AmpEvent> = new Observable((subscriber) => {
    const listener = { subscriber, known: new WeakSet() };
    if (this.#isClosed) subscriber.complete();
    else this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  });

  close(): void {
    this.#isClosed = true;
    for (const { subscriber } of this.listeners) subscriber.complete();
  }
}

/** Carries the events of every accelerator, present and future. */
export const sharedStream: EventStream = new EventStream();
