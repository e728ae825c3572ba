// Reading an element gives a copy, so `const p = points[i]; p.x = 1` stores nothing. A copy that is
// changed and then never used is almost certainly that mistake.

import type { KernelCompileError } from "../../errors.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { compileError, type Trace } from "../syntax/diagnostic.ts";

export class ElementCopy {
  readonly #view: string;
  readonly #bornAt: number;
  #usedAt = 0;
  /** The last use before the current statement, whose own reads may only serve to change the copy. */
  #usedBefore = 0;
  #firstChange: { readonly time: number; readonly trace: Trace } | undefined;
  #isUsedByNextTurn = false;

  constructor(lowering: Lowering, view: string) {
    this.#view = view;
    this.#bornAt = lowering.flow.now().time;
  }

  noteRead(lowering: Lowering): void {
    if (this.#usedAt < lowering.discardedSince) this.#usedBefore = this.#usedAt;
    this.#usedAt = lowering.flow.now().time;
  }

  noteChange(lowering: Lowering): void {
    if (this.#usedAt > lowering.discardedSince) this.#usedAt = this.#usedBefore;
    this.#isUsedByNextTurn ||= lowering.flow.loopsBetween(this.#bornAt, this.#usedAt);
    this.#firstChange ??= { time: lowering.flow.now().time, trace: lowering.trace() };
    lowering.changedCopies.add(this);
  }

  /** The error, if it was changed in vain. */
  get loss(): KernelCompileError | undefined {
    const change = this.#firstChange;
    if (!change || this.#usedAt > change.time || this.#isUsedByNextTurn) return undefined;
    const view = this.#view;
    return compileError(
      `This changes a copy of an element of \`${view}\`, and the copy is never used. ` +
        `Store it back with ${view}.set(index, copy). In a view, but not a texture, ${view}[i].x = value stores too.`,
      change.trace,
    );
  }
}
