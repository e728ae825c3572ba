import type { CommandGraph } from "../../analysis/command-graph.ts";
import { commandsOf, type Item } from "../../analysis/fold-loops.ts";
import type { TraceIndex } from "../../analysis/trace-index.ts";
import type { TraceCommand } from "../../trace/format.ts";

/** Every dependency from one item to another, by their positions. Without sources, it only orders them. */
export interface Link {
  readonly from: number;
  readonly to: number;
  readonly sources: Set<number>;
}

/** Leaves out a link that only orders two items, when a path through others does that already. */
export function linksAmong(items: readonly Item[], { dependencies }: CommandGraph): Link[] {
  const positions = new Map<TraceCommand, number>();
  for (const [position, item] of items.entries())
    for (const command of commandsOf(item)) positions.set(command, position);

  const incoming = items.map(() => new Map<number, Link>());
  for (const [command, to] of positions) {
    for (const { command: earlier, source } of dependencies.get(command)!) {
      const from = positions.get(earlier);
      if (from === undefined || from === to) continue;
      const link = incoming[to]!.get(from) ?? { from, to, sources: new Set() };
      incoming[to]!.set(from, link);
      if (source !== undefined) link.sources.add(source);
    }
  }

  const ancestors: Set<number>[] = [];
  return incoming.flatMap((links) => {
    const indirect = new Set([...links.keys()].flatMap((from) => [...(ancestors[from] ?? [])]));
    ancestors.push(new Set([...indirect, ...links.keys()]));
    return [...links.values()].filter(({ from, sources }) => sources.size > 0 || !indirect.has(from));
  });
}

/** The items that depend on nothing, but were recorded after the one before had ended, and so belong below it. */
export function freshStarts(items: readonly Item[], links: readonly Link[], index: TraceIndex): number[] {
  const dependent = new Set(links.map(({ to }) => to));
  return [...items.keys()].slice(1).filter((position) => {
    if (dependent.has(position)) return false;
    const ended = index.batchOf(commandsOf(items[position - 1]!).at(-1)!)?.end;
    return ended !== undefined && ended <= commandsOf(items[position]!)[0]!.time;
  });
}
