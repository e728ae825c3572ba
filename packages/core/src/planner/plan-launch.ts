// Records a launch, after the transfers that its footprint calls for.

import type { Launch } from "../compiler/launch.ts";
import type { Source } from "../data/source.ts";
import type { AmpError } from "../errors.ts";
import { Access, Command, type LaunchWork } from "../graph/command.ts";
import type { Queue } from "../scheduler/queue.ts";
import { bringTo } from "./coherence.ts";
import { makeRoom } from "./eviction.ts";
import { touchedBy } from "./launch-regions.ts";
import { isEmpty } from "./region.ts";
import { noteWrite } from "./transfers.ts";

export function planLaunch(queue: Queue, work: LaunchWork): Command {
  const { device } = queue;
  const sources = work.launch.sources as readonly Source[];
  const touched = touchedBy(work.launch);
  for (const source of sources) if (source.label === undefined) nameAfterCapture(source, work.launch);
  makeRoom(queue, sources, "parallelForEach");

  let doom: AmpError | undefined;
  const accesses = sources.map((source, at) => {
    const { needs, written, overwritten } = touched[at]!;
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
  for (const { replica, written } of accesses) {
    if (!isEmpty(written)) noteWrite({ source: replica.source, region: written }, device);
  }
  device.counters.launches++;
  queue.commit();
  return command;
}

function nameAfterCapture(source: Source, { kernel, views, textures }: Launch): void {
  const position = [...views, ...textures].findIndex((capture) => capture.source === source);
  source.label = [...kernel.views, ...kernel.textures][position]?.name;
  for (const { device } of source.replicas) device.reporter.named(source);
}
