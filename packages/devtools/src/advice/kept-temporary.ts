import { covers } from "../analysis/byte-ranges.ts";
import { groupBy, sumOf, type TraceIndex } from "../analysis/trace-index.ts";
import type { TraceCommand, TraceRegion } from "../trace/format.ts";
import { formatBytes } from "../units.ts";
import type { Advice } from "./advice.ts";

interface Store {
  readonly command: TraceCommand;
  readonly region: TraceRegion;
}

/** Fusion passed a value in registers but had to store it too, and nothing ever read the stored copy. */
export function keptTemporaries(index: TraceIndex): Advice[] {
  const keyOf = ({ command, region }: Store): string =>
    `${command.callSite} ${index.sources.get(region.source)?.label ?? region.source}`;
  return [...groupBy(unreadStores(index), keyOf).values()].map((stores) => {
    const name = index.sourceName(stores[0]!.region.source);
    const bytes = sumOf(stores, ({ region }) => region.bytes);
    return {
      code: "kept-temporary",
      title: `${name} is stored but never read`,
      message: `Fused kernels pass ${name} in registers. It was still alive at the flush, so ${formatBytes(bytes)} were written to memory as well.`,
      remedy: "Call dispose() or discardData() on it after its last launch, before awaiting a result.",
      bytes,
      commands: stores.map(({ command }) => command.id),
    };
  });
}

function unreadStores(index: TraceIndex): Store[] {
  const awaitingRead = new Map<number, Store>();
  const overwritten: Store[] = [];
  for (const command of index.trace.commands) {
    if (command.pruned) continue;
    const fusion = index.fusionOf(command);
    const isInside = (store: Store): boolean => fusion !== undefined && index.fusionOf(store.command) === fusion;
    for (const { source } of command.reads) {
      const store = awaitingRead.get(source);
      if (store && !isInside(store)) awaitingRead.delete(source);
    }
    for (const region of command.writes) {
      const store = awaitingRead.get(region.source);
      if (store && !isInside(store) && covers(region, store.region)) {
        overwritten.push(store);
        awaitingRead.delete(region.source);
      }
      if (fusion?.kept.includes(region.source)) awaitingRead.set(region.source, { command, region });
    }
  }
  // After a truncation, the read may be among what was dropped.
  const isOver = ({ region }: Store): boolean => !index.trace.truncated || !!index.sources.get(region.source)?.released;
  return [...overwritten, ...[...awaitingRead.values()].filter(isOver)];
}
