import type { AssignmentExpression, UpdateExpression } from "acorn";
import { toNumber } from "../numbers/conversions.ts";
import { operate } from "../numbers/operators.ts";
import { negated, type Range, range } from "../numbers/range.ts";
import { literal, type Use, type Value } from "../values/value.ts";
import type { Lowering } from "./lowering.ts";
import { bindPattern } from "./patterns.ts";
import { referenceTo } from "./references.ts";
import { shortCircuit } from "./short-circuits.ts";

export function assignment(lowering: Lowering, node: AssignmentExpression, use: Use): Value {
  const { operator, left, right } = asCompound(node);
  if (left.type === "ArrayPattern" || left.type === "ObjectPattern") {
    const value = lowering.evaluate(right);
    bindPattern(lowering, left, value, "assign");
    return value;
  }
  const target = lowering.at(left, () => referenceTo(lowering, left));
  const assign = (value: Value, step?: Range) => {
    target.write(value, step);
    return value;
  };
  const combining = operator.slice(0, -1);
  if (combining === "") return assign(lowering.evaluate(right));
  if (combining === "&&" || combining === "||" || combining === "??") {
    return shortCircuit(lowering, combining, target.read(), use, () => assign(lowering.evaluate(right)));
  }
  const before = target.read();
  const operand = lowering.evaluate(right);
  return assign(operate(lowering, combining, before, operand), stepOf(combining, operand));
}

/** `n = n + d` is `n += d`, in which a small step is easier to see. */
function asCompound(node: AssignmentExpression): AssignmentExpression {
  const { operator, left, right } = node;
  if (operator !== "=" || left.type !== "Identifier" || right.type !== "BinaryExpression") return node;
  const startsWithItself = right.left.type === "Identifier" && right.left.name === left.name;
  if (!startsWithItself || (right.operator !== "+" && right.operator !== "-")) return node;
  return { ...node, operator: `${right.operator}=`, right: right.right };
}

export function update(lowering: Lowering, { operator, argument, prefix }: UpdateExpression): Value {
  const target = lowering.at(argument, () => referenceTo(lowering, argument));
  const before = toNumber(lowering, target.read());
  const sign = operator[0]!;
  const after = operate(lowering, sign, before, literal(1));
  target.write(after, stepOf(sign, literal(1)));
  return prefix ? after : before;
}

/** How far `+=` or `-=` moves an integer. */
function stepOf(operator: string, operand: Value): Range | undefined {
  let size: Range | undefined;
  if (operand.kind === "integer" && !operand.nonFinite) size = operand.range;
  if (operand.kind === "boolean") size = range(0, 1);
  if (operand.kind === "literal" && Number.isInteger(operand.value)) size = range(operand.value, operand.value);
  return operator === "+" ? size : operator === "-" ? size && negated(size) : undefined;
}
