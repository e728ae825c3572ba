// Reading an element gives a copy, so `const p = points[i]; p.x = 1` stores nothing. A copy that is
// changed and then never used is almost certainly that mistake.

import type { AnyNode } from "acorn";
import type { KernelCompileError } from "../../errors.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { compileError, type Trace } from "../syntax/diagnostic.ts";

/** What one piece of syntax does to a copy, in all of its unrolled turns and inlined calls. */
interface Change {
  readonly firstAt: number;
  readonly trace: Trace;
  isUsedByNextTurn: boolean;
}

export class ElementCopy {
  readonly view: string;
  readonly #bornAt: number;
  #usedAt = 0;
  /** The last use before the current statement, whose own reads may only serve to change the copy. */
  #usedBefore = 0;
  readonly #changes = new Map<AnyNode, Change>();

  constructor(lowering: Lowering, view: string) {
    this.view = view;
    this.#bornAt = lowering.flow.now().time;
  }

  noteRead(lowering: Lowering): void {
    if (this.#usedAt < lowering.discardedSince) this.#usedBefore = this.#usedAt;
    this.#usedAt = lowering.flow.now().time;
  }

  noteChange(lowering: Lowering): void {
    if (this.#usedAt > lowering.discardedSince) this.#usedAt = this.#usedBefore;
    const { flow, frame } = lowering;
    const change = this.#changes.get(frame.node) ?? {
      firstAt: flow.now().time,
      trace: lowering.trace(),
      isUsedByNextTurn: false,
    };
    change.isUsedByNextTurn ||= flow.loopsBetween(this.#bornAt, this.#usedAt);
    this.#changes.set(frame.node, change);
    lowering.changedCopies.add(this);
  }

  /** The error, if it was changed in vain. */
  get loss(): KernelCompileError | undefined {
    const isLost = ({ firstAt, isUsedByNextTurn }: Change) => this.#usedAt < firstAt && !isUsedByNextTurn;
    const change = [...this.#changes.values()].find(isLost);
    if (!change) return undefined;
    const { view } = this;
    return compileError(
      `This changes a copy of an element of \`${view}\`, and the copy is never used afterwards. ` +
        `Store it back with ${view}.set(index, copy). In a view, but not a texture, ${view}[i].x = value stores too.`,
      change.trace,
    );
  }
}
