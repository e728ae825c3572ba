// Gives a brief innermost loop several turns at a time. It then counts less often, and has more loads under way at once.

import {
  BlockBuilder,
  type For,
  freshCopy,
  ir,
  type Kernel,
  rewriteStatements,
  type Statement,
} from "@ampflow/core/internal";
import { countExpressions } from "./count-expressions.ts";
import { contains } from "./statements.ts";

const TURNS = 4;
const MAX_EXPRESSIONS = 60;
const OBSTACLES = new Set<Statement["kind"]>(["for", "loop", "break", "barrier"]);

export function unrollBriefLoops(kernel: Kernel): Kernel {
  const body = rewriteStatements(kernel.body, (statement) =>
    statement.kind === "for" && isBrief(statement) ? unrolled(statement) : statement,
  );
  return { ...kernel, body };
}

function isBrief({ step, body }: For): boolean {
  return step === 1 && countExpressions(body) <= MAX_EXPRESSIONS && !contains(body, ({ kind }) => OBSTACLES.has(kind));
}

/** The whole groups of turns, and then the loop itself for the rest. */
function unrolled(loop: For): readonly Statement[] {
  const block = new BlockBuilder();
  const from = block.let("from", loop.from);
  const to = block.let("to", loop.to);
  // Where the difference wraps, its bits are still right.
  const rest = block.let("rest", ir.add(from, ir.and(ir.sub(ir.max(to, from), from), -TURNS)));
  const counter = { ...loop.counter };
  const turn = (ahead: number) =>
    freshCopy([{ kind: "declare", variable: loop.counter, value: ir.add(counter, ahead) }, ...loop.body]);
  const body = Array.from({ length: TURNS }, (_, ahead) => turn(ahead)).flat();
  block.emit({ kind: "for", label: { ...loop.label }, counter, from, to: rest, step: TURNS, body });
  block.emit({ ...loop, from: rest, to });
  return block.statements;
}
