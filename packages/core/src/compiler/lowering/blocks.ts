// `return`, `continue` and `break` all leave a block. Where they can, they become plain `if`s, which
// every later stage handles better: `if (c) return; rest` is `if (c) {} else { rest }`.

import type { Expr, Label, Statement } from "../../ir/nodes.ts";
import { bodiesOf } from "../../ir/walk.ts";
import type { Target } from "./flow.ts";
import type { Lowering } from "./lowering.ts";

/** Each early exit that becomes an `else` nests the rest one level deeper. */
const MOST_NESTED = 8;

export function emitBlock(lowering: Lowering, label: Label, statements: readonly Statement[]): void {
  const body = withoutExits(statements, label, MOST_NESTED);
  if (leaves(body, label)) lowering.block.emit({ kind: "block", label, body });
  else lowering.emitAll(body);
}

/** Lowers something that jumps may leave. Returns whether its end is reached, by a jump or otherwise. */
export function inBlock(
  lowering: Lowering,
  kind: Target["kind"],
  names: readonly string[],
  body: (target: Target) => boolean,
): boolean {
  return lowering.flow.withTarget(kind, names, (target) => {
    const { statements, result: completes } = lowering.collect(() => body(target));
    if (target.lastJumpAt > 0) emitBlock(lowering, target.label, statements);
    else lowering.emitAll(statements);
    return completes || target.lastJumpAt > 0;
  });
}

/** Lowers an `if`. Each arm, and the result, says whether what follows can be reached. */
export function conditionally(
  lowering: Lowering,
  condition: Expr,
  whenTrue: () => boolean,
  whenFalse = () => true,
): boolean {
  if (condition.kind === "constant") return condition.value ? whenTrue() : whenFalse();
  const [first, second] = lowering.history
    .fork([whenTrue, whenFalse].map((arm) => () => lowering.nested("branch", arm)))
    .map(({ result }) => result);
  lowering.block.emit({ kind: "if", condition, whenTrue: first!.statements, whenFalse: second!.statements });
  return first!.result || second!.result;
}

/** `statements` end the block. */
function withoutExits(statements: readonly Statement[], label: Label, levels: number): readonly Statement[] {
  for (const [position, statement] of statements.entries()) {
    if (isExit(statement, label)) return statements.slice(0, position);
    if (statement.kind !== "if") continue;
    const isLast = position === statements.length - 1;
    const [trueExits, falseExits] = [alwaysExits(statement.whenTrue, label), alwaysExits(statement.whenFalse, label)];
    const isFollowedByExit = isExit(statements[position + 1], label);
    if (!isLast && !isFollowedByExit && !(levels > 0 && (trueExits || falseExits))) continue;
    const rest = isFollowedByExit ? [] : statements.slice(position + 1);
    const arm = (body: readonly Statement[], exits: boolean) =>
      withoutExits(exits ? body : [...body, ...rest], label, rest.length > 0 ? levels - 1 : levels);
    const whenTrue = arm(statement.whenTrue, trueExits);
    return [
      ...statements.slice(0, position),
      { ...statement, whenTrue, whenFalse: arm(statement.whenFalse, falseExits) },
    ];
  }
  return statements;
}

function alwaysExits(statements: readonly Statement[], label: Label): boolean {
  const last = statements.at(-1);
  if (last?.kind === "if") return alwaysExits(last.whenTrue, label) && alwaysExits(last.whenFalse, label);
  return isExit(last, label);
}

function isExit(statement: Statement | undefined, label: Label): boolean {
  return statement?.kind === "break" && statement.label === label;
}

function leaves(statements: readonly Statement[], label: Label): boolean {
  return statements.some(
    (statement) => isExit(statement, label) || bodiesOf(statement).some((body) => leaves(body, label)),
  );
}
