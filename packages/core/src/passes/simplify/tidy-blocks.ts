// Removes the blocks and breaks that `return` and `continue` leave behind, where plain `if`s say the same.
//
// A break is needless when falling off the end of its list leads to the same place. What follows
// `if (c) { ...; break }` moves into the other arm when that makes the break needless, and a block
// that nothing breaks out of dissolves.

import type { If, Label, Statement } from "../../ir/nodes.ts";

/** Each early exit that becomes an `else` nests the rest one deeper, and shaders limit nesting. */
const MAX_ADDED_NESTING = 6;

export function tidyBlocks(body: readonly Statement[]): Statement[] {
  const targets = new Set<Label>();

  /** Breaking to any of `ends` is the same as reaching the end of `statements`. */
  function tidy(statements: readonly Statement[], ends: readonly Label[], nesting: number): Statement[] {
    const result: Statement[] = [];
    for (const [at, statement] of statements.entries()) {
      if (statement.kind === "break") {
        if (ends.includes(statement.label)) return result;
        targets.add(statement.label);
        return [...result, statement];
      }
      const isLast = at === statements.length - 1;
      if (statement.kind === "if" && !isLast && nesting < MAX_ADDED_NESTING && exitsTo(statement, ends)) {
        return [...result, ...tidyOne(absorb(statement, statements.slice(at + 1)), ends, nesting + 1)];
      }
      for (const tidied of tidyOne(statement, isLast ? ends : [], nesting)) result.push(tidied);
    }
    return result;
  }

  function tidyOne(statement: Statement, ends: readonly Label[], nesting: number): Statement[] {
    switch (statement.kind) {
      case "if": {
        const whenTrue = tidy(statement.whenTrue, ends, nesting);
        return [{ ...statement, whenTrue, whenFalse: tidy(statement.whenFalse, ends, nesting) }];
      }
      case "block": {
        const inner = tidy(statement.body, [...ends, statement.label], nesting);
        return targets.has(statement.label) ? [{ ...statement, body: inner }] : inner;
      }
      case "loop":
      case "for":
        if (statement.kind === "loop" && exitOf(statement.body)) {
          return tidyOne({ ...statement, kind: "block" }, ends, nesting);
        }
        return [{ ...statement, body: tidy(statement.body, [], nesting) }];
      default:
        return [statement];
    }
  }

  return tidy(body, [], 0);
}

function exitOf(body: readonly Statement[]): Label | undefined {
  const last = body.at(-1);
  return last?.kind === "break" ? last.label : undefined;
}

function exitsTo({ whenTrue, whenFalse }: If, ends: readonly Label[]): boolean {
  return ends.some((label) => label === exitOf(whenTrue) || label === exitOf(whenFalse));
}

/** Moves `rest` into the arm that goes on to it. */
function absorb(branch: If, rest: readonly Statement[]): If {
  return exitOf(branch.whenTrue)
    ? { ...branch, whenFalse: [...branch.whenFalse, ...rest] }
    : { ...branch, whenTrue: [...branch.whenTrue, ...rest] };
}
