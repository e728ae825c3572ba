// Turns computed elements into stored ones, for the steps that need memory or exact positions.

import { type ElementType, KernelCompileError, kernelFunction, type ReadonlyArrayView } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type Elements, limitedTo, typeOf, withValues } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { compact } from "./compact.ts";

/** Elements in memory, without gaps. */
export type Stored<V> = Elements<V> & { readonly view: ReadonlyArrayView };

/** Tuples are not. Throws for a mistake in a callback. */
export function isStorable(elements: Elements): boolean {
  try {
    typeOf(elements);
    return true;
  } catch (error) {
    if (!(error instanceof KernelCompileError)) throw error;
  }
  // With the value dropped, only a mistake in computing it is left to fail.
  typeOf({
    at: kernelFunction({ at: elements.at }, ({ at }) => (i: number) => {
      return [at(i)].length;
    }),
  });
  return false;
}

/** The elements in memory, where they may be already. */
export function store<V>(recording: Recording, elements: Elements<V>): Stored<V> {
  if (elements.has && !elements.count) return compact(recording, elements, elements.has) as Stored<V>;
  return elements.view ? (elements as Stored<V>) : storeAs(recording, elements, typeOf(elements));
}

/** Elements without gaps in a new temporary, converted as a typed array converts them. */
export function storeAs<V>(recording: Recording, elements: Elements<V>, type: ElementType): Stored<V> {
  const out = recording.temporary<V>(type, elements.shape);
  const captures = { at: elements.at, has: elements.has ?? (() => true), put: out.put };
  recording.launch("store", [sizeOf(elements.shape)], captures, ([i], { at, has, put }) => {
    if (has(i)) put(i, at(i));
  });
  return limitedTo(out, elements.count) as Stored<V>;
}

/** The same elements at the positions 0, 1, 2 and so on. */
export function withoutGaps<V>(recording: Recording, elements: Elements<V>): Elements<V> {
  if (!elements.has || elements.count) return elements;
  if (isStorable(elements)) return compact(recording, elements, elements.has);
  return pick(
    elements,
    compact(
      recording,
      withValues(elements, (i) => i),
      elements.has,
    ),
  );
}

/** The elements of `source` at `positions`, all of which must hold one. */
export function pick<V>(source: Elements<V>, positions: Elements<number>): Elements<V> {
  const captures = { at: source.at, positionAt: positions.at };
  const at = kernelFunction(captures, ({ at, positionAt }) => (i: number) => {
    return at(positionAt(i));
  });
  return { ...withValues(positions, at), type: source.type };
}
