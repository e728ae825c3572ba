// Which command feeds which. The runtime only knows dependencies on unfinished commands, so a program
// that awaits a result would fall into pieces. Replaying the reads and writes joins them again: a read
// depends on the latest writes that overlap it, in the memory where it is read.

import type { TraceCommand, TraceLocation, TraceRegion } from "../trace/format.ts";
import { covers, overlaps } from "./byte-ranges.ts";
import { groupBy, type TraceIndex } from "./trace-index.ts";

/** Keeps the replay linear when thousands of commands each write a piece of one source. */
const MAX_WRITERS = 32;

/** `command` comes first: it wrote `source`, or, without one, merely must not be overtaken. */
export interface Dependency {
  readonly command: TraceCommand;
  readonly source: number | undefined;
}

interface Write {
  readonly command: TraceCommand;
  readonly region: TraceRegion;
}

/** With `inserted` false, the planner's copies are left out and data is treated as being in one place. */
export function dependenciesOf(index: TraceIndex, inserted: boolean): Map<TraceCommand, Dependency[]> {
  const writes = new Map<string, Write[]>();
  const dependencies = new Map<TraceCommand, Dependency[]>();
  const keyOf = (source: number, location: TraceLocation): string => `${source} ${inserted ? location : ""}`;

  for (const command of index.trace.commands) {
    if (command.inserted && !inserted) continue;
    const here = index.acceleratorOf(command);
    // A transfer lists only its side on the accelerator. The planner's have the same region on the host.
    const moved = command.inserted && command.transfer && [...command.reads, ...command.writes];
    const found: Dependency[] = [];
    for (const read of moved || command.reads) {
      for (const write of writes.get(keyOf(read.source, command.transfer?.from ?? here)) ?? []) {
        if (overlaps(write.region, read)) found.push({ command: write.command, source: read.source });
      }
    }
    const feeders = new Set(found.map((dependency) => dependency.command));
    for (const earlier of index.commands(command.dependsOn)) {
      if (dependencies.has(earlier) && !feeders.has(earlier)) found.push({ command: earlier, source: undefined });
    }
    dependencies.set(command, found);

    for (const region of moved || command.writes) {
      const key = keyOf(region.source, command.transfer?.to ?? here);
      const visible = (writes.get(key) ?? []).filter((write) => !covers(region, write.region));
      writes.set(key, [...visible.slice(1 - MAX_WRITERS), { command, region }]);
    }
  }
  tieMarkers(dependencies);
  return dependencies;
}

/** A marker covers all that its view recorded before it, so it follows whatever nothing else follows. */
function tieMarkers(dependencies: ReadonlyMap<TraceCommand, Dependency[]>): void {
  for (const commands of groupBy(dependencies.keys(), ({ view }) => view).values()) {
    const looseEnds = new Set<TraceCommand>();
    for (const command of commands) {
      const earlier = dependencies.get(command)!;
      for (const dependency of earlier) looseEnds.delete(dependency.command);
      if (command.kind === "marker") {
        for (const end of looseEnds) earlier.push({ command: end, source: undefined });
        looseEnds.clear();
      }
      if (!command.pruned) looseEnds.add(command);
    }
  }
}
