// Records the copies that the user asks for. A copy runs where its data already is: on the destination's
// home accelerator, else on the accelerator that has the newest bytes of the source, else on the host.

import { Source, type Span } from "../data/source.ts";
import { u8 } from "../elements/element-type.ts";
import { Access, Command } from "../graph/command.ts";
import { Completion } from "../graph/completion.ts";
import type { Device } from "../scheduler/device.ts";
import type { Queue } from "../scheduler/queue.ts";
import { bringTo, deliver, remoteParts } from "./coherence.ts";
import { makeRoom, whyNoRoom } from "./eviction.ts";
import { allocateOnHost, copyOnHost, failedArrival, type HostSpan, hostSpanOf, type Parcel } from "./host-memory.ts";
import { byteCount, isEmpty, overlaps } from "./region.ts";
import { noteWrite, upload } from "./transfers.ts";

export function copyFromHost(from: HostSpan, to: Span): Completion[] {
  const { source, region } = to;
  if (source.home !== "host") return [uploadHome(from, to)];
  const arrivals = copyOnHost(from, source.onHost(region));
  noteWrite(to, "host");
  return arrivals;
}

export function copyToHost(from: Span, to: HostSpan): Completion[] {
  const error = from.source.directory.lost.errorIn(from.region);
  return error ? [failedArrival(to, error)] : deliver(from, to, "requested");
}

export function copyBetween(from: Span, to: Span): Completion[] {
  const { directory } = from.source;
  const error = directory.lost.errorIn(from.region);
  if (error) {
    to.source.directory.spoil(to.region, error);
    return [Completion.failed(error)];
  }
  if (directory.holdsAll("zeros", from.region) && !to.source.isVisible) {
    noteWrite(to, "zeros");
    return [];
  }
  const queue = queueHolding(from, to);
  if (queue) return [copyOnDevice(queue, from, to)];

  if (to.source.home === "host") {
    const arrivals = deliver(from, to.source.onHost(to.region), "requested");
    noteWrite(to, "host");
    return arrivals;
  }
  if (directory.holdsAll("host", from.region)) return [uploadHome(from.source.onHost(from.region), to)];
  const bytes = allocateOnHost(byteCount(from.region));
  return [uploadHome({ bytes, arrivals: deliver(from, hostSpanOf(bytes), "requested") }, to)];
}

/** A view of the accelerator on which the copy needs the fewest transfers, unless that is the host. */
function queueHolding(from: Span, to: Span): Queue | undefined {
  const { home } = to.source;
  const isCached = (device: Device) => from.source.directory.holdsAll(device, from.region);
  const device =
    home === "host"
      ? (remoteParts(from)[0]?.[0] ?? to.source.replicas.map(({ device }) => device).find(isCached))
      : home;
  const replica = device && from.source.replicaOn(device);
  if (!replica || isEmpty(replica.validPart(from.region))) return undefined;
  if (whyNoRoom(device, [...new Set([from.source, to.source])])) return undefined;
  return replica.hazards.lastWriterOf(from.region)?.queue ?? (to.source.replicaOn(device) ?? replica).queue;
}

function copyOnDevice(queue: Queue, from: Span, to: Span): Command {
  if (from.source === to.source && overlaps(from.region, to.region)) return copyThroughScratch(queue, from, to);
  const { device } = queue;
  makeRoom(queue, [...new Set([from.source, to.source])], "copy");
  const source = from.source.replicaOn(device)!;
  const destination = to.source.replicaOn(device)!;
  bringTo(queue, source, from.region, "requested");

  const accesses =
    source === destination
      ? [new Access(source, from.region, to.region, to.region)]
      : [Access.reading(source, from.region), Access.overwriting(destination, to.region)];
  const command = queue.record(new Command(queue, { kind: "copy", from: from.region, to: to.region }, accesses));
  noteWrite(to, device);
  queue.commit();
  return command;
}

function copyThroughScratch(queue: Queue, from: Span, to: Span): Command {
  const { device } = queue;
  const byteLength = byteCount(from.region);
  const source = new Source({ kind: "array", elementType: u8, shape: [byteLength], byteLength, home: device });
  source.label = "scratch";
  const scratch = { source, region: source.whole };
  copyOnDevice(queue, from, scratch);
  const command = copyOnDevice(queue, scratch, to);
  source.isDisposed = true;
  device.memory.retire(source.replicaOn(device)!);
  return command;
}

function uploadHome(from: HostSpan | Parcel, to: Span): Command {
  const { source, region } = to;
  const replica = source.replicas.find(({ device }) => device === source.home)!;
  const { queue } = replica;
  const command = upload(queue, replica, region, from, "requested");
  noteWrite(to, replica.device);
  queue.commit();
  return command;
}
