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

/** For each source, the writes that can still be seen. */
type Memory = Map<number, Write[]>;

/** With `inserted` false, the planner's copies are left out and data is treated as being in one place. */
export function dependenciesOf(index: TraceIndex, inserted: boolean): Map<TraceCommand, Dependency[]> {
  const memories = new Map<TraceLocation, Memory>();
  const memoryAt = (location: TraceLocation): Memory => {
    const place = inserted ? location : "host";
    return memories.get(place) ?? memories.set(place, new Map()).get(place)!;
  };

  const dependencies = new Map<TraceCommand, Dependency[]>();
  for (const command of index.trace.commands) {
    if (command.inserted && !inserted) continue;
    const here = index.acceleratorOf(command);
    // A transfer lists only its side on the accelerator. The planner's have the same region on the host.
    const moved = command.inserted && command.transfer && [...command.reads, ...command.writes];
    const found = writersOf(moved || command.reads, memoryAt(command.transfer?.from ?? here));
    const feeders = found.map((dependency) => dependency.command);
    for (const earlier of index.commands(command.dependsOn)) {
      if (dependencies.has(earlier) && !feeders.includes(earlier)) found.push({ command: earlier, source: undefined });
    }
    // As run, nothing waited for a pruned command.
    dependencies.set(command, inserted && !command.pruned ? found.filter((one) => !one.command.pruned) : found);
    for (const region of moved || command.writes) write(memoryAt(command.transfer?.to ?? here), { command, region });
  }
  tieMarkers(dependencies);
  return dependencies;
}

function writersOf(reads: readonly TraceRegion[], memory: Memory): Dependency[] {
  const writers = [];
  for (const read of reads) {
    for (const { command, region } of memory.get(read.source) ?? []) {
      if (overlaps(region, read)) writers.push({ command, source: read.source });
    }
  }
  return writers;
}

function write(memory: Memory, latest: Write): void {
  const visible = memory.get(latest.region.source)?.filter(({ region }) => !covers(latest.region, region)) ?? [];
  if (visible.push(latest) > MAX_WRITERS) visible.shift();
  memory.set(latest.region.source, visible);
}

/** A marker covers all that its view recorded before it, so it follows whatever nothing else follows. */
function tieMarkers(dependencies: ReadonlyMap<TraceCommand, Dependency[]>): void {
  for (const commands of groupBy(dependencies.keys(), ({ view }) => view).values()) {
    if (!commands.some(({ kind }) => kind === "marker")) continue;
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
