// Counted loops, which later stages can reason about. A loop with the right header is assumed to be
// one; if its body turns out to change the counter or the bound, the next pass lowers it in general form.

import type { ForStatement } from "acorn";
import * as ir from "../../ir/build.ts";
import type { Expr, Memory, Statement, Variable } from "../../ir/nodes.ts";
import { forEachAccess, forEachExpression, forEachStatement } from "../../ir/walk.ts";
import { arithmetic } from "../numbers/arithmetic.ts";
import {
  asInteger,
  asIntegers,
  integer,
  natural,
  signedBits,
  unsignedBits,
  wrappedToSigned,
} from "../numbers/integers.ts";
import { fits, I32, range, U32 } from "../numbers/range.ts";
import { type LoopHeader, loopHeader } from "../syntax/loop-header.ts";
import { Cell } from "../values/cell.ts";
import { booleanFlagOf, type Integer, isNumber, literal, type Value } from "../values/value.ts";
import type { Notes } from "./findings.ts";
import type { Target } from "./flow.ts";
import type { Read } from "./history.ts";
import { continueIf, iteration, unrolled } from "./loops.ts";
import type { Lowering } from "./lowering.ts";
import { isOuterIn } from "./references.ts";
import { Scope } from "./scope.ts";

interface Count {
  readonly from: Integer;
  readonly to: Integer;
  readonly step: number;
  /** The user's counter, where that is not the one that the loop counts with. */
  readonly valueAt?: (turn: Variable) => Integer;
}

interface CountedLoop {
  readonly node: ForStatement;
  readonly header: LoopHeader;
  readonly labels: readonly string[];
  readonly cell: Cell;
  readonly notes: Notes;
  /** The fields that the bound reads, which JavaScript reads again after every turn. */
  boundReads: readonly Read[];
}

/** Returns `undefined`, having emitted nothing, if the loop is not a counted one. Its `init` has been lowered. */
export function countedLoop(lowering: Lowering, node: ForStatement, labels: readonly string[]): boolean | undefined {
  const notes = lowering.notes();
  const header = notes.form === "general" ? undefined : loopHeader(node, isOuterIn(lowering));
  const cell = header && lowering.scope.find(header.name)?.cell;
  const start = cell?.justAssigned(lowering);
  if (!header || !cell || !start || booleanFlagOf(start)) return undefined;
  const loop: CountedLoop = { node, header, labels, cell, notes, boundReads: [] };
  if (!header.isOwn) {
    if (cell.notes.isObserved) return undefined;
    cell.notes.isCounter = true;
  }

  const earlierReads = lowering.history.reads.length;
  const { statements: setUp, result: count } = lowering.nested("branch", () => countOf(lowering, loop, start));
  if (!count || !setUp.every(isHarmless)) return giveUp(lowering, loop);
  lowering.emitAll(setUp);
  loop.boundReads = lowering.history.reads.slice(earlierReads);
  const { from, to, step } = count;
  const isKnown = !count.valueAt && from.bits.kind === "constant" && to.bits.kind === "constant";
  const trips = isKnown ? Math.max(0, Math.ceil((to.range.low - from.range.low) / step)) : undefined;
  const isUnrolled = notes.form === "unrolled" && trips !== undefined;
  const counter: Variable = { kind: "variable", type: "i32", name: header.name, mutable: false };
  const outer = lowering.unrollable.length;
  if (trips !== undefined && header.canUnroll) {
    lowering.unrollable.push({ counter: isUnrolled ? undefined : counter, trips, notes });
  }
  try {
    if (!isUnrolled) return emitFor(lowering, loop, count, counter, setUp);
    const values = Array.from({ length: trips }, (_, turn) => literal(from.range.low + turn * step));
    return unrolled(lowering, values, labels, (value, target) => turn(lowering, loop, value, target));
  } finally {
    lowering.unrollable.length = outer;
  }
}

function emitFor(lowering: Lowering, loop: CountedLoop, count: Count, counter: Variable, setUp: Statement[]): true {
  const { from, to, step } = count;
  const bounds =
    step > 0
      ? range(from.range.low, Math.max(from.range.low, to.range.high - 1))
      : range(Math.min(from.range.high, to.range.low + 1), from.range.high);

  lowering.flow.withTarget("loop", loop.labels, (target) => {
    const lower = () =>
      lowering.nested("loop", () =>
        turn(lowering, loop, count.valueAt?.(counter) ?? integer(lowering, counter, bounds), target),
      );
    const isEntered = step > 0 ? from.range.high < to.range.low : from.range.low > to.range.high;
    const { statements: body } = isEntered ? lower() : lowering.history.perhaps(lower);
    if (changesInputsOf(setUp, body)) giveUp(lowering, loop);
    lowering.block.emit({ kind: "for", label: target.label, counter, from: from.bits, to: to.bits, step, body });
  });
  return true;
}

