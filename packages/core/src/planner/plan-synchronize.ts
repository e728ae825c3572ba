// Records the requests that say where data should be, or what has become of it.

import type { Span } from "../data/source.ts";
import type { TransferCause } from "../events/events.ts";
import { Access, Command } from "../graph/command.ts";
import { Completion } from "../graph/completion.ts";
import type { Queue } from "../scheduler/queue.ts";
import type { Replica } from "../scheduler/replica.ts";
import { bringHome, bringTo } from "./coherence.ts";
import { makeRoom } from "./eviction.ts";
import { cancelOwnArrivals, latestArrivalsAt } from "./host-memory.ts";
import { intersect, isEmpty, type Region } from "./region.ts";
import { noteWrite } from "./transfers.ts";

/** Brings a region up to date in its source's home. */
export function synchronize(span: Span, cause: TransferCause): Completion[] {
  const { source, region } = span;
  const { directory, home } = source;
  bringHome(span, cause);
  if (home === "host") {
    const error = directory.lost.errorIn(region);
    const isOnHost = source.isVisible || !isEmpty(directory.validIn("host", region));
    const arrivals = isOnHost ? deliveriesTo(span) : [];
    return error ? [Completion.failed(error), ...arrivals] : arrivals;
  }
  const replica = source.replicaOn(home);
  if (!replica) return [Completion.failed(home.removal!)];
  // The user is about to touch the memory, so the commands that only read it must end too.
  if (source.isExposed) home.flushAll("await");
  const queue = replica.hazards.lastWriterOf(region)?.queue ?? replica.queue;
  return [awaitValid(queue, replica, directory.missingFrom("zeros", region))];
}

/** Makes a region valid on the queue's accelerator, ahead of its use. */
export function prefetch(queue: Queue, { source, region }: Span): Command {
  makeRoom(queue, [source], "synchronizeTo");
  const replica = source.replicaOn(queue.device)!;
  bringTo(queue, replica, region, "requested");
  return awaitValid(queue, replica, region);
}

/** The source's home was changed behind its views. */
export function refresh(span: Span): void {
  const { source, region } = span;
  if (!source.isVisible) return;
  if (source.home === "host") cancelOwnArrivals(source.onHost(region));
  else source.replicaOn(source.home)?.damage.repair(region);
  noteWrite(span, source.home);
}

/** The contents are no longer needed. Memory that other code holds keeps whatever it has. */
export function discard(span: Span): void {
  const { source } = span;
  for (const { device } of source.replicas) device.reporter.released(source, "discarded");
  if (source.isExposed) refresh(span);
  else noteWrite(span, "zeros");
}

/** What was discarded since is still waited for, so that it lands no later, but its failure no longer matters. */
function deliveriesTo({ source, region }: Span): Completion[] {
  const latest = latestArrivalsAt(source.onHost(region));
  if (latest.length === 0) return [];
  const wanted = source.onHost(source.directory.missingFrom("zeros", region)).region;
  return latest.map(([arrival, part]) => arrival.within(intersect(part, wanted)));
}

function awaitValid(queue: Queue, replica: Replica, region: Region): Command {
  const doom = replica.source.directory.lost.errorIn(region);
  const command = queue.record(new Command(queue, { kind: "synchronize" }, [Access.reading(replica, region)], doom));
  queue.commit();
  return command;
}
