// The stores that a thread has certainly made on its way to a statement.
//
// Each is a claim with a proviso: "if these indices fall inside this box, that scalar was stored".
// Where paths meet, a claim survives a path that did not make it if, on that path, the indices
// cannot fall inside the box. That is how `if (i < n) out[i] = x` comes to overwrite `n` cells.

import type { View } from "../ir/nodes.ts";
import type { TextureBinding } from "../ir/texture-nodes.ts";
import { ALWAYS, between, both, type Knowledge } from "./knowledge.ts";
import { exactly, factorOf, keyOfTerms, type Linear, linearIn, sum, type Unknown } from "./linear.ts";
import { hull, overlap, type Range } from "./range.ts";

export type Target = View | TextureBinding;

/** One scalar of one element, for each thread. */
export interface Cell {
  readonly target: Target;
  readonly indices: readonly Linear[];
  /** Where the scalar starts inside the element. */
  readonly byteOffset: Linear;
  readonly byteLength: number;
}

export interface Claim {
  readonly cell: Cell;
  readonly within: readonly Range[];
  /** It speaks only of the threads with these coordinates, none of which moves the cell: `if (local === 0)`. */
  readonly by: ReadonlyMap<Unknown, number>;
}

export interface Path {
  readonly known: Knowledge;
  readonly claims: Claims;
}

const MAX_CLAIMS = 256;
const ANY_THREAD: Claim["by"] = new Map();

/** Equal for two cells of one target when they are the same cell. */
export function keyOfCell({ indices, byteOffset, byteLength }: Cell): string {
  return `${[...indices, byteOffset].map((value) => `${keyOfTerms(value)}+${value.constant}`)}:${byteLength}`;
}

export function unknownsOf({ indices, byteOffset }: Cell): Unknown[] {
  const unknowns: Unknown[] = [];
  for (const { terms } of [...indices, byteOffset]) for (const { unknown } of terms) unknowns.push(unknown);
  return unknowns;
}

/** An immutable set of claims. */
export class Claims {
  readonly #claims: ReadonlyMap<string, Claim>;
  readonly #targets: readonly Target[];

  constructor(targets: readonly Target[], claims: ReadonlyMap<string, Claim> = new Map()) {
    this.#targets = targets;
    this.#claims = claims;
  }

  /** What still holds where the paths meet. */
  static common(paths: readonly Path[]): Claims {
    const first = paths[0]!.claims;
    if (paths.every(({ claims }) => claims === first)) return first;
    const common = new Map<string, Claim>();
    for (const key of new Set(paths.flatMap(({ claims }) => [...claims.#claims.keys()]))) {
      const makers = paths.filter(({ claims }) => claims.#claims.has(key));
      const others = paths.filter(({ claims }) => !claims.#claims.has(key));
      const made = makers.map(({ claims }) => claims.#claims.get(key)!);
      const claim = made.reduce(weakest, made[0]);
      const survivor = claim && surviving(claim, makers, others);
      if (survivor) common.set(key, survivor);
    }
    return new Claims(first.#targets, common);
  }

  on(target: Target): Claim[] {
    return [...this.#claims.values()].filter((claim) => claim.cell.target === target);
  }

  /** The block within which every thread has itself stored its `cell`. */
  blockStoredAt(cell: Cell): readonly Range[] | undefined {
    const claim = this.#claims.size === 0 ? undefined : this.#claims.get(this.#keyOf(cell));
    return claim?.by.size === 0 ? claim.within : undefined;
  }

  /** After a store that happens on the path `stored`, and is dropped on the path `dropped`. */
  afterStore(cell: Cell, within: readonly Range[], stored: Knowledge, dropped: Knowledge | undefined): Claims {
    if (this.#claims.size >= MAX_CLAIMS || unknownsOf(cell).some(({ kind }) => kind === "opaque")) return this;
    const survivor = surviving(
      { cell, within, by: ANY_THREAD },
      [{ known: stored }],
      dropped ? [{ known: dropped }] : [],
    );
    return survivor ? new Claims(this.#targets, new Map(this.#claims).set(this.#keyOf(cell), survivor)) : this;
  }

  /** After a loop has run all its rounds, what held for the round `trip` holds for `everyTrip`. */
  afterLoop(trip: Unknown, everyTrip: Linear): Claims {
    const swap = sum(everyTrip, linearIn(trip), -1);
    const replace = (value: Linear) => sum(value, swap, factorOf(value, trip));
    const claims = [...this.#claims.values()].map(({ cell, within, by }) => ({
      cell: { ...cell, indices: cell.indices.map(replace), byteOffset: replace(cell.byteOffset) },
      within,
      by,
    }));
    return new Claims(this.#targets, new Map(claims.map((claim) => [this.#keyOf(claim.cell), claim])));
  }

  #keyOf(cell: Cell): string {
    return `${this.#targets.indexOf(cell.target)} ${keyOfCell(cell)}`;
  }
}

/** What follows from either claim about one cell. */
function weakest(a: Claim | undefined, b: Claim): Claim | undefined {
  if (!a || a === b) return a;
  if ([...b.by].some(([unknown, value]) => (a.by.get(unknown) ?? value) !== value)) return undefined;
  return {
    ...a,
    within: a.within.map((range, axis) => overlap(range, b.within[axis]!)),
    by: new Map([...a.by, ...b.by]),
  };
}

type Known = Pick<Path, "known">;

/** The claim, cut down if need be to the cells and the threads of its makers, if it says nothing on the other paths. */
function surviving(claim: Claim, makers: readonly Known[], others: readonly Known[]): Claim | undefined {
  if (isEmptyOn(others, claim)) return claim;
  const reach = claim.cell.indices.map((index) => makers.map(({ known }) => known.rangeOf(index)).reduce(hull));
  const moving = unknownsOf(claim.cell);
  const fixed = new Map(makers[0]!.known.fixedCoordinates().filter(([unknown]) => !moving.includes(unknown)));
  return [claim.by, fixed]
    .map((by) => weakest(claim, { ...claim, within: reach, by }))
    .find((narrower) => narrower && isEmptyOn(others, narrower));
}

function isEmptyOn(paths: readonly Known[], { cell: { indices }, within, by }: Claim): boolean {
  if (paths.length === 0) return true;
  const isIn = (value: Linear, low: number, high: number) => between(exactly(low), value, exactly(high + 1));
  const applies = [
    ...within.map(({ low, high }, axis) => isIn(indices[axis]!, low, high)),
    ...[...by].map(([unknown, value]) => isIn(linearIn(unknown), value, value)),
  ].reduce(both, ALWAYS);
  return paths.every(({ known }) => known.rulesOut(applies));
}
