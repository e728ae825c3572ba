import { forEachExpression, type Statement } from "@ampflow/core/internal";

export function countExpressions(body: readonly Statement[]): number {
  let count = 0;
  forEachExpression(body, () => count++);
  return count;
}
