import { useMemo } from "preact/hooks";
import { type CommandGraph, commandGraph, type GraphMode } from "../../analysis/command-graph.ts";
import { commandsOf, foldLoops, type Item, type Loop } from "../../analysis/fold-loops.ts";
import type { TraceIndex } from "../../analysis/trace-index.ts";
import type { TraceCommand } from "../../trace/format.ts";
import { layOut, type Scene } from "./layout.ts";
import { type Page, paginate } from "./pages.ts";

export interface PagedGraph {
  readonly graph: CommandGraph;
  readonly pages: readonly Page[];
  /** In the order that they are drawn. */
  readonly commands: readonly TraceCommand[];
}

export function usePagedGraph(index: TraceIndex, mode: GraphMode, view: number | undefined): PagedGraph {
  return useMemo(() => {
    const graph = commandGraph(index, mode, view);
    const pages = paginate(foldLoops(index, graph.nodes));
    return { graph, pages, commands: pages.flatMap((page) => page.commands) };
  }, [index, mode, view]);
}

/** The page laid out, with each loop at the iteration that holds the selected command. */
export function useScene(
  index: TraceIndex,
  graph: CommandGraph,
  page: Page,
  selected: TraceCommand | undefined,
): Scene {
  const iterations = new Map(selected ? iterationsHolding(page.items, selected) : []);
  const shown = [...iterations].map(
    ([loop, iteration]) => iteration && commandsOf(loop.iterations[iteration]![0]!)[0]!.id,
  );
  // Stepping through one iteration must not lay it out again.
  return useMemo(() => layOut(page.items, { index, graph, iterations }), [page, shown.filter(Boolean).join()]);
}

/** The loops around a command, outermost first, each with the iteration that it is in. */
function iterationsHolding(items: readonly Item[], command: TraceCommand): [Loop, number][] {
  for (const item of items) {
    if (item.kind !== "loop") continue;
    const iteration = item.iterations.findIndex((body) => body.some((inner) => commandsOf(inner).includes(command)));
    if (iteration >= 0) return [[item, iteration], ...iterationsHolding(item.iterations[iteration]!, command)];
  }
  return [];
}
