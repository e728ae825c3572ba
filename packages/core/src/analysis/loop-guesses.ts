// Bounds on the integer variables that a loop assigns, found by guessing and checking.
//
// The first guess is that a variable never leaves the range that it starts in. An end of that range
// which a round can break is given up, or moved to zero, and the kernel is traced again. This finds
// that `j += stride` never goes below its start, and that `stride >>= 1` never goes above its own.

import type { Statement, Variable } from "../ir/nodes.ts";
import { ANY } from "./operator-ranges.ts";
import { hull, includes, type Range } from "./range.ts";

const MAX_ATTEMPTS = 4;

export class LoopGuesses {
  /** What each variable of each loop has been found to reach, beyond where it starts. */
  readonly #reached = new Map<Statement, Map<Variable, Range>>();
  #attempts = 1;
  #isRefuted = false;

  guess(loop: Statement, variable: Variable, start: Range): Range {
    return this.#attempts > MAX_ATTEMPTS ? ANY : hull(start, this.#reached.get(loop)?.get(variable) ?? start);
  }

  /** `end` is the variable's range after a round that began within `guessed`. */
  check(loop: Statement, variable: Variable, guessed: Range, end: Range): void {
    if (includes(guessed, end) || this.#attempts > MAX_ATTEMPTS) return;
    const low = end.low >= guessed.low ? guessed.low : end.low >= 0 ? 0 : -Infinity;
    const high = end.high <= guessed.high ? guessed.high : Infinity;
    this.#reached.set(loop, (this.#reached.get(loop) ?? new Map()).set(variable, { low, high }));
    this.#isRefuted = true;
  }

  /** Whether the trace just made rested on a wrong guess. If so, the next one gets better guesses. */
  mustRetry(): boolean {
    const isRefuted = this.#isRefuted;
    this.#isRefuted = false;
    this.#attempts++;
    return isRefuted;
  }
}
