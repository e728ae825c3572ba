import type { Scalars } from "./vector-operations.ts";

type Operator = Parameters<Scalars<number>["binary"]>[0] | "**";

/** JavaScript's own binary operators, for vectors on the host and for the literals of a kernel. */
export const hostOperators: Record<Operator, (a: number, b: number) => number> = {
  "+": (a, b) => a + b,
  "-": (a, b) => a - b,
  "*": (a, b) => a * b,
  "/": (a, b) => a / b,
  "%": (a, b) => a % b,
  "**": (a, b) => a ** b,
  "&": (a, b) => a & b,
  "|": (a, b) => a | b,
  "^": (a, b) => a ^ b,
  "<<": (a, b) => a << b,
  ">>": (a, b) => a >> b,
  ">>>": (a, b) => a >>> b,
  "===": (a, b) => Number(a === b),
  "!==": (a, b) => Number(a !== b),
  "&&": (a, b) => a && b,
  "||": (a, b) => a || b,
};
