// Records the commands that move bytes between the host and an accelerator. What to move is decided in `coherence.ts`.

import type { Source, Span } from "../data/source.ts";
import { AmpError } from "../errors.ts";
import type { TransferCause } from "../events/events.ts";
import { Access, Command, type DownloadCommand } from "../graph/command.ts";
import type { Device } from "../scheduler/device.ts";
import type { Queue } from "../scheduler/queue.ts";
import type { Replica } from "../scheduler/replica.ts";
import { runsOf } from "./correspondence.ts";
import { arrivalsAt, type HostSpan, type Parcel, packedBytes, snapshot } from "./host-memory.ts";
import { byteCount, type Region } from "./region.ts";
import { borrowStaging, returnStaging } from "./staging.ts";

const NO_PARCEL: Parcel = { bytes: new Uint8Array(0), arrivals: [] };

/**
 * Takes host bytes now: straight into the accelerator's memory if nothing unfinished uses the region,
 * else into a parcel that travels with the batch.
 */
export function upload(
  queue: Queue,
  replica: Replica,
  region: Region,
  from: HostSpan | Parcel,
  cause: TransferCause,
): Command {
  const accesses = [Access.overwriting(replica, region)];
  const isParcel = "bytes" in from;
  const isComplete = (isParcel ? from.arrivals : arrivalsAt(from)).length === 0;
  if (isComplete && replica.isIdle(region) && writeAtOnce(replica, region, from)) {
    const command = new Command(queue, { kind: "upload", parcel: NO_PARCEL, cause }, accesses);
    replica.lastUse = command.id;
    queue.device.counters.bytesUploaded += byteCount(region);
    queue.device.reporter.uploadedAtOnce(command, byteCount(region));
    command.finish(undefined);
    return command;
  }
  return queue.record(
    new Command(queue, { kind: "upload", parcel: isParcel ? from : snapshot(from), cause }, accesses),
  );
}

/** Whether the bytes are now in place. If not, the batch will try again, and report what goes wrong. */
function writeAtOnce(replica: Replica, region: Region, from: HostSpan | Parcel): boolean {
  const { memory, backend } = replica.device;
  try {
    const block = memory.idleBlock(replica);
    if (!block) return false;
    backend.write(block.memory, runsOf(region), "bytes" in from ? from.bytes : packedBytes(from));
  } catch (error) {
    if (error instanceof AmpError) return false;
    throw error;
  }
  replica.damage.repair(region);
  return true;
}

/** A download whose bytes last only until its arrivals have landed, which they do as it ends. */
export function download(device: Device, span: Span, cause: TransferCause): DownloadCommand {
  const bytes = borrowStaging(byteCount(span.region));
  const command = downloadInto(bytes, device, span, cause);
  command.whenDone(() => {
    // After a failure, the back end may not have let go of them.
    if (!command.error) returnStaging(bytes);
  });
  return command;
}

/** Reads a region that is valid on the device, on the view whose work it must wait for. */
export function downloadInto(
  bytes: Uint8Array,
  device: Device,
  { source, region }: Span,
  cause: TransferCause,
): DownloadCommand {
  const replica = source.replicaOn(device)!;
  const queue = replica.hazards.lastWriterOf(region)?.queue ?? replica.queue;
  const work = { kind: "download", bytes, cause } as const;
  const command = queue.record(new Command(queue, work, [Access.reading(replica, region)]));
  queue.commit();
  return command;
}

/** Tells the accelerators that hold a source where it is now valid. */
export function reportResidency(source: Source): void {
  for (const { device } of source.replicas) device.reporter.residency(source);
}

/** The span now has new contents, which are valid only in `holder`. */
export function noteWrite({ source, region }: Span, holder: Source["home"] | "zeros"): void {
  source.directory.write(holder, region);
  reportResidency(source);
}
