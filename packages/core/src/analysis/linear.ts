// Integers as the analysis sees them: a constant plus multiples of unknowns, with no wrapping.

import type { Range } from "./range.ts";

export interface Unknown {
  readonly id: number;
  /**
   * A `coordinate` takes every value of its range over the threads, and `everyTrip` over the rounds of a
   * finished loop, each whatever the others are. A `trip` is the round that a loop is in. Of an `opaque`
   * value only the range is known.
   */
  readonly kind: "coordinate" | "everyTrip" | "trip" | "opaque";
  readonly range: Range;
  /** For a `u32`, the `i32` that has the same bits. */
  readonly asSigned?: Linear;
}

export interface Term {
  readonly unknown: Unknown;
  readonly factor: number;
}

export interface Linear {
  readonly constant: number;
  /** In order of id, and no factor is zero. */
  readonly terms: readonly Term[];
}

export function exactly(constant: number): Linear {
  return { constant, terms: [] };
}

export function linearIn(unknown: Unknown): Linear {
  const { low, high } = unknown.range;
  return low === high ? exactly(low) : { constant: 0, terms: [{ unknown, factor: 1 }] };
}

export function isConstant({ terms }: Linear): boolean {
  return terms.length === 0;
}

/** `a + factor * b`. */
export function sum(a: Linear, b: Linear, factor = 1): Linear {
  const constant = a.constant + factor * b.constant;
  if (factor === 0 || isConstant(b)) return { constant, terms: a.terms };
  const terms = a.terms.filter(({ unknown }) => factorOf(b, unknown) === 0);
  for (const term of b.terms) {
    const total = factorOf(a, term.unknown) + factor * term.factor;
    if (total !== 0) terms.push({ unknown: term.unknown, factor: total });
  }
  return { constant, terms: terms.sort((p, q) => p.unknown.id - q.unknown.id) };
}

export function scaled(value: Linear, factor: number): Linear {
  return sum(exactly(0), value, factor);
}

export function shifted({ constant, terms }: Linear, amount: number): Linear {
  return { constant: constant + amount, terms };
}

export function factorOf({ terms }: Linear, unknown: Unknown): number {
  for (const term of terms) if (term.unknown === unknown) return term.factor;
  return 0;
}

export function sameTerms(a: Linear, b: Linear): boolean {
  return a.terms.length === b.terms.length && a.terms.every(({ unknown, factor }) => factorOf(b, unknown) === factor);
}

/** Equal for two values exactly when they differ by a constant. */
export function keyOfTerms({ terms }: Linear): string {
  return terms.map(({ unknown, factor }) => `${factor}x${unknown.id}`).join("+");
}
