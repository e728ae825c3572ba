// Keeps only what an effect needs, by marking from the effects outwards.
//
// A live statement needs its enclosing statement, the writers of what it reads, and the breaks out of
// it. A variable that only feeds itself round a loop is never reached, and nor are the stores to
// scratch memory that nothing loads.

import * as ir from "../../ir/build.ts";
import type { Label, Memory, Statement, Variable } from "../../ir/nodes.ts";
import { bodiesOf, declaredBy, expressionsOf, forEachSubexpression, mapBodies } from "../../ir/walk.ts";

export interface LiveCode {
  readonly body: readonly Statement[];
  /** The memories that it loads from or uses atomically. */
  readonly memories: Pick<ReadonlySet<Memory>, "has">;
}

type Need = Variable | Label | Memory;

export function removeDeadCode(body: readonly Statement[]): LiveCode {
  const { effects, parents, providers } = survey(body);
  const live = new Set(effects);
  const needs = new Set<Need>();

  function need(what: Need): void {
    if (needs.has(what)) return;
    needs.add(what);
    for (const provider of providers.get(what) ?? []) live.add(provider);
  }

  // A set's iterator also visits what is added meanwhile.
  for (const statement of live) {
    for (const parent of parents.get(statement) ?? []) live.add(parent);
    if ("body" in statement) need(statement.label);
    if (statement.kind === "atomic") need(statement.place.view.memory);
    for (const expr of expressionsOf(statement)) {
      forEachSubexpression(expr, (part) => {
        if (part.kind === "variable") need(part);
        if (part.kind === "load") need(part.place.view.memory);
      });
    }
  }

  function sweep(statements: readonly Statement[]): Statement[] {
    return statements.filter((statement) => live.has(statement)).map((statement) => trim(mapBodies(statement, sweep)));
  }

  function trim(statement: Statement): Statement {
    if (statement.kind === "atomic" && statement.result && !needs.has(statement.result)) {
      return { ...statement, result: undefined };
    }
    if (statement.kind !== "if" || statement.whenTrue.length > 0) return statement;
    return { kind: "if", condition: ir.not(statement.condition), whenTrue: statement.whenFalse, whenFalse: [] };
  }

  return { body: sweep(body), memories: needs };
}

function survey(body: readonly Statement[]) {
  const effects: Statement[] = [];
  // One `break` or `barrier` object may stand in several places.
  const parents = new Map<Statement, Statement[]>();
  const providers = new Map<Need, Statement[]>();

  function visit(statement: Statement, parent: Statement | undefined): void {
    if (parent) append(parents, statement, parent);
    if (isEffect(statement)) effects.push(statement);
    for (const provided of providedBy(statement)) append(providers, provided, statement);
    for (const nested of bodiesOf(statement).flat()) visit(nested, statement);
  }

  for (const statement of body) visit(statement, undefined);
  return { effects, parents, providers };
}

function append<Key>(lists: Map<Key, Statement[]>, key: Key, statement: Statement): void {
  if (!lists.get(key)?.push(statement)) lists.set(key, [statement]);
}

/** An open-ended loop counts, because it may never end. */
function isEffect(statement: Statement): boolean {
  if (statement.kind === "store") return statement.place.view.memory.kind === "buffer";
  return ["atomic", "barrier", "report", "textureWrite", "loop"].includes(statement.kind);
}

function providedBy(statement: Statement): readonly Need[] {
  if (statement.kind === "assign") return [statement.variable];
  if (statement.kind === "store") return [statement.place.view.memory];
  return statement.kind === "break" ? [statement.label] : declaredBy(statement);
}
