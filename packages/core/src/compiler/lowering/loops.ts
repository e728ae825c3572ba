import type { AnyNode, DoWhileStatement, ForOfStatement, ForStatement, WhileStatement } from "acorn";
import * as ir from "../../ir/build.ts";
import type { Variable } from "../../ir/nodes.ts";
import { present, toIndex, toTruth } from "../numbers/conversions.ts";
import { asInteger, natural } from "../numbers/integers.ts";
import { describe, type Value, type ViewValue } from "../values/value.ts";
import { conditionally, inBlock } from "./blocks.ts";
import type { Target } from "./flow.ts";
import type { Lowering } from "./lowering.ts";
import { memberOf } from "./members.ts";
import { bindPattern } from "./patterns.ts";
import { Scope } from "./scope.ts";

type Labels = readonly string[];

/** One turn of a loop, which `continue` leaves. Returns whether the next turn can be reached. */
export function iteration(lowering: Lowering, body: AnyNode, labels: Labels): boolean {
  return inBlock(lowering, "iteration", labels, () => lowering.execute(body));
}

/** Leaves the loop unless `test` holds. Returns whether it can hold. */
export function continueIf(lowering: Lowering, test: AnyNode, loop: Target): boolean {
  const holds = lowering.attempt(() => toTruth(lowering, lowering.evaluate(test, "test"))) ?? ir.bool(true);
  const leave = () => lowering.block.emit(lowering.flow.jumpTo(loop));
  if (holds.kind !== "constant") lowering.block.if(lowering.not(holds), () => lowering.history.perhaps(leave));
  else if (!holds.value) leave();
  return !ir.isConstant(holds, 0);
}

export function generalLoop(
  lowering: Lowering,
  node: ForStatement | WhileStatement | DoWhileStatement,
  labels: Labels,
): boolean {
  return lowering.flow.withTarget("loop", labels, (loop) => {
    const test = () => !node.test || continueIf(lowering, node.test, loop);
    const { statements } = lowering.nested("loop", () => {
      if (node.type !== "DoWhileStatement" && !test()) return;
      if (!iteration(lowering, node.body, labels)) return;
      if (node.type === "DoWhileStatement") test();
      if (node.type === "ForStatement" && node.update) lowering.evaluate(node.update, "effect");
    });
    lowering.block.emit({ kind: "loop", label: loop.label, body: statements });
    // A stale pass may have taken the test for a constant, and what follows the loop is still worth seeing.
    return loop.lastJumpAt > 0 || lowering.findings.isStale;
  });
}

/** Lowers one copy of a loop's body for each item. */
export function unrolled<T>(
  lowering: Lowering,
  items: Iterable<T>,
  labels: Labels,
  turn: (item: T, loop: Target) => boolean,
): boolean {
  return inBlock(lowering, "loop", labels, (loop) =>
    [...items].every((item) => lowering.asInstance(() => turn(item, loop))),
  );
}

export function forOf(lowering: Lowering, node: ForOfStatement, labels: Labels): boolean {
  const { left, right, body } = node;
  const turn = (item: Value) =>
    lowering.inScope(new Scope(lowering.scope), () => {
      if (left.type !== "VariableDeclaration") bindPattern(lowering, left, item, "assign");
      else {
        const mode = left.kind === "var" ? "assign" : left.kind === "let" ? "let" : "const";
        bindPattern(lowering, left.declarations[0]!.id, item, mode);
      }
      return iteration(lowering, body, labels);
    });

  return lowering.at(right, () => over(lowering, lowering.evaluate(right), labels, turn));
}

function over(lowering: Lowering, given: Value, labels: Labels, turn: (item: Value) => boolean): boolean {
  const source = present(lowering, given);
  if (source.kind === "builtin" && source.iterate) return over(lowering, source.iterate(), labels, turn);
  if (source.kind === "choice") {
    const arm = (side: Value) => () => lowering.asInstance(() => over(lowering, side, labels, turn));
    return conditionally(lowering, source.condition, arm(source.whenTrue), arm(source.whenFalse));
  }
  if (source.kind === "compound" && source.form !== "object") {
    return unrolled(lowering, source.fields.keys(), labels, (key) => turn(source.get(lowering, key)!));
  }
  if (source.kind !== "view") {
    return lowering.fail(`\`for...of\` takes a list, a vector or a view, got ${describe(source)}.`);
  }
  overView(lowering, source, labels, turn);
  return true;
}

function overView(lowering: Lowering, view: ViewValue, labels: Labels, turn: (item: Value) => boolean): void {
  const length = asInteger(lowering, view.extents[0]!)!;
  const to = toIndex(lowering, length);
  const counter: Variable = { kind: "variable", type: "i32", name: "position", mutable: false };
  lowering.flow.withTarget("loop", labels, ({ label }) => {
    const position = natural(counter, Math.max(0, length.range.high - 1));
    const { statements } = lowering.history.perhaps(() =>
      lowering.nested("loop", () => turn(memberOf(lowering, view, position).read())),
    );
    lowering.block.emit({ kind: "for", label, counter, from: ir.int(0), to, step: 1, body: statements });
  });
}
