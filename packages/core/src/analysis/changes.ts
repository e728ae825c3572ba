// What can make a value that was read earlier out of date.

import type { Memory, Statement, Variable } from "../ir/nodes.ts";
import { bodiesOf } from "../ir/walk.ts";

/** A mutable variable, a memory, or `"barrier"` for all that other threads have written. */
export type Changeable = Variable | Memory | "barrier";

/** What `statement` itself changes, leaving aside the statements nested in it. */
export function changeBy(statement: Statement): Changeable | undefined {
  switch (statement.kind) {
    case "assign":
      return statement.variable;
    case "store":
    case "atomic":
      return statement.place.view.memory;
    case "barrier":
      return "barrier";
    default:
      return undefined;
  }
}

const nestedChanges = new WeakMap<Statement, ReadonlySet<Changeable>>();

/** All that the statements nested in `statement` change. */
export function changesWithin(statement: Statement): ReadonlySet<Changeable> {
  const known = nestedChanges.get(statement);
  if (known) return known;
  const changes = new Set<Changeable>();
  for (const nested of bodiesOf(statement).flat()) {
    const own = changeBy(nested);
    if (own) changes.add(own);
    else if (nested.kind === "if" || "body" in nested) for (const change of changesWithin(nested)) changes.add(change);
  }
  nestedChanges.set(statement, changes);
  return changes;
}

/** What a load from `memory` depends on. */
export function changesSeenIn(memory: Memory): Changeable[] {
  return memory.kind === "local" ? [memory] : [memory, "barrier"];
}
