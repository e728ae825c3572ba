// Calls, which are all inlined.

import type { AnyNode, ArrayExpression, CallExpression, Function as FunctionNode } from "acorn";
import type { Statement } from "../../ir/nodes.ts";
import { rewriteStatements } from "../../ir/walk.ts";
import { compilerLimits } from "../limits.ts";
import { present } from "../numbers/conversions.ts";
import { hoistedNames } from "../syntax/declarations.ts";
import { asUsed, branch, mergePaths } from "../values/merge.ts";
import { ANONYMOUS, type Closure, describe, UNDEFINED, type Use, type Value } from "../values/value.ts";
import { emitBlock } from "./blocks.ts";
import type { Frame, Lowering } from "./lowering.ts";
import { bindItems, declare, itemsOf } from "./patterns.ts";
import { NO_RECURSION } from "./references.ts";
import { Scope } from "./scope.ts";

/** A function may be entered again with other functions as its arguments, but not without end. */
const MOST_REENTRIES = 12;

export function closure(lowering: Lowering, node: FunctionNode): Closure {
  const { source } = lowering.frame.closure;
  return { kind: "closure", name: node.id?.name ?? ANONYMOUS, node, source, scope: lowering.scope };
}

export function callExpression(lowering: Lowering, node: CallExpression, use: Use): Value {
  return callWith(lowering, lowering.evaluate(node.callee), node, use);
}

export function callWith(lowering: Lowering, callee: Value, node: CallExpression, use: Use): Value {
  const outer = lowering.takesText;
  try {
    lowering.takesText = callee.kind === "builtin" && callee.takesText === true;
    const args = spreadOut(lowering, node.arguments);
    lowering.takesText = false;
    return call(lowering, callee, args, use);
  } finally {
    lowering.takesText = outer;
  }
}

/** The values of a list of arguments or items. */
export function spreadOut(lowering: Lowering, nodes: ArrayExpression["elements"]): Value[] {
  return nodes.flatMap((node) => {
    if (node?.type !== "SpreadElement") return [node ? lowering.evaluate(node) : UNDEFINED];
    return lowering.at(node, () => itemsOf(lowering, lowering.evaluate(node.argument)));
  });
}

export function call(lowering: Lowering, given: Value, args: readonly Value[], use: Use): Value {
  const callee = present(lowering, given);
  if (callee.kind === "closure") return lowering.asInstance(() => inline(lowering, callee, args, use));
  if (callee.kind === "builtin" && callee.call) return callee.call(lowering, args, use);
  if (callee.kind !== "choice") return lowering.fail(`Only a function can be called, and this is ${describe(callee)}.`);
  const arm = (side: Value) => () => call(lowering, side, args, use);
  return branch(lowering, callee.condition, use, arm(callee.whenTrue), arm(callee.whenFalse));
}

function inline(lowering: Lowering, callee: Closure, args: readonly Value[], use: Use): Value {
  refuseRecursion(lowering, callee, args);
  if (!lowering.sources.has(callee.source)) lowering.sources.set(callee.source, callee.name);
  const frame: Frame = { closure: callee, args, use, node: callee.node as AnyNode, returns: [] };
  lowering.frames.push(frame);
  try {
    return lowering.inScope(new Scope(callee.scope), () => {
      enter(lowering, callee, args);
      const { body } = callee.node;
      return body.type === "BlockStatement" ? runBody(lowering, frame) : lowering.evaluate(body, use);
    });
  } finally {
    lowering.frames.pop();
  }
}

function refuseRecursion(lowering: Lowering, callee: Closure, args: readonly Value[]): void {
  const mayHoldCode = (value: Value) =>
    ["closure", "builtin", "choice"].includes(value.kind) || (value.kind === "compound" && value.form === "object");
  const entries = lowering.frames.filter((frame) => frame.closure === callee);
  const repeats = (frame: Frame) => args.every((arg, k) => !mayHoldCode(arg) || arg === frame.args[k]);
  if (entries.some(repeats) || entries.length >= MOST_REENTRIES) {
    lowering.isHopeless = true;
    lowering.fail(`${callee.name === ANONYMOUS ? "This function" : `\`${callee.name}\``} ${NO_RECURSION}`);
  }
  if (lowering.frames.length >= compilerLimits.callDepth) {
    lowering.exceed(`nests calls more than ${compilerLimits.callDepth} deep. If it recurses, use a loop instead`);
  }
}

/** Declares a function's own name, its parameters and its `var`s. */
function enter(lowering: Lowering, callee: Closure, args: readonly Value[]): void {
  const { node } = callee;
  if (node.async)
    lowering.fail("A kernel cannot be `async` or use `await`. Await values before the launch, and capture them.");
  if (node.generator) lowering.fail("A kernel cannot be a generator or use `yield`. Store each result in a view.");
  const isDeclaration = node.type === "FunctionDeclaration";
  const ownName = isDeclaration ? undefined : node.id?.name;
  if (ownName) declare(lowering, ownName, callee, true);
  lowering.scope = new Scope(lowering.scope);
  bindItems(
    lowering,
    node.params,
    args.map((arg) => () => arg),
    "let",
    `${callee.name} was called without this argument`,
  );
  // A `var` starts as the parameter of its name, but a closure among the defaults keeps the parameter.
  const parameters = lowering.scope;
  lowering.scope = new Scope(parameters);
  for (const name of hoistedNames(node.body))
    declare(lowering, name, parameters.own(name)?.cell?.read(lowering) ?? UNDEFINED);
}

function runBody(lowering: Lowering, frame: Frame): Value {
  const { returns } = frame;
  const { statements, result: label } = lowering.collect(() =>
    lowering.flow.withTarget("function", [], (target) => {
      if (lowering.execute(frame.closure.node.body)) returnFrom(lowering, UNDEFINED);
      return Object.assign(target.label, { name: frame.closure.name });
    }),
  );
  if (returns.length === 0) {
    lowering.emitAll(statements);
    return UNDEFINED;
  }
  const { endings, finish } = mergePaths(lowering, returns, "result");
  const before = new Map<Statement, Statement[]>(returns.map(({ jump }, k) => [jump, endings[k]!]));
  const needsEndings = endings.some((ending) => ending.length > 0);
  const body = needsEndings ? rewriteStatements(statements, (one) => [...(before.get(one) ?? []), one]) : statements;
  emitBlock(lowering, label, body);
  return finish();
}

export function returnFrom(lowering: Lowering, result: Value): void {
  const { flow, frame } = lowering;
  const value = asUsed(lowering, result, frame.use);
  const target = flow.targets.findLast(({ kind }) => kind === "function")!;
  const jump = flow.jumpTo(target);
  frame.returns.push({ jump, result: value, end: target.exits.at(-1)! });
  lowering.block.emit(jump);
}
