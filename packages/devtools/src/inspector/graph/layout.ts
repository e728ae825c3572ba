// Places a page's items with dagre. A loop is laid out inside first, and then placed as one large box.
// Dagre's time grows with the length of the edges, so past a budget the longest are not routed: they
// are drawn as plain curves, and only for the selected box.

import { Graph, layout } from "@dagrejs/dagre";
import type { CommandGraph, CommandNode } from "../../analysis/command-graph.ts";
import type { Item, Loop } from "../../analysis/fold-loops.ts";
import type { TraceIndex } from "../../analysis/trace-index.ts";
import type { Size } from "../gestures.ts";
import { freshStarts, type Link, linksAmong } from "./links.ts";

export const MAX_FUSED_ROWS = 8;
export const LOOP_PADDING = 16;
export const LOOP_HEADER = 44;
export const ARROW_LENGTH = 6;
const CORNER = 32;
const NODE = { width: 204, height: 46 };
const FUSED = { header: 30, row: 26, footer: 6 };
const LOOP_MIN_WIDTH = 260;
const LABEL = { characterWidth: 6.6, height: 14, maxLength: 24 };
const RANK_GAP = 42;
const EDGE_LENGTH_BUDGET = 700;

export interface Point {
  readonly x: number;
  readonly y: number;
}

type Content = Size &
  ({ readonly node: CommandNode } | { readonly loop: Loop; readonly iteration: number; readonly body: Scene });

/** `x` and `y` are its top left corner. */
export type Box = Point & Content;

export interface Edge {
  readonly from: Box;
  readonly to: Box;
  readonly points: readonly Point[];
  readonly carriesData: boolean;
  readonly isRouted: boolean;
  readonly label: (Point & { readonly text: string }) | undefined;
}

export interface Scene extends Size {
  readonly boxes: readonly Box[];
  readonly edges: readonly Edge[];
}

/** The part of dagre's graph that is used here. Its own declarations do not resolve under `nodenext`. */
interface Placement {
  setNode(name: string, size: Size): void;
  setEdge(from: string, to: string, label: Size & { readonly labelpos: "c" }): void;
  node(name: string): Point;
  edge(from: string, to: string): (Point & { readonly points: readonly Point[] }) | undefined;
  graph(): Size;
}

interface Context {
  readonly index: TraceIndex;
  readonly graph: CommandGraph;
  /** The iteration to draw, for loops where it is not the first. */
  readonly iterations: ReadonlyMap<Loop, number>;
}

export function layOut(items: readonly Item[], context: Context): Scene {
  if (items.length === 0) return { width: 0, height: 0, boxes: [], edges: [] };
  const contents = items.map((item) => contentOf(item, context));
  const links = linksAmong(items, context.graph);
  const routed = withinBudget(links);
  const texts = new Map(links.map((link) => [link, labelOf(link, items, context.index)]));

  const placed: Placement = new Graph().setGraph({ nodesep: 22, edgesep: 14, ranksep: RANK_GAP - LABEL.height });
  for (const [position, { width, height }] of contents.entries()) placed.setNode(`${position}`, { width, height });
  for (const link of links.filter((one) => routed.has(one))) {
    const width = Math.ceil(texts.get(link)!.length * LABEL.characterWidth);
    placed.setEdge(`${link.from}`, `${link.to}`, { width, height: LABEL.height, labelpos: "c" });
  }
  for (const position of freshStarts(items, links, context.index)) {
    placed.setEdge(`${position - 1}`, `${position}`, { width: 0, height: 0, labelpos: "c" });
  }
  layout(placed);

  const boxes = contents.map((content, position): Box => {
    const { x, y } = placed.node(`${position}`);
    return { ...content, x: x - content.width / 2, y: y - content.height / 2 };
  });
  const edges = links.map((link): Edge => {
    const [from, to, text] = [boxes[link.from]!, boxes[link.to]!, texts.get(link)!];
    const route = placed.edge(`${link.from}`, `${link.to}`);
    const bends = route?.points.slice(1, -1) ?? [];
    const points = pathOf(from, to, bends);
    const x = bends.length === 1 ? (points[0]!.x + points.at(-1)!.x) / 2 : route?.x;
    const label = route && text ? { x: x!, y: route.y, text } : undefined;
    return { from, to, points, carriesData: link.sources.size > 0, isRouted: !!route, label };
  });
  const { width, height } = placed.graph();
  return { width, height, boxes, edges };
}

function contentOf(item: Item, context: Context): Content {
  if (item.kind === "loop") {
    const iteration = context.iterations.get(item) ?? 0;
    const body = layOut(item.iterations[iteration]!, context);
    const width = Math.max(LOOP_MIN_WIDTH, body.width + 2 * LOOP_PADDING);
    return { loop: item, iteration, body, width, height: LOOP_HEADER + body.height + LOOP_PADDING };
  }
  const rows = Math.min(item.commands.length, MAX_FUSED_ROWS + 1);
  if (rows === 1) return { node: item, ...NODE };
  return { node: item, width: NODE.width, height: FUSED.header + rows * FUSED.row + FUSED.footer };
}

function withinBudget(links: readonly Link[]): Set<Link> {
  const lengthOf = ({ from, to }: Link): number => Math.abs(to - from);
  const chosen = new Set<Link>();
  let spent = 0;
  for (const link of links.toSorted((a, b) => lengthOf(a) - lengthOf(b))) {
    spent += lengthOf(link);
    if (spent <= EDGE_LENGTH_BUDGET) chosen.add(link);
  }
  return chosen;
}

/** A transfer's title names its data already. */
function labelOf({ from, to, sources }: Link, items: readonly Item[], index: TraceIndex): string {
  const ends = [items[from]!, items[to]!];
  if (ends.some((end) => end.kind === "commands" && end.commands[0].inserted)) return "";
  const text = [...sources].map((source) => index.sourceName(source)).join(", ");
  return text.length > LABEL.maxLength ? `${text.slice(0, LABEL.maxLength - 1)}…` : text;
}

/** From the bottom of one box to the top of another. Between neighbouring ranks, it is straight if it can be. */
function pathOf(from: Box, to: Box, bends: readonly Point[]): Point[] {
  const halfway = (from.x + from.width / 2 + to.x + to.width / 2) / 2;
  const isLong = bends.length > 1;
  const start = { x: portOf(from, isLong ? bends[0]!.x : halfway), y: from.y + from.height };
  const end = { x: portOf(to, isLong ? bends.at(-1)!.x : portOf(from, halfway)), y: to.y };
  if (bends.length !== 1) return [start, ...bends, end];
  // It crosses over in the gap between the ranks, clear of taller neighbours.
  const [top, bottom] = [bends[0]!.y - RANK_GAP / 2, bends[0]!.y + RANK_GAP / 2 - ARROW_LENGTH];
  return [start, { x: start.x, y: top }, { x: end.x, y: bottom }, end];
}

/** The place on a box's edge that is nearest to `x`, and clear of the corners. */
function portOf(box: Box, x: number): number {
  return Math.max(box.x + CORNER, Math.min(box.x + box.width - CORNER, x));
}
