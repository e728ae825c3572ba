// Finds the loops of a program in its flat list of commands. Each item gets a number that stands for what
// it does and where it was called from, and a run of equal stretches of numbers becomes one loop. Folding
// again finds the loops around those. Only a few periods are tried at each item, so the time is linear.

import type { TraceCommand } from "../trace/format.ts";
import type { CommandNode } from "./command-graph.ts";
import { roleOf } from "./describe-command.ts";
import { sumOf, type TraceIndex } from "./trace-index.ts";

const MIN_ITERATIONS = 3;
/** Fewer nodes than this are clearer unfolded. */
const MIN_NODES = 5;
const MAX_BODY_SIZE = 100;
const MAX_PERIODS_TRIED = 16;
const MAX_NESTING = 3;

export interface Loop {
  readonly kind: "loop";
  /** They are alike, item for item. */
  readonly iterations: readonly (readonly Item[])[];
}

export type Item = CommandNode | Loop;

interface Repeat {
  readonly period: number;
  readonly count: number;
}

export function foldLoops(index: TraceIndex, nodes: readonly CommandNode[]): readonly Item[] {
  let items: readonly Item[] = nodes;
  for (let depth = 0; depth < MAX_NESTING; depth++) {
    const folded = foldOnce(items, numbered(items.map((item) => signatureOf(index, item))));
    if (folded.length === items.length) break;
    items = folded;
  }
  return items;
}

/** How many boxes it takes to draw the item, with one iteration for each loop. */
export function sizeOf(item: Item): number {
  return item.kind === "commands" ? 1 : 1 + sumOf(item.iterations[0]!, sizeOf);
}

export function commandsOf(item: Item): readonly TraceCommand[] {
  return item.kind === "commands" ? item.commands : item.iterations.flatMap((body) => body.flatMap(commandsOf));
}

function signatureOf(index: TraceIndex, item: Item): string {
  if (item.kind === "loop") {
    return `${item.iterations.length}(${item.iterations[0]!.map((inner) => signatureOf(index, inner))})`;
  }
  const parts = item.commands.map((command) => {
    const { view, label, callSite, launch, transfer } = command;
    return `${roleOf(index, command)} ${view} ${label} ${callSite} ${launch?.kernel} ${transfer?.reason.code}`;
  });
  return parts.join("+");
}

function numbered(signatures: readonly string[]): number[] {
  const numbers = new Map<string, number>();
  return signatures.map((signature) => {
    if (!numbers.has(signature)) numbers.set(signature, numbers.size);
    return numbers.get(signature)!;
  });
}

function foldOnce(items: readonly Item[], shapes: readonly number[]): Item[] {
  const folded: Item[] = [];
  for (let start = 0; start < items.length; ) {
    const repeat = repeatAt(items, shapes, start);
    if (repeat) {
      const { period, count } = repeat;
      const bodyAt = (first: number): Item[] => items.slice(first, first + period);
      folded.push({ kind: "loop", iterations: Array.from({ length: count }, (_, n) => bodyAt(start + n * period)) });
      start += period * count;
    } else {
      folded.push(items[start++]!);
    }
  }
  return folded;
}

/** The shortest period wins, which folds inner loops before outer ones. */
function repeatAt(items: readonly Item[], shapes: readonly number[], start: number): Repeat | undefined {
  let bodySize = 0;
  for (let period = 1, tried = 0; tried < MAX_PERIODS_TRIED && start + period < items.length; period++) {
    bodySize += sizeOf(items[start + period - 1]!);
    if (bodySize > MAX_BODY_SIZE) break;
    if (shapes[start + period] !== shapes[start]) continue;
    tried++;
    let end = start + period;
    while (end < shapes.length && shapes[end] === shapes[end - period]) end++;
    const count = Math.floor((end - start) / period);
    if (count >= MIN_ITERATIONS && count * bodySize >= MIN_NODES) return { period, count };
  }
  return undefined;
}