function giveUp(lowering: Lowering, { notes }: CountedLoop): undefined {
  notes.form = "general";
  lowering.findings.revise("structure");
  return undefined;
}

function countOf(lowering: Lowering, { header, cell }: CountedLoop, start: Value): Count | undefined {
  const lastRead = cell.readAt;
  const bound = lowering.evaluate(header.bound);
  const size = header.step.size ? lowering.evaluate(header.step.size) : literal(1);
  if (cell.readAt !== lastRead || size.kind !== "literal" || !isNumber(start) || !isNumber(bound)) return undefined;

  const step = size.value * header.step.sign;
  const direction = header.comparison.startsWith("<") ? 1 : -1;
  if ((step | 0) !== step || Math.sign(step) !== direction) return undefined;
  const end = header.comparison.endsWith("=") ? arithmetic(lowering, "+", bound, literal(direction)) : bound;
  const integers = asIntegers(lowering, start, end);
  if (!integers) return undefined;
  if (integers.every((whole) => whole.signedness === "signed" || fits(whole.range, I32))) {
    return { from: wrappedToSigned(lowering, integers[0]), to: wrappedToSigned(lowering, integers[1]), step };
  }
  const isUnsigned = step === 1 && integers.every((whole) => fits(whole.range, U32));
  return isUnsigned ? unsignedCount(lowering, ...integers) : undefined;
}

/** A loop between two `u32`s, as over a row of a sparse matrix, counts its turns instead. */
function unsignedCount(lowering: Lowering, start: Integer, end: Integer): Count {
  const [first, last] = [unsignedBits(start), unsignedBits(end)];
  const turns = lowering.let(ir.convert("i32", ir.min(ir.sub(ir.max(first, last), first), I32.high)));
  const bounds = range(start.range.low, Math.max(start.range.low, end.range.high - 1));
  return {
    from: asInteger(lowering, literal(0))!,
    to: natural(turns, I32.high),
    step: 1,
    valueAt: (turn) => integer(lowering, ir.add(signedBits(start), turn), bounds, "unsigned"),
  };
}

/** One turn, with `value` standing in for the counter. Returns whether the next can be reached. */
function turn(lowering: Lowering, loop: CountedLoop, value: Value, target: Target): boolean {
  const { node, header, labels } = loop;
  // As in JavaScript, each turn has its own `let` counter, which a closure may keep.
  const cell = header.isOwn ? new Cell(lowering, lowering.notes(), header.name, value) : loop.cell;
  const scope = new Scope(lowering.scope);
  scope.define(header.name, cell);
  const outer = cell.counter;
  cell.counter = { value, onWrite: () => giveUp(lowering, loop) };
  try {
    return lowering.inScope(scope, () => {
      if (!header.otherTests.every((test) => continueIf(lowering, test, target))) return false;
      if (!iteration(lowering, node.body, labels)) return false;
      for (const update of header.updatesBefore) lowering.evaluate(update, "effect");
      const lastRead = cell.readAt;
      for (const update of header.updatesAfter) lowering.evaluate(update, "effect");
      if (cell.readAt !== lastRead) giveUp(lowering, loop);
      for (const { object, key } of loop.boundReads) lowering.history.noteRead(object, key);
      return true;
    });
  } finally {
    cell.counter = outer;
  }
}

/** Whether running a statement once is as good as running it on every turn. */
function isHarmless(statement: Statement): boolean {
  if (statement.kind !== "if") return statement.kind === "declare";
  const isFault = (inner: Statement) => inner.kind === "report" && inner.effect === "fault";
  return statement.whenFalse.length === 0 && statement.whenTrue.every(isFault);
}

function changesInputsOf(setUp: readonly Statement[], body: readonly Statement[]): boolean {
  const inputs = new Set<Expr | Memory>();
  let readsMemory = false;
  forEachExpression(setUp, (expr) => {
    if (expr.kind === "variable" && expr.mutable) inputs.add(expr);
  });
  forEachAccess(setUp, ({ view }) => {
    inputs.add(view.memory);
    readsMemory = true;
  });
  let changes = false;
  if (inputs.size === 0) return false;
  forEachStatement(body, (statement) => {
    if (statement.kind === "assign") changes ||= inputs.has(statement.variable);
    if (statement.kind === "store" || statement.kind === "atomic") changes ||= inputs.has(statement.place.view.memory);
    if (statement.kind === "barrier") changes ||= readsMemory;
  });
  return changes;
}
