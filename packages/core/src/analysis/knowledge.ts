// What the conditions on the way to a statement say about the unknowns.
//
// Each comparison becomes a bound on a sum of unknowns, which narrows any value that contains a multiple
// of that sum. Forgetting is always sound, so the lists are kept short.

import { exactly, factorOf, isConstant, type Linear, sameTerms, shifted, sum, type Unknown } from "./linear.ts";
import { overlap, plusMultiple, type Range } from "./range.ts";

export type Condition =
  | { readonly kind: "opaque"; readonly size: number }
  | { readonly kind: "less"; readonly size: number; readonly left: Linear; readonly right: Linear }
  | { readonly kind: "not"; readonly size: number; readonly operand: Condition }
  | { readonly kind: "both"; readonly size: number; readonly first: Condition; readonly second: Condition };

const MAX_CONDITION_SIZE = 64;
const MAX_BOUNDS = 24;
const MAX_CHOICES = 6;

export const OPAQUE: Condition = { kind: "opaque", size: 1 };
export const ALWAYS: Condition = less(exactly(0), exactly(1));

export function less(left: Linear, right: Linear): Condition {
  return { kind: "less", size: 1, left, right };
}

export function not(operand: Condition): Condition {
  return operand.kind === "not" ? operand.operand : { kind: "not", size: operand.size, operand };
}

export function both(first: Condition, second: Condition): Condition {
  const size = first.size + second.size;
  return size > MAX_CONDITION_SIZE ? OPAQUE : { kind: "both", size, first, second };
}

export function either(first: Condition, second: Condition): Condition {
  return not(both(not(first), not(second)));
}

/** `from <= value < to`. */
export function between(from: Linear, value: Linear, to: Linear): Condition {
  return both(not(less(value, from)), less(value, to));
}

/** The factors of `total` have no common divisor, and the first is positive. */
interface Bound {
  readonly total: Linear;
  readonly range: Range;
}

export class Knowledge {
  readonly #bounds: readonly Bound[];
  /** Conditions that hold, though it is not known by which of their alternatives. */
  readonly #choices: readonly Condition[];

  constructor(bounds: readonly Bound[], choices: readonly Condition[]) {
    this.#bounds = bounds;
    this.#choices = choices;
  }

  rangeOf(value: Linear): Range {
    let range: Range = { low: value.constant, high: value.constant };
    for (const { unknown, factor } of value.terms) range = plusMultiple(range, factor, this.#rangeOfUnknown(unknown));
    return value.terms.length < 2 ? range : this.#narrow(range, value);
  }

  /** What is known once `condition` is found to be `truth`, or nothing if it cannot be. */
  given(condition: Condition, truth = true): Knowledge | undefined {
    switch (condition.kind) {
      case "opaque":
        return this;
      case "not":
        return this.given(condition.operand, !truth);
      case "less": {
        const { left, right } = condition;
        return truth ? this.#givenOrder(shifted(left, 1), right) : this.#givenOrder(right, left);
      }
      case "both": {
        const first = this.given(condition.first, truth);
        if (truth) return first?.given(condition.second);
        const second = this.given(condition.second, false);
        if (!first || !second) return first ?? second;
        return new Knowledge(this.#bounds, [not(condition), ...this.#choices].slice(0, MAX_CHOICES));
      }
    }
  }

  /** Whether `condition` cannot hold. It tries harder than `given`. */
  rulesOut(condition: Condition): boolean {
    const known = this.given(condition);
    return !known || known.#choices.some((choice) => !known.given(choice));
  }

  /** The coordinates that can have only one value here. */
  fixedCoordinates(): [Unknown, number][] {
    return this.#bounds.flatMap(({ total: { terms }, range }) => {
      const { unknown } = terms[0]!;
      return terms.length === 1 && unknown.kind === "coordinate" && range.low === range.high
        ? [[unknown, range.low]]
        : [];
    });
  }

  #rangeOfUnknown(unknown: Unknown): Range {
    for (const { total, range } of this.#bounds) {
      if (total.terms.length === 1 && total.terms[0]!.unknown === unknown) return range;
    }
    return unknown.range;
  }

  #narrow(range: Range, value: Linear): Range {
    let narrowed = range;
    let isFirst = true;
    for (const bound of this.#bounds) {
      const multiple = bound.total.terms.length < 2 ? 0 : multipleIn(value, bound.total);
      if (multiple === 0) continue;
      // Only one remainder is narrowed in its turn, which keeps this linear.
      const rest = (isFirst ? this : NOTHING_KNOWN).rangeOf(sum(value, bound.total, -multiple));
      narrowed = overlap(narrowed, plusMultiple(rest, multiple, bound.range));
      isFirst = false;
    }
    return narrowed;
  }

  /** Given `small <= large`, which also bounds each by the far end of the other. */
  #givenOrder(small: Linear, large: Linear): Knowledge | undefined {
    const known = this.#givenNotNegative(sum(large, small, -1));
    if (!known || known === this || isConstant(small) || isConstant(large)) return known;
    const below = known.#givenNotNegative(sum(exactly(this.rangeOf(large).high), small, -1));
    return below ? below.#givenNotNegative(shifted(large, -this.rangeOf(small).low)) : undefined;
  }

  #givenNotNegative(value: Linear): Knowledge | undefined {
    const { low, high } = this.rangeOf(value);
    if (high < 0) return undefined;
    if (low >= 0) return this;

    const { constant, terms } = value;
    const scale = Math.sign(terms[0]!.factor) * terms.reduce((divisor, { factor }) => gcd(divisor, factor), 0);
    const total = { constant: 0, terms: terms.map(({ unknown, factor }) => ({ unknown, factor: factor / scale })) };
    const [least, most] = scale > 0 ? [0, high] : [high, 0];
    const range = { low: Math.ceil((least - constant) / scale), high: Math.floor((most - constant) / scale) };
    const others = this.#bounds.filter((bound) => !sameTerms(bound.total, total));
    return new Knowledge([{ total, range }, ...others].slice(0, MAX_BOUNDS), this.#choices);
  }
}

export const NOTHING_KNOWN: Knowledge = new Knowledge([], []);

/** How many times `value` contains all of `total`, or 0. */
function multipleIn(value: Linear, total: Linear): number {
  const [first] = total.terms;
  const multiple = factorOf(value, first!.unknown) / first!.factor;
  const isExact = total.terms.every(({ unknown, factor }) => factorOf(value, unknown) === multiple * factor);
  return isExact && Number.isInteger(multiple) ? multiple : 0;
}

function gcd(a: number, b: number): number {
  return b === 0 ? Math.abs(a) : gcd(b, a % b);
}
