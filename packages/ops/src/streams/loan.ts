// A callback may call terminals until its result settles, and by then the source may have filled its buffer again. So
// the callback is lent a copy of its chunk.

import { type AcceleratorView, arrayView, InvalidArgumentError, type TypedArray } from "@ampflow/core";
import { copyOf, isArriving } from "@ampflow/core/internal";
import { Flow } from "../builder/flow.ts";
import { describe } from "../builder/terminals.ts";
import type { FlowFrom } from "../builder/types.ts";
import { isView } from "../recording/captures.ts";
import { type AnyView, elementsOf } from "../recording/elements.ts";
import { isSpoilt, keep } from "../recording/kept-arrays.ts";
import { peekPlacement } from "../recording/placement.ts";
import type { Description } from "../recording/run.ts";
import { sharedCopy } from "../recording/shared-uploads.ts";
import { Snapshots } from "../recording/snapshots.ts";
import type { Step } from "../recording/step.ts";

/** The flows that one call of a callback is given, and the memory behind them. */
export class Loan {
  readonly #caller: string;
  readonly #queue: AcceleratorView | undefined;
  readonly #owned: { dispose(): void }[] = [];
  #isOver = false;

  constructor(caller: string, queue: AcceleratorView | undefined) {
    this.#caller = caller;
    this.#queue = queue;
  }

  /** The flow of a chunk as it is now, for `borrower` to read. */
  chunk<Chunk>(chunk: Chunk, borrower: object): FlowFrom<Chunk> {
    const { step, queue } = describe(chunk, this.#caller);
    if (!(chunk instanceof Flow || isView(chunk))) return this.#lend({ step: this.#uploaded(step), queue });
    // These need no upload, so their copy is a cost that a callback which only returns a terminal's promise must not pay.
    return this.#lend({ step: isAsync(borrower) ? this.#own(new Snapshots()).ofSteps(step) : step, queue });
  }

  /** The flow of a view that nothing changes until `giveBack` is called. */
  view<Input>(view: AnyView, giveBack: () => void): FlowFrom<Input> {
    this.#own({ dispose: giveBack });
    return this.#lend(describe(view, this.#caller));
  }

  end(): void {
    this.#isOver = true;
    for (const each of this.#owned.splice(0)) each.dispose();
  }

  /** Makes now, for every terminal, the one copy of host numbers that each would make, so it costs nothing more. */
  #uploaded(step: Step): Step {
    const data = step.take!() as TypedArray;
    if (data.length === 0 || isArriving(data) || isSpoilt(data)) {
      // No view can stand for these, so each terminal uploads them, or meets their failure.
      const kept = keep(data);
      return { ...step, take: () => kept };
    }
    const { view, copy } = this.#copyFor(peekPlacement(this.#queue, [data]), data);
    return {
      ...step,
      // Host numbers, unlike the view, leave the flow free to run where its other inputs are.
      take: copy,
      // A terminal that had to wait for its accelerator has a snapshot of its own, and may outlive the loan.
      record: (recording, inputs, taken) =>
        this.#isOver ? step.record(recording, inputs, taken) : elementsOf(view, step.shape),
    };
  }

  #copyFor(queue: AcceleratorView | undefined, data: TypedArray): { view: AnyView; copy(): TypedArray } {
    const array = queue && sharedCopy(queue, data);
    if (array) return { view: arrayView(this.#own(array)), copy: () => array.data as TypedArray };
    const copy = copyOf(data);
    return { view: this.#own(arrayView(copy)), copy: () => copy };
  }

  #lend<Input>({ step, queue }: Description): FlowFrom<Input> {
    const take = () => {
      if (!this.#isOver) return step.take?.();
      throw new InvalidArgumentError(
        `${this.#caller}: a flow given to a callback was used after the callback's result had settled. Return the flow itself, or await its terminals inside the callback.`,
      );
    };
    return new Flow({ step: { ...step, take }, queue: queue ?? this.#queue }) as FlowFrom<Input>;
  }

  #own<Owned extends { dispose(): void }>(owned: Owned): Owned {
    this.#owned.push(owned);
    return owned;
  }
}

function isAsync(callback: object): boolean {
  return Symbol.toStringTag in callback && callback[Symbol.toStringTag] === "AsyncFunction";
}
