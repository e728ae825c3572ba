// Finds the interior of a launch: a box of threads that all take the same side of the kernel's
// tests on their index. Those are its bounds checks, comparisons such as `x > 0`, clamps and
// wrap-arounds. The answers come from the middle of the domain, and the box then grows for as long
// as they hold. `lowering/assume.ts` turns them into a kernel without the tests.

import {
  type Binary,
  type Compare,
  type Expr,
  type For,
  forEachAccess,
  forEachExpression,
  forEachStatement,
  type Guard,
  isFloat,
  isInteger,
  type Kernel,
  operandsOf,
  type Variable,
} from "@ampflow/core/internal";
import {
  type Box,
  type Definitions,
  decide,
  passesThrough,
  type Range,
  type RangeInputs,
  Ranges,
  soleQuotient,
} from "./ranges.ts";

export type Question = Guard | Compare | Binary | For;

/**
 * | Question | Answer |
 * |---|---|
 * | a guard | 1: it holds |
 * | a comparison | its value |
 * | `min`, `max`, `and` | which operand it gives: 0 or 1 |
 * | `rem` | the quotient |
 * | a loop | 1: its bounds are too small to wrap when subtracted |
 */
export type Answers = ReadonlyMap<Question, number>;

export interface Interior {
  readonly box: Box;
  readonly answers: Answers;
}

/** A shorter axis is not worth cutting. */
const MIN_CUT_CELLS = 8;
/** Enough for `(x + width + 1) % width`. Larger quotients follow the arguments, and would each need new code. */
const MAX_QUOTIENT = 2;

/** What an expression is made of. Each includes the one before. */
const [ARGUMENTS, COUNTERS, INDEX, DATA] = [0, 1, 2, 3] as const;

/** The tests in `kernel` that ranges may be able to settle. */
export function questionsIn(kernel: Kernel, definitions: Definitions): Question[] {
  const variables = new Map<Variable, number>();
  const sourceOf = (...exprs: Expr[]): number => Math.max(ARGUMENTS, ...exprs.map(sourceOfOne));
  function sourceOfOne(expr: Expr): number {
    if (expr.kind === "variable") return variables.get(expr) ?? DATA;
    if (expr.kind === "coordinate") return expr.of === "extent" ? ARGUMENTS : INDEX;
    // A fractional argument tends to change with every launch, and the answers with it.
    const isOpaque = expr.kind === "load" || expr.kind === "call" || (expr.kind === "param" && isFloat(expr.type));
    return isOpaque ? DATA : sourceOf(...operandsOf(expr));
  }
  for (const [variable, value] of definitions) {
    variables.set(
      variable,
      value.kind === "for" ? Math.max(COUNTERS, sourceOf(value.from, value.to)) : sourceOf(value),
    );
  }

  const questions = new Set<Question>();
  forEachAccess(kernel.body, ({ guards }) => {
    for (const guard of guards) questions.add(guard);
  });
  forEachExpression(kernel.body, (expr) => {
    const isChoice = expr.kind === "binary" && isInteger(expr.type) && ["min", "max", "and", "rem"].includes(expr.op);
    if ((expr.kind === "compare" || isChoice) && sourceOf(expr.left, expr.right) === INDEX) questions.add(expr);
  });
  forEachStatement(kernel.body, (statement) => {
    if (statement.kind === "for" && sourceOf(statement.from) === INDEX) questions.add(statement);
  });
  return [...questions];
}

export function findInterior(questions: readonly Question[], inputs: RangeInputs, cells: readonly number[]): Interior {
  let box: Box = cells.map((length) => {
    const margin = length < MIN_CUT_CELLS ? 0 : length >> 2;
    return [margin, length - 1 - margin];
  });
  const middle = new Ranges(inputs, box);
  const answers = new Map<Question, number>();
  for (const question of questions) {
    const answer = ask(question, middle);
    if (answer !== undefined) answers.set(question, answer);
  }
  const holdsIn = (candidate: Box) => {
    const ranges = new Ranges(inputs, candidate);
    for (const [question, answer] of answers) if (ask(question, ranges) !== answer) return false;
    return true;
  };

  const whole = cells.map((length): Range => [0, length - 1]);
  if (holdsIn(whole)) return { box: whole, answers };
  for (let axis = cells.length - 1; axis >= 0; axis--) {
    const [[low, high], last] = [box[axis]!, cells[axis]! - 1];
    const start = leastMargin(low, (margin) => holdsIn(box.with(axis, [margin, high])));
    const end = last - leastMargin(last - high, (margin) => holdsIn(box.with(axis, [start, last - margin])));
    box = box.with(axis, [start, end]);
  }
  return { box, answers };
}

/** Margins are nearly always small, so this doubles up from zero before it bisects. `known` is enough. */
function leastMargin(known: number, isEnough: (margin: number) => boolean): number {
  let [tooSmall, enough] = [-1, known];
  while (enough - tooSmall > 1) {
    const margin = Math.min(Math.max(2 * tooSmall, tooSmall + 1), (tooSmall + enough) >>> 1);
    if (isEnough(margin)) enough = margin;
    else tooSmall = margin;
  }
  return enough;
}

function ask(question: Question, ranges: Ranges): number | undefined {
  if (!("kind" in question)) {
    const index = ranges.of(question.index);
    return index[0] >= 0 && index[1] < ranges.of(question.extent)[0] ? 1 : undefined;
  }
  if (question.kind === "for") {
    const bounds = [...ranges.of(question.from), ...ranges.of(question.to)];
    return bounds.every((bound) => Math.abs(bound) < 2 ** 30) ? 1 : undefined;
  }
  const [left, right] = [ranges.of(question.left), ranges.of(question.right)];
  if (question.kind === "compare") {
    const outcome = decide(question.op, left, right);
    return outcome === undefined ? undefined : Number(outcome);
  }
  if (question.op === "and") return passesThrough(left, right) ? 0 : undefined;
  if (question.op === "rem") {
    const quotient = soleQuotient(left, right);
    return quotient !== undefined && quotient <= MAX_QUOTIENT ? quotient : undefined;
  }
  const smaller = left[1] <= right[0] ? 0 : right[1] <= left[0] ? 1 : undefined;
  return smaller === undefined || question.op === "min" ? smaller : 1 - smaller;
}
