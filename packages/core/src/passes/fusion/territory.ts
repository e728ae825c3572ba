// Which bytes of a source each thread touches, and whether two launches keep out of each other's way.
//
// A thread's territory in a view is a window of cells that moves by a fixed step with each coordinate.
// Turned into bytes, it can be compared between views of any shape or element type.

import { factorOf, type Linear, sum } from "../../analysis/linear.ts";
import { hull, plusMultiple, type Range } from "../../analysis/range.ts";
import type { Access } from "../../analysis/trace.ts";
import type { ViewCapture } from "../../compiler/launch.ts";

export interface Territory {
  /** The cells that any thread touches. */
  readonly block: readonly Range[];
  /** The threads that touch any cell. */
  readonly threads: readonly Range[];
  /** For each axis of the domain, how far each index moves with it. Nothing if the accesses differ in this. */
  readonly steps: readonly (readonly number[])[] | undefined;
  /** The cells of the thread whose coordinates are all zero. */
  readonly window: readonly Range[];
  /** Whether each thread touches only the element that has its own index. */
  readonly isOwnElement: boolean;
}

/** A territory in a particular view. */
export interface Placed {
  readonly capture: ViewCapture;
  readonly territory: Territory;
}

/** For all the accesses of one view by a launch without tiles. */
export function territoryOf(accesses: readonly Access[], thread: readonly Linear[]): Territory {
  const stepsOf = ({ cell: { indices } }: Access) =>
    thread.map(({ terms: [term] }) => indices.map((index) => (term ? factorOf(index, term.unknown) : 0)));
  const across = (rangesOf: (access: Access) => readonly Range[]) =>
    accesses.map(rangesOf).reduce((all, ranges) => all.map((range, axis) => hull(range, ranges[axis]!)));

  const steps = stepsOf(accesses[0]!);
  const isRegular = accesses.every((access) => `${stepsOf(access)}` === `${steps}`);
  const atOrigin = (index: Linear, axis: number) =>
    thread.reduce((rest, coordinate, along) => sum(rest, coordinate, -steps[along]![axis]!), index);
  const window = across(({ cell, known }) => cell.indices.map((index, axis) => known.rangeOf(atOrigin(index, axis))));
  const isIdentity =
    window.length === thread.length &&
    steps.every((moves, along) => moves.every((step, axis) => step === (axis === along ? 1 : 0)));
  return {
    block: across(({ block }) => block),
    threads: across(({ known }) => thread.map((coordinate) => known.rangeOf(coordinate))),
    steps: isRegular ? steps : undefined,
    window,
    isOwnElement: isRegular && isIdentity && window.every(({ low, high }) => low === 0 && high === 0),
  };
}

/** Whether every byte that both touch is touched by one and the same thread. */
export function belongToSameThreads(a: Placed, b: Placed): boolean {
  const steps = byteStepsOf(a);
  const others = byteStepsOf(b);
  if (!steps || !others || steps.some((step, axis) => step !== others[axis])) return false;

  const window = hull(bytesOf(a.capture, a.territory.window), bytesOf(b.capture, b.territory.window));
  const axes = steps.map((step, axis) => {
    const { low, high } = hull(a.territory.threads[axis]!, b.territory.threads[axis]!);
    return { step: Math.abs(step), moves: high - low };
  });
  // As with the digits of a number, each step must clear all that the smaller ones can reach.
  let span = window.high - window.low + 1;
  for (const { step, moves } of axes.sort((p, q) => p.step - q.step)) {
    if (moves > 0 && step < span) return false;
    span += step * moves;
  }
  return Number.isSafeInteger(span);
}

/** Whether no byte is touched by both: one ends before the other starts, or does so in every row. */
export function areApart(a: Placed, b: Placed): boolean {
  const first = bytesOf(a.capture, a.territory.block);
  const second = bytesOf(b.capture, b.territory.block);
  if (first.high < second.low || second.high < first.low) return true;

  return [...byteStridesOf(a.capture), ...byteStridesOf(b.capture)].some((period) => {
    const gap = (((second.low - first.low) % period) + period) % period;
    return gap >= widthWithin(period, a) && gap + widthWithin(period, b) <= period;
  });
}

/** How many bytes the block spans, when addresses are taken modulo `period`. */
function widthWithin(period: number, { capture, territory: { block } }: Placed): number {
  return byteStridesOf(capture).reduce(
    (width, stride, axis) => width + (stride % period) * (block[axis]!.high - block[axis]!.low),
    capture.elementType.byteLength,
  );
}

function byteStridesOf({ strides, elementType }: ViewCapture): number[] {
  return strides.map((stride) => stride * elementType.byteLength);
}

function byteStepsOf({ capture, territory }: Placed): number[] | undefined {
  const strides = byteStridesOf(capture);
  return territory.steps?.map((moves) => moves.reduce((bytes, step, axis) => bytes + step * strides[axis]!, 0));
}

/** From the first byte of a block to its last. */
function bytesOf(capture: ViewCapture, block: readonly Range[]): Range {
  const element = { low: capture.byteOffset, high: capture.byteOffset + capture.elementType.byteLength - 1 };
  return byteStridesOf(capture).reduce((bytes, stride, axis) => plusMultiple(bytes, stride, block[axis]!), element);
}
