// Statements. Each returns whether the code after it can be reached; code that cannot is not lowered.

import type {
  AnyNode,
  BreakStatement,
  ContinueStatement,
  IfStatement,
  SwitchStatement,
  VariableDeclaration,
} from "acorn";
import * as ir from "../../ir/build.ts";
import type { Expr } from "../../ir/nodes.ts";
import { toTruth } from "../numbers/conversions.ts";
import { equals } from "../numbers/operators.ts";
import { lexicalNames } from "../syntax/declarations.ts";
import { unsupportedSyntax } from "../syntax/unsupported.ts";
import { branch } from "../values/merge.ts";
import { boolean, UNDEFINED } from "../values/value.ts";
import { conditionally, inBlock } from "./blocks.ts";
import { closure, returnFrom } from "./calls.ts";
import { countedLoop } from "./counted-loops.ts";
import { forOf, generalLoop } from "./loops.ts";
import type { Lowering } from "./lowering.ts";
import { bindPattern, declare } from "./patterns.ts";
import { Scope } from "./scope.ts";

export function execute(lowering: Lowering, node: AnyNode, labels: readonly string[]): boolean {
  switch (node.type) {
    case "ExpressionStatement":
      if (node.directive === undefined) lowering.evaluate(node.expression, "effect");
      return true;
    case "VariableDeclaration":
      declareVariables(lowering, node);
      return true;
    case "BlockStatement":
      return withDeclarations(lowering, node.body, () => executeAll(lowering, node.body));
    case "IfStatement":
      return ifStatement(lowering, node);
    case "SwitchStatement":
      return switchStatement(lowering, node);
    case "ForStatement":
      return withDeclarations(lowering, node.init ? [node.init] : [], () => {
        if (node.init?.type === "VariableDeclaration") declareCounters(lowering, node.init);
        else if (node.init) lowering.evaluate(node.init, "effect");
        return countedLoop(lowering, node, labels) ?? generalLoop(lowering, node, labels);
      });
    case "WhileStatement":
    case "DoWhileStatement":
      return generalLoop(lowering, node, labels);
    case "ForOfStatement":
      return forOf(lowering, node, labels);
    case "LabeledStatement": {
      const names = [...labels, node.label.name];
      const takesLabels = /^(For|ForOf|While|DoWhile|Labeled)Statement$/.test(node.body.type);
      if (takesLabels) return lowering.execute(node.body, names);
      return inBlock(lowering, "label", names, () => lowering.execute(node.body));
    }
    case "BreakStatement":
    case "ContinueStatement":
      jump(lowering, node);
      return false;
    case "ReturnStatement":
      returnFrom(lowering, node.argument ? lowering.evaluate(node.argument, lowering.frame.use) : UNDEFINED);
      return false;
    case "FunctionDeclaration":
    case "EmptyStatement":
    case "DebuggerStatement":
      return true;
    default:
      return lowering.fail(unsupportedSyntax(node));
  }
}

function executeAll(lowering: Lowering, statements: readonly AnyNode[]): boolean {
  return statements.every((statement) => lowering.execute(statement));
}

/** Opens the scope of a list of statements, with its functions already declared. */
function withDeclarations(lowering: Lowering, statements: readonly AnyNode[], body: () => boolean): boolean {
  return lowering.inScope(new Scope(lowering.scope, lexicalNames(statements)), () => {
    for (const node of statements) {
      if (node.type !== "FunctionDeclaration") continue;
      lowering.at(node, () => declare(lowering, node.id!.name, closure(lowering, node)));
    }
    return body();
  });
}

function declareVariables(lowering: Lowering, { kind, declarations }: VariableDeclaration): void {
  if (kind !== "var" && kind !== "let" && kind !== "const")
    lowering.fail(`A kernel cannot use \`${kind}\`. Use \`const\`.`);
  for (const { id, init } of declarations) {
    if (kind === "var" && !init) continue;
    bindPattern(lowering, id, init ? lowering.evaluate(init) : UNDEFINED, kind === "var" ? "assign" : kind);
  }
}

/** The turns of a loop work on copies of its `let`s, so a closure that is declared beside them keeps the first values. */
function declareCounters(lowering: Lowering, init: VariableDeclaration): void {
  lowering.execute(init);
  if (init.kind !== "let" || init.declarations.length === 1) return;
  const first = lowering.scope;
  lowering.scope = new Scope(first);
  for (const name of lexicalNames([init])) declare(lowering, name, first.own(name)!.cell!.read(lowering));
}

function ifStatement(lowering: Lowering, { test, consequent, alternate }: IfStatement): boolean {
  const condition = toTruth(lowering, lowering.evaluate(test, "test"));
  const arm = (node: AnyNode | null | undefined) => () => !node || lowering.execute(node);
  return conditionally(lowering, condition, arm(consequent), arm(alternate));
}

/** Finds the case to enter. A case then runs if it is that one, or if the one before it falls through. */
function switchStatement(lowering: Lowering, { discriminant, cases }: SwitchStatement): boolean {
  const value = lowering.evaluate(discriminant);
  return withDeclarations(
    lowering,
    cases.flatMap(({ consequent }) => consequent),
    () => {
      let isFound: Expr = ir.bool(false);
      const matches = cases.map(({ test }) => {
        if (!test) return ir.bool(false);
        const compare = () => boolean(equals(lowering, value, lowering.evaluate(test), true));
        // An earlier case may guard this one, as in `case !hit: ... case hit.t > 0:`.
        const result =
          test.type === "Literal"
            ? compare()
            : branch(lowering, isFound, "test", () => boolean(ir.bool(false)), compare);
        const match = toTruth(lowering, result);
        isFound = lowering.let(ir.or(isFound, match));
        return match;
      });
      const fallback = cases.findIndex(({ test }) => !test);
      const entry = matches.reduceRight<Expr>(
        (rest, match, k) => lowering.select(match, ir.int(k), rest),
        ir.int(fallback),
      );

      return inBlock(lowering, "switch", [], () => {
        let runs: Expr = ir.bool(false);
        let completes = false;
        for (const [k, { consequent }] of cases.entries()) {
          runs = lowering.let(ir.or(runs, ir.eq(entry, k)));
          if (ir.isConstant(runs, 0)) continue;
          completes = true;
          conditionally(lowering, runs, () => {
            completes = executeAll(lowering, consequent);
            return completes;
          });
          if (!completes) runs = ir.bool(false);
        }
        return completes || (fallback < 0 && (entry.kind !== "constant" || entry.value < 0));
      });
    },
  );
}

function jump(lowering: Lowering, { type, label }: BreakStatement | ContinueStatement): void {
  const target = lowering.flow.targets.findLast(({ kind, names }) => {
    if ((type === "ContinueStatement") !== (kind === "iteration")) return false;
    return label ? names.includes(label.name) : kind !== "label";
  });
  lowering.block.emit(lowering.flow.jumpTo(target!));
}
