// Estimates how much work one thread does, in IR operations. That sets the size of a chunk, and
// whether the calling thread can afford to run it.

import {
  bodiesOf,
  expressionsOf,
  type For,
  forEachSubexpression,
  type Loop,
  type Statement,
} from "@ampflow/core/internal";
import { type RangeInputs, Ranges } from "./ranges.ts";

/** The operations in a list of statements, with its loops apart. */
export interface Workload {
  readonly operations: number;
  readonly loops: readonly { readonly loop: For | Loop; readonly body: Workload }[];
}

export interface ThreadWork {
  readonly operations: number;
  /** Whether the arguments alone fix how often every loop runs. If not, `operations` is a guess. */
  readonly isBounded: boolean;
}

const CALL_OPERATIONS = 25;
const ATOMIC_OPERATIONS = 25;
const GUESSED_TRIPS = 64;
/** A range this wide means that nothing is known of a bound. */
const UNKNOWN_WIDTH = 2 ** 24;

export function workloadOf(body: readonly Statement[]): Workload {
  let operations = 0;
  const loops: Workload["loops"][number][] = [];
  const visit = (statement: Statement): void => {
    operations += statement.kind === "atomic" ? ATOMIC_OPERATIONS : 1;
    for (const expr of expressionsOf(statement)) {
      forEachSubexpression(expr, (node) => {
        if (node.kind === "call") operations += CALL_OPERATIONS;
        else if (!["constant", "param", "variable", "coordinate"].includes(node.kind)) operations++;
      });
    }
    if (statement.kind === "for" || statement.kind === "loop") {
      loops.push({ loop: statement, body: workloadOf(statement.body) });
    } else for (const nested of bodiesOf(statement)) nested.forEach(visit);
  };
  body.forEach(visit);
  return { operations, loops };
}

/** The operations in the code itself, counting each loop once. */
export function codeSize({ operations, loops }: Workload): number {
  return loops.reduce((total, { body }) => total + codeSize(body), operations);
}

/** Takes the busiest of the first, the middle and the last thread. */
export function threadWork(workload: Workload, inputs: RangeInputs, cells: readonly number[]): ThreadWork {
  let isBounded = true;
  const operationsIn = ({ operations, loops }: Workload, ranges: Ranges): number =>
    loops.reduce((total, { loop, body }) => {
      const trips = loop.kind === "for" ? tripsOf(loop, ranges) : undefined;
      isBounded &&= trips !== undefined;
      return total + (trips ?? GUESSED_TRIPS) * (1 + operationsIn(body, ranges));
    }, operations);

  const samples = [0, 0.5, 1].map((fraction) => {
    const cell = cells.map((length) => Math.floor((length - 1) * fraction));
    return operationsIn(
      workload,
      new Ranges(
        inputs,
        cell.map((position) => [position, position]),
      ),
    );
  });
  return { operations: Math.max(1, ...samples), isBounded };
}

function tripsOf({ from, to, step }: For, ranges: Ranges): number | undefined {
  const [start, end] = step > 0 ? [ranges.of(from), ranges.of(to)] : [ranges.of(to), ranges.of(from)];
  const trips = Math.max(0, Math.ceil((end[1] - start[0]) / Math.abs(step)));
  const uncertainty = end[1] - end[0] + start[1] - start[0];
  return trips >= UNKNOWN_WIDTH && uncertainty >= UNKNOWN_WIDTH ? undefined : trips;
}
