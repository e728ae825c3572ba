// The coherence protocol: makes bytes of a source valid where they are wanted, moving only those that are not
// valid there already. Changes travel through the source's home, so a byte that is stale at home is valid
// in exactly one place.
//
// Nothing here waits. The directory is updated as if the transfers had already happened, and the bytes follow.
// Lost bytes are passed over: callers look for them first.

import type { Source, Span } from "../data/source.ts";
import type { TransferCause } from "../events/events.ts";
import { Access, Command, type DownloadCommand } from "../graph/command.ts";
import type { Device } from "../scheduler/device.ts";
import type { Queue } from "../scheduler/queue.ts";
import type { Replica } from "../scheduler/replica.ts";
import { counterpart, packed } from "./correspondence.ts";
import {
  Arrival,
  allocateOnHost,
  clearOnHost,
  copyOnHost,
  type HostSpan,
  hostSpanOf,
  type Parcel,
} from "./host-memory.ts";
import { byteCount, contains, isEmpty, type Region, subtract } from "./region.ts";
import { download, downloadInto, reportResidency, upload } from "./transfers.ts";

/** Makes a region valid on the queue's accelerator. */
export function bringTo(queue: Queue, replica: Replica, region: Region, cause: TransferCause): void {
  const { source, device } = replica;
  const { directory } = source;
  const missing = directory.missingFrom(device, region);
  if (isEmpty(missing)) return;

  const zeros = directory.validIn("zeros", missing);
  if (!isEmpty(zeros)) {
    queue.record(new Command(queue, { kind: "clear" }, [Access.overwriting(replica, zeros)]));
    directory.share(device, zeros);
  }
  const data = directory.lost.items.reduce((rest, lost) => subtract(rest, lost.region), subtract(missing, zeros));
  if (!isEmpty(data)) {
    const isOnHost = directory.holdsAll("host", data);
    const span = { source, region: data };
    if (source.home !== device && source.home !== "host") bringHome(span, cause);
    upload(queue, replica, data, isOnHost ? source.onHost(data) : collect(span, cause), cause);
    directory.share(device, data);
  }
  reportResidency(source);
}

/** Makes a region valid in the source's home. Bytes that are zeros by default stay where they are: nowhere. */
export function bringHome({ source, region }: Span, cause: TransferCause): void {
  const { home } = source;
  if (home === "host") {
    for (const [device, part] of remoteParts({ source, region })) {
      cacheOnHost(source, part, download(device, { source, region: part }, cause));
    }
    return;
  }
  const replica = source.replicaOn(home);
  if (replica) bringTo(replica.queue, replica, source.directory.missingFrom("zeros", region), cause);
}

/** A packed copy of a region. A source whose home is the host is brought up to date on the way. */
export function collect(span: Span, cause: TransferCause): Parcel {
  const { source, region } = span;
  const [device, part] = remoteParts(span)[0] ?? [];
  const bytes = allocateOnHost(byteCount(region));
  const isCached = source.home === "host";
  if (device && contains(part!, region)) {
    const command = downloadInto(bytes, device, span, cause);
    const cached = isCached ? [cacheOnHost(source, region, command)] : [];
    return { bytes, arrivals: [...cached, new Arrival(command, packed(region), hostSpanOf(bytes))] };
  }
  if (isCached) bringHome(span, cause);
  return { bytes, arrivals: deliver(span, hostSpanOf(bytes), cause) };
}

/** Copies a region to host memory from wherever it is valid, and leaves the source as it was. */
export function deliver(span: Span, to: HostSpan, cause: TransferCause): Arrival[] {
  const { source, region } = span;
  const target = (part: Region): HostSpan => ({ ...to, region: counterpart(part, region, to.region) });
  // First, because the target may overlap it.
  const onHost = source.directory.validIn("host", region);
  const arrivals = isEmpty(onHost) ? [] : copyOnHost(source.onHost(onHost), target(onHost));
  clearOnHost(target(source.directory.validIn("zeros", region)));
  for (const [device, part] of remoteParts(span)) {
    arrivals.push(new Arrival(download(device, { source, region: part }, cause), packed(part), target(part)));
  }
  return arrivals;
}

/** Divides the bytes that only accelerators have among those accelerators. */
export function remoteParts({ source: { directory }, region }: Span): [Device, Region][] {
  let rest = directory.missingFrom("zeros", directory.missingFrom("host", region));
  const parts: [Device, Region][] = [];
  for (const holder of directory.holders) {
    const part = directory.validIn(holder, rest);
    if (typeof holder === "string" || isEmpty(part)) continue;
    parts.push([holder, part]);
    rest = subtract(rest, part);
  }
  return parts;
}

function cacheOnHost(source: Source, region: Region, command: DownloadCommand): Arrival {
  const arrival = new Arrival(command, packed(region), source.onHost(region));
  source.directory.share("host", region);
  reportResidency(source);
  return arrival;
}
