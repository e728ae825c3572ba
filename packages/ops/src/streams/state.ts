// The state of one subscription to a stateful operator. Commands run in the order they were recorded, so chunks can
// overlap although each needs the state that the last one left.

import { type AcceleratorView, type ArrayView, arrayView, type ElementType } from "@ampflow/core";
import type { Flow } from "../builder/flow.ts";

export class State {
  readonly queue: AcceleratorView;
  readonly #lent = new Set<ArrayView>();
  #view: ArrayView;
  #isDisposed = false;

  constructor(view: ArrayView, queue: AcceleratorView) {
    this.#view = view;
    this.queue = queue;
  }

  get view(): ArrayView {
    return this.#view;
  }

  /** Overwrites the view, unless it is lent. Then the next state goes to a new one, so nothing is copied or held up. */
  update(next: Flow<unknown, number, ElementType>): Promise<unknown> {
    const view = this.#lent.has(this.#view) ? arrayView(this.#view.elementType, this.#view.extent) : this.#view;
    const updated = next.on(this.queue).into(view);
    this.#view = view;
    return updated;
  }

  /** Keeps the present view as it is until the function returned is called. */
  lend(): () => void {
    const view = this.#view;
    this.#lent.add(view);
    return () => {
      this.#lent.delete(view);
      if (this.#isDisposed || view !== this.#view) view.dispose();
    };
  }

  dispose(): void {
    this.#isDisposed = true;
    if (!this.#lent.has(this.#view)) this.#view.dispose();
  }
}
