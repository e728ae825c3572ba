// Keeps an accelerator within its memory budget. Room is reserved when a command is recorded, so running out is
// an error at the call. Before that, cached copies make way: first those that are valid elsewhere too, then
// those whose changes must go home, each kind from the least recently used.

import type { Source } from "../data/source.ts";
import { OutOfMemoryError } from "../errors.ts";
import type { Device } from "../scheduler/device.ts";
import type { Queue } from "../scheduler/queue.ts";
import { bringHome } from "./coherence.ts";
import { isEmpty } from "./region.ts";
import { reportResidency } from "./transfers.ts";

/** Gives each source a replica on the queue's accelerator, or throws and changes nothing. */
export function makeRoom(queue: Queue, sources: readonly Source[], caller: string): void {
  const { device } = queue;
  if (sources.every((source) => source.replicaOn(device))) return;
  const problem = whyNoRoom(device, sources);
  if (problem) throw new OutOfMemoryError(`${caller}: ${problem}`);

  const { memory } = device;
  const newcomers = sources.filter((source) => !source.replicaOn(device));
  const needed = totalRoom(device, newcomers);
  if (memory.reserved + memory.retiring + needed > memory.budget) {
    evict(device, memory.budget - needed, sources);
    device.flushAll("memory");
  }
  for (const source of newcomers) memory.attach(source, queue);
}

/** Why these sources cannot be on the accelerator together, whatever is evicted. */
export function whyNoRoom(device: Device, sources: readonly Source[]): string | undefined {
  const { memory, name, backend } = device;
  const { maxArrayBytes } = backend.capabilities.limits;
  const giant = sources.find((source) => memory.roomFor(source) > maxArrayBytes);
  if (giant) {
    return `${giant} has ${giant.byteLength} bytes, and the limit of ${name} (maxArrayBytes) is ${maxArrayBytes}. Split the data among several sources.`;
  }
  const wanted = totalRoom(device, sources);
  if (memory.reserved + wanted <= memory.budget) return undefined;
  const residents = [...memory.replicas].map(({ source }) => source);
  const pinned = totalRoom(
    device,
    residents.filter((source) => source.home === device && !sources.includes(source)),
  );
  if (pinned + wanted <= memory.budget) return undefined;
  return `this needs ${wanted} bytes on ${name}, where other arrays and textures hold ${pinned} of a memory budget of ${memory.budget}. Dispose of some, or work on smaller pieces.`;
}

function evict(device: Device, target: number, spared: readonly Source[]): void {
  const { memory, reporter } = device;
  const candidates = [...memory.replicas]
    .filter(({ source }) => source.home !== device && !spared.includes(source))
    .map((replica) => ({ replica, changes: replica.source.directory.heldOnlyIn(device, replica.source.whole) }))
    .sort((a, b) => Number(isEmpty(b.changes)) - Number(isEmpty(a.changes)) || a.replica.lastUse - b.replica.lastUse);

  for (const { replica, changes } of candidates) {
    if (memory.reserved <= target) return;
    const { source } = replica;
    if (source.home !== "host" && source.home.removal) source.directory.withdraw(device, changes, source.home.removal);
    else bringHome({ source, region: changes }, "eviction");
    reporter.memory("evict", source, source.byteLength);
    memory.retire(replica);
    reporter.residency(source);
    reportResidency(source);
  }
}

function totalRoom({ memory }: Device, sources: readonly Source[]): number {
  return sources.reduce((total, source) => total + memory.roomFor(source), 0);
}
