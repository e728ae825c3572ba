// The operators that may skip their right-hand side.

import type { AnyNode, CallExpression, MemberExpression } from "acorn";
import * as ir from "../../ir/build.ts";
import { toTruth } from "../numbers/conversions.ts";
import { equals } from "../numbers/operators.ts";
import { asUsed, branch } from "../values/merge.ts";
import { boolean, NULL, UNDEFINED, type Use, type Value } from "../values/value.ts";
import { callWith } from "./calls.ts";
import type { Lowering } from "./lowering.ts";
import { memberOf } from "./members.ts";
import { keyOf } from "./references.ts";

/** `first && second()`, `first || second()` or `first ?? second()`. */
export function shortCircuit(lowering: Lowering, operator: string, first: Value, use: Use, second: () => Value): Value {
  const isOptional = first.kind === "choice" && first.whenFalse.kind === "absent";
  const whenSet = () => asUsed(lowering, isOptional ? first.whenTrue : first, use);
  if (operator === "??") return branch(lowering, equals(lowering, first, NULL, false), use, second, whenSet);
  const truth = toTruth(lowering, first);
  const known = (value: boolean) => (first.kind === "boolean" || use !== "value" ? boolean(ir.bool(value)) : undefined);
  if (operator === "||") return branch(lowering, truth, use, () => known(true) ?? whenSet(), second);
  const isNeverFalsy = isOptional && first.whenTrue.kind === "compound";
  return branch(lowering, truth, use, second, () => known(false) ?? (isNeverFalsy ? first.whenFalse : first));
}

/** `a?.b.c(d)`: an absent value skips the rest of the chain. */
export function optionalChain(lowering: Lowering, node: AnyNode, use: Use): Value {
  const links: (MemberExpression | CallExpression)[] = [];
  let root = node;
  while (root.type === "MemberExpression" || root.type === "CallExpression") {
    links.unshift(root);
    root = root.type === "MemberExpression" ? root.object : root.callee;
  }
  const follow = (value: Value, position: number): Value => {
    const link = links[position];
    if (!link) return value;
    const step = () =>
      link.type === "MemberExpression"
        ? memberOf(lowering, value, keyOf(lowering, link)).read()
        : callWith(lowering, value, link, link === node ? use : "value");
    const rest = () => follow(lowering.at(link, step), position + 1);
    return link.optional ? branch(lowering, equals(lowering, value, NULL, false), use, () => UNDEFINED, rest) : rest();
  };
  return follow(lowering.evaluate(root), 0);
}
