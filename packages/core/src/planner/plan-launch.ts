// Records a launch, after the transfers that its footprint calls for.

import { footprintOf } from "../analysis/footprint.ts";
import type { Launch } from "../compiler/launch.ts";
import type { Source } from "../data/source.ts";
import type { AmpError } from "../errors.ts";
import { Access, Command, type LaunchWork } from "../graph/command.ts";
import type { Queue } from "../scheduler/queue.ts";
import { regionAround, regionWithin } from "./box-regions.ts";
import { bringTo } from "./coherence.ts";
import { makeRoom } from "./eviction.ts";
import { EMPTY, isEmpty, type Region, subtract, union } from "./region.ts";
import { levelsRegion } from "./texture-regions.ts";
import { reportResidency } from "./transfers.ts";

/** What a launch does to one source, through all of its views. */
interface Touched {
  readonly source: Source;
  read: Region;
  written: Region;
  overwritten: Region;
}

export function planLaunch(queue: Queue, work: LaunchWork): Command {
  const { device } = queue;
  const touched = touchedBy(work.launch);
  makeRoom(queue, work.launch.sources as readonly Source[], "parallelForEach");

  let doom: AmpError | undefined;
  const accesses = touched.map(({ source, read, written, overwritten }) => {
    const needs = union(read, subtract(written, overwritten));
    doom ??= source.directory.lost.errorIn(needs);
    return new Access(source.replicaOn(device)!, needs, written, overwritten);
  });
  for (let at = 0; at < accesses.length && !doom; at++) {
    const { replica, needs } = accesses[at]!;
    const { read } = touched[at]!;
    bringTo(queue, replica, read, "kernel-reads");
    if (needs !== read) bringTo(queue, replica, needs, "partial-write");
  }

  const command = queue.record(new Command(queue, work, accesses, doom));
  for (const { source, written } of touched) {
    if (isEmpty(written)) continue;
    source.directory.write(device, written);
    reportResidency(source);
  }
  device.counters.launches++;
  queue.commit();
  return command;
}

function nameSource(source: Source, name: string): void {
  source.label = name;
  for (const { device } of source.replicas) device.reporter.named(source);
}

/** One for each of the launch's sources. */
function touchedBy(launch: Launch): Touched[] {
  const { kernel, sources, views, textures } = launch;
  const footprint = footprintOf(launch);
  const touched = sources.map((source) => ({
    source: source as Source,
    read: EMPTY,
    written: EMPTY,
    overwritten: EMPTY,
  }));
  const add = (source: object, name: string, read: Region, written: Region, overwritten: Region) => {
    const total = touched[sources.indexOf(source)]!;
    if (total.source.label === undefined) nameSource(total.source, name);
    total.read = union(total.read, read);
    total.written = union(total.written, written);
    total.overwritten = union(total.overwritten, overwritten);
  };

  views.forEach((view, at) => {
    const { read, written, overwritten } = footprint.views[at]!;
    const { name } = kernel.views[at]!;
    add(view.source, name, regionAround(view, read), regionAround(view, written), regionWithin(view, overwritten));
  });
  textures.forEach(({ source, firstLevel, levelCount }, at) => {
    const { read, written, overwritten } = footprint.textures[at]!;
    const layout = (source as Source).description.texture!;
    const levels = (count: number) => levelsRegion(layout, firstLevel, count);
    add(source, kernel.textures[at]!.name, levels(read ? levelCount : 0), levels(+written), levels(+overwritten));
  });
  return touched;
}
