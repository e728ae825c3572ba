import {
  type ArrayView,
  arrayView,
  copy,
  kernelFunction,
  type ReadonlyArrayView,
  type TypedArray,
} from "@ampflow/core";
import { isElementType, kernelFunctionParts, scalarTypeOf, Vector } from "@ampflow/core/internal";
import { isPlain, isView } from "./captures.ts";
import { keep } from "./kept-arrays.ts";
import { type Step, scheduleOf } from "./step.ts";

/** Deep copies of inputs, for work that cannot be recorded yet and must not see later changes. */
export class Snapshots {
  readonly #copies = new Map<unknown, unknown>();
  readonly #views: ArrayView[] = [];

  of<T>(value: T): T {
    if (!this.#copies.has(value)) {
      // Stands in while the copy is made, so that a cycle ends here and is left for the compiler to report.
      this.#copies.set(value, value);
      this.#copies.set(value, this.#copy(value));
    }
    return this.#copies.get(value) as T;
  }

  /** The same steps, which will take their inputs as those are now. */
  ofSteps(last: Step): Step {
    const frozen = new Map<Step, Step>();
    for (const [step, taken] of scheduleOf(last)) {
      const kept = this.of(taken);
      frozen.set(step, { ...step, inputs: step.inputs.map((input) => frozen.get(input)!), take: () => kept });
    }
    return frozen.get(last)!;
  }

  dispose(): void {
    for (const view of this.#views.splice(0)) view.dispose();
  }

  #copy(value: unknown): unknown {
    if (scalarTypeOf(value)) return keep(value as TypedArray);
    if (isView(value)) return this.#copyView(value);
    if (value instanceof Vector) return new Vector(value.type.component, value.components);
    const parts = kernelFunctionParts(value);
    if (parts) return kernelFunction(this.of(parts.captures), parts.factory as () => () => unknown);
    if (Array.isArray(value)) return value.map((item) => (typeof item === "number" ? item : this.of(item)));
    if (!isPlain(value) || isElementType(value)) return value;
    return Object.fromEntries(Object.entries(value).map(([name, inner]) => [name, this.of(inner)]));
  }

  #copyView(view: ReadonlyArrayView): ReadonlyArrayView {
    const duplicate = arrayView(view.elementType, view.extent);
    this.#views.push(duplicate);
    copy(view, duplicate);
    return duplicate;
  }
}
