import type { Statement } from "../ir/nodes.ts";
import { expressionsOf, forEachStatement, forEachSubexpression } from "../ir/walk.ts";

/** About as many nodes as a math function expands into. */
const CALL_SIZE = 40;

/** Roughly how many IR nodes a back end has to compile for `statement`, leaving aside those nested in it. */
export function ownSizeOf(statement: Statement): number {
  let size = 1;
  for (const expr of expressionsOf(statement)) {
    forEachSubexpression(expr, ({ kind }) => {
      size += kind === "call" ? CALL_SIZE : 1;
    });
  }
  return size;
}

export function codeSizeOf(body: readonly Statement[]): number {
  let size = 0;
  forEachStatement(body, (statement) => {
    size += ownSizeOf(statement);
  });
  return size;
}
