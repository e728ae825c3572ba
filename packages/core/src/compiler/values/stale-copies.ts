// An object that is chosen at run time is copied. The copy and the original are then one object to
// JavaScript but two here, so a change to a field of one leaves that field of the other stale.
//
// From each read, this searches back along every path of the history for such a change, and from each change
// for a common origin. A search that finds one refuses the kernel, so no search need repeat part of another.

import { KernelCompileError } from "../../errors.ts";
import type { Change, History, Point, Read } from "../lowering/history.ts";
import { compileError } from "../syntax/diagnostic.ts";
import type { Compound } from "./compound.ts";

const AMBIGUOUS =
  "This object is changed while another variable may hold it too, which depends on how the kernel runs. " +
  "Assign a copy to that variable, such as { ...point }, [...list] or amp.vec3(v). " +
  "An item of a list can be changed in place: list[k].x = value.";

const MOST_STEPS = 4_000_000;

export function refuseStaleCopies(history: History): void {
  const families = familiesIn(history);
  const search = new Search(families);
  for (const point of history.points) {
    if (point.event?.kind !== "change") continue;
    const family = families.get(point.event.object);
    family?.changedKeys.add(point.event.key);
    if (family?.hasFrozen) search.refuseIfFrozen(point, point.event);
  }
  for (const read of history.reads) {
    if (families.get(read.object)?.changedKeys.has(read.key)) search.refuseIfStale(read);
  }
}

/** Objects that copying connects. Most belong to none, or to one that never changes, and need no search. */
interface Family {
  readonly members: Compound[];
  readonly changedKeys: Set<string>;
  hasFrozen: boolean;
}

function familiesIn(history: History): Map<Compound, Family> {
  const families = new Map<Compound, Family>();
  const familyOf = (object: Compound): Family =>
    families.get(object) ?? { members: [object], changedKeys: new Set(), hasFrozen: object.frozen !== undefined };
  const unite = (a: Family, b: Family) => {
    const [small, large] = a.members.length < b.members.length ? [a, b] : [b, a];
    for (const member of small.members) {
      large.members.push(member);
      families.set(member, large);
    }
    families.set(large.members[0]!, large);
    large.hasFrozen ||= small.hasFrozen;
  };
  for (const { event } of history.points) {
    for (const [copy, original] of event?.kind === "birth" ? event.origins : []) {
      if (original && original !== copy && familyOf(copy) !== familyOf(original)) {
        unite(familyOf(copy), familyOf(original));
      }
    }
  }
  return families;
}

/** Says whether to go on past a point, given the objects that the ones being traced were copied from by then. */
type Visitor = (point: Point, objects: readonly Compound[]) => boolean;

class Search {
  readonly #families: ReadonlyMap<Compound, Family>;
  readonly #numbers: ReadonlyMap<Compound, number>;
  readonly #asked = new Map<Point, Set<string>>();
  #steps = 0;

  constructor(families: ReadonlyMap<Compound, Family>) {
    this.#families = families;
    this.#numbers = new Map([...families.keys()].map((object, number) => [object, number]));
  }

  refuseIfFrozen(start: Point, { object, trace }: Change): void {
    this.#traceBack("frozen", start, [object], (_, [origin]) => {
      if (origin!.frozen) throw compileError(origin!.frozen, trace);
      return true;
    });
  }

  refuseIfStale({ object, key, after }: Read): void {
    const family = this.#families.get(object);
    this.#traceBack(`stale ${key}`, after, [object], (point, [origin]) => {
      const { event } = point;
      if (event?.kind !== "change" || event.key !== key) return true;
      if (event.object === origin) return false;
      if (this.#families.get(event.object) === family) this.#refuseIfSame(point, event, origin!);
      return true;
    });
  }

  #refuseIfSame(start: Point, { object, trace }: Change, other: Compound): void {
    this.#traceBack("same", start, [object, other], (_, [a, b]) => {
      if (a === b) throw compileError(AMBIGUOUS, trace);
      return true;
    });
  }

  /** Follows some objects back along every path, until one of them is new. */
  #traceBack(question: string, start: Point, traced: readonly Compound[], visit: Visitor): void {
    const pending = [{ point: start, later: traced }];
    for (let next = pending.pop(); next; next = pending.pop()) {
      this.#step();
      const { point, later } = next;
      const objects = originsAt(point, later);
      if (!objects || this.#wasAsked(question, point, objects) || !visit(point, objects)) continue;
      for (const earlier of point.before) pending.push({ point: earlier, later: objects });
    }
  }

  // Births are too many to be worth remembering, and every loop passes a point that is not one.
  #wasAsked(question: string, point: Point, objects: readonly Compound[]): boolean {
    if (point.event?.kind === "birth") return false;
    const asked = this.#asked.get(point) ?? new Set();
    this.#asked.set(point, asked);
    const { size } = asked;
    return asked.add(`${question} ${objects.map((object) => this.#numbers.get(object))}`).size === size;
  }

  #step(): void {
    if (++this.#steps <= MOST_STEPS) return;
    throw new KernelCompileError(
      "This kernel is too large: it changes too many objects that are chosen at run time. Keep them in amp.localArray.",
    );
  }
}

/** What stood for the objects just before a point, unless one of them is made there. */
function originsAt({ event }: Point, objects: readonly Compound[]): readonly Compound[] | undefined {
  if (event?.kind !== "birth" || !objects.some((object) => event.origins.has(object))) return objects;
  const origins = objects.map((object) => (event.origins.has(object) ? event.origins.get(object) : object));
  return origins.every((origin) => origin !== undefined) ? origins : undefined;
}
