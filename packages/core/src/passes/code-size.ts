import type { Kernel, Statement } from "../ir/nodes.ts";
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

/** A shader compiler spends about as long on a loop or a local array as on this many nodes. */
const STRUCTURE_SIZE = 500;

export function codeSizeOf({ body, scratch }: Kernel): number {
  let size = scratch.length * STRUCTURE_SIZE;
  forEachStatement(body, (statement) => {
    size += statement.kind === "loop" || statement.kind === "for" ? STRUCTURE_SIZE : ownSizeOf(statement);
  });
  return size;
}
