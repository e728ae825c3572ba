// Recognises the header of a counted loop, `for (let i = a; i < b; i += c)`, however a minifier spells it.

import type { AnyNode, Expression, ForStatement } from "acorn";
import { withoutCounters } from "./tooling.ts";

export interface LoopHeader {
  readonly name: string;
  /** Whether the counter belongs to the loop, and so cannot be read after it. */
  readonly isOwn: boolean;
  /** Not if it declares other variables too, of which each turn would need its own. */
  readonly canUnroll: boolean;
  /** With the counter on the left. */
  readonly comparison: "<" | "<=" | ">" | ">=";
  readonly bound: Expression;
  /** The conditions that follow the comparison, joined by `&&`. */
  readonly otherTests: readonly Expression[];
  readonly step: { readonly sign: 1 | -1; readonly size: Expression | undefined };
  /** The other expressions of the update, on either side of the step. */
  readonly updatesBefore: readonly Expression[];
  readonly updatesAfter: readonly Expression[];
}

const mirrored = { "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

export function loopHeader(node: ForStatement, isOuter: (name: string) => boolean): LoopHeader | undefined {
  const { init, test, update } = node;
  if (!init || !test || !update) return undefined;
  const conjuncts = (given: Expression): Expression[] => {
    const one = withoutCounters(given, isOuter);
    return one.type === "LogicalExpression" && one.operator === "&&" ? [...conjuncts(one.left), one.right] : [one];
  };
  const [first, ...otherTests] = conjuncts(test);
  if (first?.type !== "BinaryExpression" || !(first.operator in mirrored)) return undefined;
  const operator = first.operator as keyof typeof mirrored;
  const updates = update.type === "SequenceExpression" ? update.expressions : [update];

  for (const [counter, bound, comparison] of [
    [first.left, first.right, operator],
    [first.right, first.left as Expression, mirrored[operator]],
  ] as const) {
    if (counter.type !== "Identifier" || !initialises(init, counter.name)) continue;
    const position = updates.findIndex((one) => stepIn(one, counter.name));
    if (position < 0) continue;
    const isOwn = init.type === "VariableDeclaration" && init.kind === "let";
    return {
      name: counter.name,
      isOwn,
      canUnroll: !isOwn || init.declarations.length === 1,
      comparison,
      bound,
      otherTests,
      step: stepIn(updates[position]!, counter.name)!,
      updatesBefore: updates.slice(0, position),
      updatesAfter: updates.slice(position + 1),
    };
  }
  return undefined;
}

function isName(node: AnyNode, name: string): boolean {
  return node.type === "Identifier" && node.name === name;
}

function initialises(init: AnyNode, name: string): boolean {
  if (init.type === "VariableDeclaration") {
    return init.kind !== "const" && init.declarations.some((one) => isName(one.id, name) && one.init);
  }
  if (init.type === "SequenceExpression") return initialises(init.expressions.at(-1)!, name);
  return init.type === "AssignmentExpression" && init.operator === "=" && isName(init.left, name);
}

function stepIn(node: Expression, name: string): LoopHeader["step"] | undefined {
  const signed = (operator: string, size?: Expression) =>
    operator[0] === "+" || operator[0] === "-" ? ({ sign: operator[0] === "+" ? 1 : -1, size } as const) : undefined;
  if (node.type === "UpdateExpression") return isName(node.argument, name) ? signed(node.operator) : undefined;
  if (node.type !== "AssignmentExpression" || !isName(node.left, name)) return undefined;
  const { operator, right } = node;
  if (operator !== "=") return signed(operator, right);
  return right.type === "BinaryExpression" && isName(right.left, name)
    ? signed(right.operator, right.right)
    : undefined;
}
