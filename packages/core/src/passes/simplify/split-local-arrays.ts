// Turns a small local array whose indices are all constant into one variable for each scalar.

import { storageBytes } from "../../elements/element-type.ts";
import * as ir from "../../ir/build.ts";
import type { Expr, Memory, Place, ScratchMemory, Statement, Variable } from "../../ir/nodes.ts";
import { forEachAccess, mapExpressions, rewriteStatements } from "../../ir/walk.ts";
import { asStored } from "../as-stored.ts";

const MAX_BYTES = 512;

/** Takes numbered statements, in which a load is a whole value. Returns `body` itself if nothing splits. */
export function splitLocalArrays(body: readonly Statement[], scratch: readonly ScratchMemory[]): readonly Statement[] {
  const arrays = splittableArrays(body, scratch);
  if (arrays.size === 0) return body;

  const declarations: Statement[] = [];
  function variableAt(place: Place): Variable | undefined {
    const { memory } = place.view;
    const variables = arrays.get(memory);
    if (!variables) return undefined;
    const at = addressOf(place);
    if (!variables[at]) {
      const type = ir.loadedType(place.storage);
      const name = `${memory.name}${at / storageBytes[place.storage]}`;
      const variable: Variable = { kind: "variable", type, name, mutable: true };
      declarations.push({ kind: "declare", variable, value: ir.constant(type, 0) });
      variables[at] = variable;
    }
    return variables[at];
  }

  const rewritten = rewriteStatements(body, (statement) => {
    if (statement.kind !== "store") {
      return mapExpressions(statement, (expr) => (expr.kind === "load" && variableAt(expr.place)) || expr);
    }
    const variable = variableAt(statement.place);
    if (!variable) return statement;
    return { kind: "assign", variable, value: asStored(statement.value, statement.place.storage) };
  });
  return [...declarations, ...rewritten];
}

/** Each comes with an empty list for its variables. */
function splittableArrays(body: readonly Statement[], scratch: readonly ScratchMemory[]): Map<Memory, Variable[]> {
  const candidates = scratch.filter(({ kind, byteLength }) => kind === "local" && byteLength <= MAX_BYTES);
  const arrays = new Map<Memory, Variable[]>();
  if (candidates.length === 0) return arrays;

  // Which scalar each byte belongs to. An array that is also read as another type stays in memory.
  const owners = new Map<Memory, string[]>(candidates.map((memory) => [memory, []]));
  forEachAccess(body, (place, access) => {
    const { memory } = place.view;
    const bytes = owners.get(memory);
    if (!bytes) return;
    if (access !== "atomic" && place.guards.length === 0 && claimBytes(bytes, place)) {
      arrays.set(memory, []);
    } else {
      owners.delete(memory);
      arrays.delete(memory);
    }
  });
  return arrays;
}

function claimBytes(owners: string[], place: Place): boolean {
  const { storage } = place;
  const start = addressOf(place);
  if (!(start >= 0)) return false;
  for (let byte = start; byte < start + storageBytes[storage]; byte++) {
    owners[byte] ??= storage;
    if (owners[byte] !== storage) return false;
  }
  return true;
}

/** In bytes, or NaN if it is not constant. */
function addressOf({ view, indices, storage, offset }: Place): number {
  const known = (expr: Expr) => (expr.kind === "constant" ? expr.value : NaN);
  const element = indices.reduce((sum, index, axis) => sum + known(index) * known(view.strides[axis]!), 0);
  return known(view.origin) * view.alignment + element * view.elementBytes + known(offset) * storageBytes[storage];
}
