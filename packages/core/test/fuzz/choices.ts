// Random programs are written from a list of random numbers. A smaller number is always a simpler
// choice and a list that runs out gives zeros, so shrinking the list shrinks the program.

import fc from "fast-check";

export class Choices {
  readonly #numbers: readonly number[];
  #next = 0;

  constructor(numbers: readonly number[]) {
    this.#numbers = numbers;
  }

  below(count: number): number {
    return (this.#numbers[this.#next++] ?? 0) % count;
  }

  between(low: number, high: number): number {
    return low + this.below(high - low + 1);
  }

  oneIn(count: number): boolean {
    return this.below(count) === count - 1;
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  /** Runs one of the options, which are given with their weights. */
  weighted<T>(...options: readonly (readonly [weight: number, make: () => T])[]): T {
    let rest = this.below(options.reduce((total, [weight]) => total + weight, 0));
    for (const [weight, make] of options) {
      rest -= weight;
      if (rest < 0) return make();
    }
    throw new Error("There is no option to choose.");
  }

  several<T>(low: number, high: number, make: (position: number) => T): T[] {
    return Array.from({ length: this.between(low, high) }, (_, position) => make(position));
  }
}

/** What `write` makes of up to `length` choices. */
export function writtenBy<T>(write: (choices: Choices) => T, length: number): fc.Arbitrary<T> {
  const numbers = fc.noBias(fc.array(fc.nat(9999), { maxLength: length, size: "max" }));
  return numbers.map((list) => write(new Choices(list)));
}

/** Seeded and short, unless `AMPFLOW_FUZZ_RUNS` and `AMPFLOW_FUZZ_SEED` say otherwise. */
export function runs(count: number) {
  return { numRuns: Number(process.env.AMPFLOW_FUZZ_RUNS ?? count), seed: Number(process.env.AMPFLOW_FUZZ_SEED ?? 1) };
}

/** Leaves time to shrink a failure. A long run has no limit. */
export const FUZZ_TIMEOUT = process.env.AMPFLOW_FUZZ_RUNS ? 0 : 600_000;
