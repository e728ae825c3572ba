// What happens when commands end.
//
// A failure is found after its dependants were submitted, so it cannot stop them. Instead it marks the bytes that
// it should have written as damaged. Commands are settled in the order in which they ran: one that needed
// damaged bytes fails with the same error and spreads the damage, and one that overwrites them repairs it.

import { type AmpError, OutOfMemoryError } from "../errors.ts";
import type { Access, Command } from "../graph/command.ts";
import { counterpart, packed } from "../planner/correspondence.ts";
import { type Region, subtract } from "../planner/region.ts";
import type { Device } from "./device.ts";
import type { Job } from "./job.ts";

/** The command is in a batch, or never will be, so its memory need not be kept for it. */
export function endUses({ accesses, queue }: Command): void {
  for (const { replica } of accesses) queue.device.memory.endUse(replica);
}

export function settleJobs(device: Device, jobs: readonly Job[]): void {
  const markers: Command[] = [];
  for (const job of jobs) {
    const error = judgeMemory(device, job);
    job.commands.forEach((command, part) => {
      if (command.work.kind === "marker") markers.push(command);
      else settle(command, job.partErrors?.[part] ?? error, job.gaps);
    });
  }
  for (const marker of markers) {
    const takesFailure = marker.work.kind === "marker" && marker.work.takesFailure;
    finishCommand(marker, device.removal ?? marker.queue.failureBefore(marker, takesFailure));
  }
}

export function finishCommand(command: Command, error: AmpError | undefined): void {
  const { queue, accesses, work } = command;
  for (const { replica, written } of accesses) {
    replica.flushedAndUnfinished--;
    if (written.length > 0) replica.unfinishedWriters--;
    replica.reportDamage();
  }
  queue.unfinished--;
  if (error && work.kind !== "marker") {
    queue.noteFailure(command, error);
    queue.device.reporter.failed(command, error);
  }
  command.finish(error);
}

function settle(command: Command, ownError: AmpError | undefined, gaps: Job["gaps"] = []): void {
  let inherited = command.doom;
  for (const { replica, needs } of command.accesses) inherited ??= replica.damage.errorIn(needs);
  const error = inherited ?? ownError;
  if (error && !ownError && command.work.kind === "download") command.work.intact = intactPart(command.accesses[0]!);
  for (const { replica, written, overwritten } of command.accesses) {
    if (error) replica.damage.add(written, error);
    else replica.damage.repair(overwritten);
    for (const gap of gaps) replica.damage.add(gap.region, gap.error);
  }
  finishCommand(command, error ?? gaps[0]?.error);
}

function intactPart({ replica, needs }: Access): Region {
  const intact = replica.damage.items.reduce((rest, { region }) => subtract(rest, region), needs);
  return counterpart(intact, needs, packed(needs));
}

/** Learns from a job's outcome whether its memory is sound, and returns the job's error. */
function judgeMemory(device: Device, { blocks = [], error }: Job): AmpError | undefined {
  for (const block of blocks) if (block.error) return block.error;
  for (const block of blocks) {
    if (!error) block.isProven = true;
    else if (error instanceof OutOfMemoryError && !block.isProven) device.memory.condemn(block, error);
  }
  return error;
}
