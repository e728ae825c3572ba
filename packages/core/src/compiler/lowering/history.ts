// What happens to objects on each path through a kernel: a graph of where they are made, copied, changed
// and read. `values/stale-copies.ts` searches it once the kernel is lowered.

import type { Trace } from "../syntax/diagnostic.ts";
import type { Compound } from "../values/compound.ts";

/** All at once, each key becomes a copy of its value, or a new object if it has none. */
export interface Birth {
  readonly kind: "birth";
  readonly origins: ReadonlyMap<Compound, Compound | undefined>;
}

export interface Change {
  readonly kind: "change";
  readonly object: Compound;
  readonly key: string;
  readonly trace: Trace;
}

/** A place in the kernel. One that nothing comes `before` is its start, or cannot be reached. */
export interface Point {
  readonly before: Point[];
  readonly event?: Birth | Change;
}

export interface Read {
  readonly object: Compound;
  readonly key: string;
  readonly after: Point;
}

/** What one of several paths gave, and where it ended. */
export interface Arrival<T> {
  readonly result: T;
  readonly end: Point;
}

export class History {
  readonly points: Point[] = [];
  readonly reads: Read[] = [];
  #here: Point = { before: [] };

  noteNew(object: Compound): void {
    this.#advance([this.#here], { kind: "birth", origins: new Map([[object, undefined]]) });
  }

  /** `copy` and the objects inside it now stand for `original` and those inside that. */
  noteCopy(copy: Compound, original: Compound | undefined): void {
    const origins = new Map<Compound, Compound | undefined>();
    const pair = (to: Compound | undefined, from: Compound | undefined) => {
      if (!to) return;
      origins.set(to.home, from?.home);
      for (const [key, field] of to.fields) pair(field.object, from?.fields.get(key)?.object);
    };
    pair(copy, original);
    this.#advance([this.#here], { kind: "birth", origins });
  }

  noteChange(object: Compound, key: string, trace: Trace): void {
    this.#advance([this.#here], { kind: "change", object: object.home, key, trace });
  }

  noteRead(object: Compound, key: string): void {
    this.reads.push({ object: object.home, key, after: this.#here });
  }

  /** Exactly one of the arms runs. */
  fork<T>(arms: readonly (() => T)[]): Arrival<T>[] {
    const start = this.#here;
    return this.#join(arms.map((arm) => this.#follow(start, arm)));
  }

  /** `body` may or may not run. */
  perhaps<T>(body: () => T): T {
    const start = this.#here;
    const result = body();
    this.meet([start]);
    return result;
  }

  /** `body` runs once or more. */
  repeat<T>(body: () => T): T {
    const head = this.#advance([this.#here]);
    const result = body();
    head.before.push(this.#here);
    return result;
  }

  /** Adds to the end of each of the paths that have just met. */
  extend<T>(arrivals: readonly Arrival<T>[], more: (result: T) => void): void {
    this.#join(arrivals.map(({ result, end }) => this.#follow(end, () => more(result))));
  }

  /** Ends this path, to `meet` another later. */
  leave(): Point {
    const end = this.#here;
    this.#advance([]);
    return end;
  }

  meet(ends: readonly Point[]): void {
    if (ends.length > 0) this.#advance([this.#here, ...ends]);
  }

  #follow<T>(start: Point, body: () => T): Arrival<T> {
    this.#here = start;
    return { result: body(), end: this.#here };
  }

  #join<T>(arrivals: Arrival<T>[]): Arrival<T>[] {
    const ends = new Set(arrivals.map(({ end }) => end));
    if (ends.size > 1) this.#advance([...ends]);
    return arrivals;
  }

  #advance(before: Point[], event?: Birth | Change): Point {
    this.#here = event ? { before, event } : { before };
    this.points.push(this.#here);
    return this.#here;
  }
}
