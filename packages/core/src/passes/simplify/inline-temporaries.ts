// Puts back together the expressions that value numbering took apart, so that generated code reads
// like its source. A temporary moves to its only use unless that is inside a deeper loop, or what it
// reads has changed on the way. Variables that the user named stay.

import { type Changeable, changeBy, changesSeenIn } from "../../analysis/changes.ts";
import type { Declare, Expr, Statement, Variable } from "../../ir/nodes.ts";
import { forEachExpression, mapBodies, mapExpressions, mapOperands } from "../../ir/walk.ts";
import { TEMPORARY } from "./number-values.ts";

/** Shader compilers and our own passes recurse over expressions. */
const MAX_DEPTH = 12;

/** The expressions of one statement, with temporaries put back. */
interface Tree {
  readonly reads: Changeable[];
  depth: number;
}

interface Candidate extends Tree {
  readonly value: Expr;
  readonly time: number;
  readonly loop: Statement | undefined;
}

export function inlineTemporaries(body: readonly Statement[]): Statement[] {
  const uses = countUses(body);
  const candidates = new Map<Expr, Candidate>();
  const changedAt = new Map<Changeable, number>();
  let clock = 0;

  function inline(expr: Expr, tree: Tree, loop: Statement | undefined): Expr {
    const candidate = candidates.get(expr);
    if (candidate && candidate.loop === loop && isCurrent(candidate)) {
      uses.set(expr, uses.get(expr)! - 1);
      tree.reads.push(...candidate.reads);
      tree.depth = Math.max(tree.depth, candidate.depth + 1);
      return candidate.value;
    }
    if (expr.kind === "variable" && expr.mutable) tree.reads.push(expr);
    if (expr.kind === "load") tree.reads.push(...changesSeenIn(expr.place.view.memory));
    return mapOperands(expr, (operand) => inline(operand, tree, loop));
  }

  function isCurrent({ reads, time }: Candidate): boolean {
    return reads.every((read) => (changedAt.get(read) ?? 0) <= time);
  }

  function mayMove({ variable, value }: Declare): boolean {
    if (!isTemporary(variable) || (value.kind === "load" && value.steersBarrier)) return false;
    return uses.get(variable) === 1 || value.kind === "variable";
  }

  function rebuild(original: Statement, loop: Statement | undefined): Statement {
    const tree: Tree = { reads: [], depth: 1 };
    const statement = mapExpressions(original, (expr) => inline(expr, tree, loop));
    if (statement.kind === "declare" && mayMove(statement) && tree.depth < MAX_DEPTH) {
      candidates.set(statement.variable, { ...tree, value: statement.value, time: clock, loop });
    }
    const changed = changeBy(statement);
    if (changed) changedAt.set(changed, ++clock);
    const innerLoop = statement.kind === "loop" || statement.kind === "for" ? statement : loop;
    return mapBodies(statement, (nested) => rebuildAll(nested, innerLoop));
  }

  function rebuildAll(statements: readonly Statement[], loop: Statement | undefined): Statement[] {
    return statements
      .map((statement) => rebuild(statement, loop))
      .filter((statement) => statement.kind !== "declare" || uses.get(statement.variable) !== 0);
  }

  return rebuildAll(body, undefined);
}

function isTemporary({ name, mutable }: Variable): boolean {
  return name === TEMPORARY && !mutable;
}

function countUses(body: readonly Statement[]): Map<Expr, number> {
  const uses = new Map<Expr, number>();
  forEachExpression(body, (expr) => {
    if (expr.kind === "variable") uses.set(expr, (uses.get(expr) ?? 0) + 1);
  });
  return uses;
}
