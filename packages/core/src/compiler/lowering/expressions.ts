import type {
  AnyNode,
  ArrayExpression,
  ConditionalExpression,
  Literal,
  LogicalExpression,
  ObjectExpression,
  UnaryExpression,
} from "acorn";
import * as ir from "../../ir/build.ts";
import { negate } from "../numbers/arithmetic.ts";
import { complement } from "../numbers/bitwise.ts";
import { toNumber, toTruth } from "../numbers/conversions.ts";
import { operate } from "../numbers/operators.ts";
import { isCoverageCounter, keptName } from "../syntax/tooling.ts";
import { NO_STRINGS, unsupportedOperator, unsupportedSyntax } from "../syntax/unsupported.ts";
import { makeCompound, makeList } from "../values/cell.ts";
import { objectIn } from "../values/compound.ts";
import { branch } from "../values/merge.ts";
import { boolean, describe, literal, NULL, text, UNDEFINED, type Use, type Value } from "../values/value.ts";
import { assignment, update } from "./assignments.ts";
import { callExpression, closure, spreadOut } from "./calls.ts";
import type { Lowering } from "./lowering.ts";
import { isOuterIn, propertyName, referenceTo } from "./references.ts";
import { optionalChain, shortCircuit } from "./short-circuits.ts";

export function evaluate(lowering: Lowering, node: AnyNode, use: Use): Value {
  if (isCoverageCounter(node, isOuterIn(lowering))) return UNDEFINED;
  switch (node.type) {
    case "Literal":
      return literalValue(lowering, node);
    case "TemplateLiteral": {
      if (!lowering.takesText) lowering.fail(NO_STRINGS);
      const values = node.expressions.map((expression) => lowering.evaluate(expression));
      return text(...node.quasis.flatMap(({ value }, k) => [value.cooked!, ...values.slice(k, k + 1)]));
    }
    case "Identifier":
    case "MemberExpression":
      return referenceTo(lowering, node).read();
    case "ChainExpression":
      return optionalChain(lowering, node.expression, use);
    case "ArrayExpression":
      return list(lowering, node);
    case "ObjectExpression":
      return object(lowering, node);
    case "ArrowFunctionExpression":
    case "FunctionExpression":
      return closure(lowering, node);
    case "UnaryExpression":
      return unary(lowering, node, use);
    case "BinaryExpression":
      if (node.operator === "in" || node.operator === "instanceof") lowering.fail(unsupportedOperator(node.operator));
      return operate(lowering, node.operator, lowering.evaluate(node.left), lowering.evaluate(node.right));
    case "LogicalExpression":
      return logical(lowering, node, use);
    case "ConditionalExpression":
      return conditional(lowering, node, use);
    case "SequenceExpression":
      for (const expression of node.expressions.slice(0, -1)) lowering.evaluate(expression, "effect");
      return lowering.evaluate(node.expressions.at(-1)!, use);
    case "AssignmentExpression":
      return assignment(lowering, node, use);
    case "UpdateExpression":
      return update(lowering, node);
    case "CallExpression": {
      const kept = keptName(node, isOuterIn(lowering));
      if (!kept) return callExpression(lowering, node, use);
      const named = lowering.evaluate(kept.target);
      return named.kind === "closure" ? { ...named, name: kept.name } : named;
    }
    default:
      return lowering.fail(unsupportedSyntax(node));
  }
}

function literalValue(lowering: Lowering, { value, regex }: Literal): Value {
  if (regex) lowering.fail("A kernel cannot use a regular expression.");
  if (typeof value === "number") return literal(value);
  if (typeof value === "boolean") return boolean(ir.bool(value));
  if (typeof value === "string") return lowering.takesText ? text(value) : lowering.fail(NO_STRINGS);
  if (typeof value === "bigint") lowering.fail("A kernel cannot use a BigInt: its integers have 32 bits.");
  return NULL;
}

function list(lowering: Lowering, node: ArrayExpression): Value {
  if (node.elements.includes(null)) lowering.fail("A list in a kernel cannot have holes. Give every item a value.");
  return makeList(lowering, spreadOut(lowering, node.elements));
}

function object(lowering: Lowering, node: ObjectExpression): Value {
  const entries = new Map<string, Value>();
  for (const property of node.properties) {
    lowering.at(property, () => {
      if (property.type === "Property") {
        if (property.kind !== "init") lowering.fail("A kernel cannot define a getter or a setter. Use a function.");
        entries.set(propertyName(lowering, property), lowering.evaluate(property.value));
        return;
      }
      const given = lowering.evaluate(property.argument);
      if (given.kind === "absent") return;
      const spread = objectIn(given);
      if (!spread || spread.form === "vector") {
        lowering.fail(`Only an object can be spread into an object, and this is ${describe(given)}.`);
      }
      const isSet = given.kind === "choice" ? given.condition : ir.bool(true);
      for (const key of spread.fields.keys()) {
        const earlier = entries.get(key) ?? UNDEFINED;
        entries.set(
          key,
          branch(
            lowering,
            isSet,
            "value",
            () => spread.get(lowering, key)!,
            () => earlier,
          ),
        );
      }
    });
  }
  if (entries.has("__proto__")) lowering.fail("A kernel cannot set a prototype. Use `...` to copy fields.");
  return makeCompound(lowering, "object", entries);
}

function unary(lowering: Lowering, { operator, argument }: UnaryExpression, use: Use): Value {
  switch (operator) {
    case "!":
      // A minifier puts `!` before a function that is called where it stands.
      if (use === "effect") return lowering.evaluate(argument, use);
      return boolean(lowering.not(toTruth(lowering, lowering.evaluate(argument, "test"))));
    case "void":
      lowering.evaluate(argument, "effect");
      return UNDEFINED;
    case "+":
      return toNumber(lowering, lowering.evaluate(argument));
    case "-":
      return negate(lowering, toNumber(lowering, lowering.evaluate(argument)));
    case "~":
      return complement(lowering, toNumber(lowering, lowering.evaluate(argument)));
    case "typeof":
    case "delete":
      return lowering.fail(unsupportedOperator(operator));
  }
}

function logical(lowering: Lowering, { operator, left, right }: LogicalExpression, use: Use): Value {
  const first = lowering.evaluate(left, use === "value" || operator === "??" ? "value" : "test");
  return shortCircuit(lowering, operator, first, use, () => lowering.evaluate(right, use));
}

function conditional(lowering: Lowering, { test, consequent, alternate }: ConditionalExpression, use: Use): Value {
  const condition = toTruth(lowering, lowering.evaluate(test, "test"));
  const arm = (node: AnyNode) => () => lowering.evaluate(node, use);
  return branch(lowering, condition, use, arm(consequent), arm(alternate));
}
