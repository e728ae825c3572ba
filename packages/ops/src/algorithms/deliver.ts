// The terminals that hand over every element: to the host, as a new view, or into an existing one.

import {
  type AcceleratorView,
  type ArrayView,
  arrayView,
  type ElementType,
  InvalidArgumentError,
  type TypedArray,
} from "@ampflow/core";
import { hostArrayClass, sizeOf, storedBoolean, withoutBooleans } from "@ampflow/core/internal";
import { type Elements, isContiguous, lengthOf, typeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { store, storeAs, withoutGaps } from "./store.ts";
import { count } from "./sum.ts";

export async function toArray(recording: Recording, elements: Elements): Promise<TypedArray> {
  const empty = new (hostArrayClass(typeOf(elements)))(0);
  if (sizeOf(elements.shape) === 0) return empty;
  if (!elements.has) return store(recording, elements).view.read();
  return withKept(recording, elements, typeOf(elements), (kept) => kept?.read() ?? empty);
}

/** A view for the user, in which booleans are bytes. */
export function toView(recording: Recording, elements: Elements, queue: AcceleratorView): Promise<ArrayView> {
  return toViewOf(withoutBooleans(typeOf(elements)), recording, elements, queue);
}

/** A view that only flows will read, and from which they get the very values again. */
export function toHiddenView(recording: Recording, elements: Elements, queue: AcceleratorView): Promise<ArrayView> {
  return toViewOf(typeOf(elements), recording, elements, queue);
}

async function toViewOf(
  type: ElementType,
  recording: Recording,
  elements: Elements,
  queue: AcceleratorView,
): Promise<ArrayView> {
  const refuseEmpty = (): never => {
    throw new InvalidArgumentError(
      "toView: the flow has no elements, and a view cannot be empty. Use toArray() or count().",
    );
  };
  if (sizeOf(elements.shape) === 0) refuseEmpty();
  if (!elements.has) return whenWritten(takeOver(recording, elements, type), recording.finished());
  return withKept(recording, elements, type, (kept = refuseEmpty()) => {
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
  if (losesNumbers(given, wanted)) {
    throw new InvalidArgumentError(
      `The next state is ${given.name}, but the seed made the state ${wanted.name}. Return booleans, or give the seed numbers, as with cast(u8).`,
    );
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

/** Whether a number would be stored as a boolean, which only the state of a stream can hold. */
function losesNumbers(given: ElementType | undefined, wanted: ElementType): boolean {
  if (wanted === storedBoolean) return given !== storedBoolean;
  if (wanted.kind !== "struct" || given?.kind !== "struct") return false;
  return Object.entries(wanted.fields).some(([name, field]) => losesNumbers(given.fields[name], field));
}

/** The elements in a view of their shape that outlives the recording. */
function takeOver(recording: Recording, elements: Elements, type: ElementType): ArrayView {
  const stored = store(recording, elements);
  const { view } = stored;
  const isAsWanted = view.elementType.name === type.name && view.extent.equals(elements.shape);
  if (isAsWanted && recording.disown(view)) return view;
  return takeOver(recording, storeAs(recording, stored, type), type);
}

/** Waits for the count of a filtered flow, then lends `use` the part of the memory that holds elements, if any. */
async function withKept<Result>(
  recording: Recording,
  elements: Elements,
  type: ElementType,
  use: (kept: ArrayView | undefined) => Result | Promise<Result>,
): Promise<Result> {
  const stored = store(recording, elements);
  const view = takeOver(recording, stored, type);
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
