// From the syntax of a name or a member to the thing that it reads or assigns.

import type { AnyNode, AssignmentProperty, Identifier, MemberExpression, Property } from "acorn";
import { globalNamed } from "../builtins/globals.ts";
import { isModuleAlias } from "../syntax/tooling.ts";
import { outerName, unsupportedSyntax } from "../syntax/unsupported.ts";
import { describe, nameOf, type Reference, text, type Value } from "../values/value.ts";
import type { Lowering } from "./lowering.ts";
import { memberOf, settled } from "./members.ts";

export const NO_RECURSION =
  "calls itself, and a kernel cannot recurse. Use a loop, with amp.localArray as a stack if need be.";

export function isOuterIn(lowering: Lowering): (name: string) => boolean {
  return (name) => lowering.scope.find(name) === undefined;
}

export function referenceTo(lowering: Lowering, node: AnyNode): Reference {
  if (node.type === "Identifier") return variable(lowering, node);
  if (node.type === "MemberExpression") return member(lowering, node);
  const value = lowering.evaluate(node);
  return { read: () => value, write: () => lowering.fail("This cannot be assigned.") };
}

function variable(lowering: Lowering, { name }: Identifier): Reference {
  const binding = lowering.scope.find(name);
  if (!binding) {
    const global = globalNamed(name);
    if (global) return { read: () => global, write: () => lowering.fail(`A kernel cannot assign to \`${name}\`.`) };
    const isOwnName = lowering.frames.length > 1 && name === lowering.frame.closure.name;
    return lowering.fail(isOwnName ? `\`${name}\` ${NO_RECURSION}` : outerName(name));
  }
  const { cell, isConst } = binding;
  if (!cell) return lowering.fail(`\`${name}\` is used before its declaration.`);
  return {
    read: () => cell.read(lowering),
    write(value, step) {
      if (isConst) lowering.fail(`\`${name}\` is a constant. Declare it with \`let\` to assign it.`);
      cell.write(lowering, value, step);
    },
  };
}

function member(lowering: Lowering, node: MemberExpression): Reference {
  const { object, property } = node;
  if (object.type === "Identifier" && isModuleAlias(object.name) && isOuterIn(lowering)(object.name)) {
    lowering.fail(outerName(property.type === "Identifier" ? property.name : object.name));
  }
  const owner = lowering.at(object, () => settled(referenceTo(lowering, object)));
  const key = keyOf(lowering, node);
  return owner.part?.(key) ?? memberOf(lowering, owner.read(), key);
}

export function keyOf(lowering: Lowering, node: MemberExpression | Property | AssignmentProperty): Value {
  const key = node.type === "MemberExpression" ? node.property : node.key;
  if (key.type === "PrivateIdentifier") lowering.fail(unsupportedSyntax(key));
  if (key.type === "Identifier" && !node.computed) return text(key.name);
  return key.type === "Literal" && typeof key.value === "string" ? text(key.value) : lowering.evaluate(key);
}

export function propertyName(lowering: Lowering, property: Property | AssignmentProperty): string {
  const key = keyOf(lowering, property);
  return (
    nameOf(key) ?? lowering.fail(`The name of a field must be known when compiling, and this is ${describe(key)}.`)
  );
}
