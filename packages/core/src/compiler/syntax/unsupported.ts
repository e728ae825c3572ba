// The JavaScript that kernels leave out, each with what to write instead.

import type { AnyNode } from "acorn";
import { isDownlevelHelper } from "./tooling.ts";

export const NO_STRINGS =
  "A kernel cannot use a string, except in console.log, console.assert and amp.abort. Use numbers to tell cases apart.";

const NO_CLASSES = "A kernel cannot use a class. Use plain objects and functions.";
const NO_MODULES = "A kernel cannot use `import`. Load what it needs beforehand, and capture it.";

const advice: Partial<Record<AnyNode["type"], string>> = {
  NewExpression:
    "A kernel cannot use `new`. Use amp.localArray(type, length) for an array, and a literal such as { x, y } for an object.",
  AwaitExpression: "A kernel cannot use `await`. Await the value before the launch, and capture it.",
  YieldExpression: "A kernel cannot use `yield`. Store each result in a view.",
  ThisExpression: "A kernel cannot use `this`. Capture the fields that it needs.",
  ThrowStatement: "A kernel cannot `throw`. Call amp.abort(message), which the reference accelerator reports.",
  TryStatement: "A kernel cannot use `try`, and nothing in a kernel throws. Remove it.",
  ForInStatement: "A kernel cannot use `for...in`. Use `for...of` or a counted loop.",
  ClassDeclaration: NO_CLASSES,
  ClassExpression: NO_CLASSES,
  Super: NO_CLASSES,
  PrivateIdentifier: NO_CLASSES,
  ImportExpression: NO_MODULES,
  MetaProperty: NO_MODULES,
  TemplateLiteral: NO_STRINGS,
  TaggedTemplateExpression: NO_STRINGS,
  WithStatement: "A kernel cannot use `with`. Destructure the object instead.",
};

export function unsupportedSyntax(node: AnyNode): string {
  return advice[node.type] ?? `A kernel cannot use this syntax (${node.type}).`;
}

export function unsupportedOperator(operator: string): string {
  return `A kernel cannot use \`${operator}\`: the type and the fields of every value are fixed when it is compiled.`;
}

/** Built-ins that capturing would not help with. */
const replacements = new Map([
  ["isNaN", "Use Number.isNaN"],
  ["isFinite", "Use Number.isFinite"],
  ["parseInt", "Use Math.trunc"],
  ["Boolean", "Use !!value"],
  ["Array", "Use a list literal, or amp.localArray(type, length)"],
  ["Atomics", "Use amp.atomicAdd and its family"],
  ["Object", "Use object literals, spread and destructuring, and build for ES2018 or later, which keeps them"],
  ["Date", "Read the time before the launch, and capture the number"],
]);

export function outerName(name: string): string {
  if (replacements.has(name)) return `A kernel cannot use \`${name}\`. ${replacements.get(name)}.`;
  if (name === "arguments") return "A kernel cannot use `arguments`. Use a rest parameter: (...args) => ...";
  if (isDownlevelHelper(name)) {
    return `\`${name}\` is not defined inside this function. A build tool adds it for an old target: build for ES2018 or later.`;
  }
  if (name === "amp") {
    return (
      "`amp` is not defined inside this function. A kernel takes it as its third parameter, (index, captures, amp) => ..., " +
      "and a helper gets it from kernelFunction({}, (captures, amp) => (x) => ...)."
    );
  }
  return (
    `\`${name}\` is not defined inside this function, and a kernel sees only what arrives through its parameters. ` +
    `Capture it: parallelForEach(domain, { ${name} }, (index, { ${name} }) => ...), ` +
    `or for a helper, kernelFunction({ ${name} }, ({ ${name} }) => (x) => ...).`
  );
}
