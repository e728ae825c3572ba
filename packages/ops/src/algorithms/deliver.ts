// The terminals that hand over every element: to the host, as a new view, or into an existing one.

import { type AcceleratorView, type ArrayView, arrayView, InvalidArgumentError, type TypedArray } from "@ampflow/core";
import { hostArrayClass, sizeOf, withoutBooleans } from "@ampflow/core/internal";
import { type Elements, isContiguous, lengthOf, typeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { store, storeAs, withoutGaps } from "./store.ts";
import { count } from "./sum.ts";

export async function toArray(recording: Recording, elements: Elements): Promise<TypedArray> {
  const empty = new (hostArrayClass(typeOf(elements)))(0);
  if (sizeOf(elements.shape) === 0) return empty;
  if (!elements.has) return store(recording, elements).view.read();
  return withKept(recording, elements, (kept) => kept?.read() ?? empty);
}

export async function toView(recording: Recording, elements: Elements, queue: AcceleratorView): Promise<ArrayView> {
  const refuseEmpty = (): never => {
    throw new InvalidArgumentError(
      "toView: the flow has no elements, and a view cannot be empty. Use toArray() or count().",
    );
  };
  if (sizeOf(elements.shape) === 0) refuseEmpty();
  if (!elements.has) return whenWritten(takeOver(recording, elements), recording.finished());
  return withKept(recording, elements, (kept = refuseEmpty()) => {
    const exact = arrayView(kept.elementType, kept.extent);
    const written = queue.parallelForEach(
      [exact.extent.size],
      { kept, exact },
      ([i], { kept, exact }) => exact.set(i, kept.get([i])),
      { label: "toView: trim" },
    );
    return whenWritten(exact, written);
  });
}

/** Gives the number of elements written. */
export async function into(recording: Recording, input: Elements, destination: ArrayView): Promise<number> {
  const [given, wanted] = [typeOf(input, "kind"), destination.elementType];
  if (given.kind !== wanted.kind) {
    throw new InvalidArgumentError(`into: the flow's ${given.name} cannot be stored in a view of ${wanted.name}.`);
  }
  // The flow may be reading its destination. Where it is safe to, the scheduler fuses this temporary away.
  const staged = storeAs(recording, withoutGaps(recording, input), wanted);
  if (isContiguous(destination)) {
    const out = destination.viewAs([destination.extent.size]);
    const length = lengthOf(staged);
    const overflow = staged.count
      ? recording.check((needed, room) => `the flow has ${needed} elements, and the view has room for ${room}.`)
      : () => {};
    recording.launch(
      "write",
      [sizeOf(staged.shape)],
      { at: staged.at, length, out, overflow },
      ([i], { at, length, out, overflow }) => {
        if (length() > out.length) overflow(length(), out.length);
        else if (i < length()) out[i] = at(i) as number;
      },
    );
  } else {
    recording.copy(staged.view, destination);
  }
  const [, written] = await Promise.all([recording.finished(), count(recording, staged)]);
  return written;
}

/** The elements in a view of their shape that outlives the recording. */
function takeOver(recording: Recording, elements: Elements): ArrayView {
  const stored = store(recording, elements);
  const { view } = stored;
  const type = withoutBooleans(view.elementType);
  if (type === view.elementType && view.extent.equals(elements.shape) && recording.disown(view)) return view;
  return takeOver(recording, storeAs(recording, stored, type));
}

/** Waits for the count of a filtered flow, then lends `use` the part of the memory that holds elements, if any. */
async function withKept<Result>(
  recording: Recording,
  elements: Elements,
  use: (kept: ArrayView | undefined) => Result | Promise<Result>,
): Promise<Result> {
  const stored = store(recording, elements);
  const view = takeOver(recording, stored);
  try {
    const length = await count(recording, stored);
    return await use(length > 0 ? view.section([0], [length]) : undefined);
  } finally {
    view.dispose();
  }
}

async function whenWritten(view: ArrayView, written: PromiseLike<void>): Promise<ArrayView> {
  try {
    await written;
    return view;
  } catch (error) {
    view.dispose();
    throw error;
  }
}
