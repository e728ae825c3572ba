// Sources whose home is an accelerator: arrays, textures, and the user's own buffers.

import type { DeviceMemory, TextureLayout } from "../backend/backend.ts";
import type { ElementType } from "../elements/element-type.ts";
import { InvalidArgumentError } from "../errors.ts";
import { bringTo } from "../planner/coherence.ts";
import { makeRoom } from "../planner/eviction.ts";
import { synchronize } from "../planner/plan-synchronize.ts";
import { byteCount } from "../planner/region.ts";
import { levelsRegion } from "../planner/texture-regions.ts";
import type { AcceleratorView } from "../runtime/accelerator-view.ts";
import { CompletionFuture } from "../runtime/completion-future.ts";
import { queueOf } from "../runtime/queue-of.ts";
import type { Device } from "../scheduler/device.ts";
import type { Replica } from "../scheduler/replica.ts";
import { sizeOf } from "../shapes/extent.ts";
import { Source } from "./source.ts";

export interface DeviceSourceOptions {
  readonly kind: "array" | "texture";
  readonly elementType: ElementType;
  readonly shape: readonly number[];
  readonly texture?: TextureLayout | undefined;
  /** Memory that already has contents, and is never freed. */
  readonly borrowed?: DeviceMemory | undefined;
}

/** Reserves room for a source. Unless borrowed it is zeros, and gets memory when a command first needs it. */
export function createDeviceSource(view: AcceleratorView, options: DeviceSourceOptions): Source {
  const { kind, elementType, shape, texture, borrowed } = options;
  const queue = queueOf(view, kind);
  queue.device.assertPresent(kind);
  const byteLength = texture
    ? byteCount(levelsRegion(texture, 0, texture.mipLevels))
    : sizeOf(shape) * elementType.byteLength;
  const source = new Source({ kind, elementType, shape, byteLength, home: queue.device, texture, borrowed });
  makeRoom(queue, [source], kind);
  return source;
}

/** Hands a source's memory to other code, with the work recorded so far submitted. */
export async function exposeMemory(source: Source): Promise<DeviceMemory> {
  const replica = submitForExposure(source);
  if (replica.device.outbox.isBackedUp)
    await new CompletionFuture(synchronize({ source, region: source.whole }, "requested"));
  return memoryOf(replica);
}

/** The same without waiting, which is possible unless the work needs data that has yet to reach the host. */
export function exposeMemoryNow(source: Source): DeviceMemory {
  const replica = submitForExposure(source);
  if (!replica.device.outbox.isBackedUp) return memoryOf(replica);
  throw new InvalidArgumentError(
    `The accelerator of ${source} is waiting for data or memory, so its work cannot be submitted yet. Await queue.wait() first.`,
  );
}

function submitForExposure(source: Source): Replica {
  const caller = source.description.kind;
  const device = source.home as Device;
  source.assertUsable(caller);
  device.assertPresent(caller);
  const error = source.directory.lost.errorIn(source.whole);
  if (error) throw error;

  const replica = source.replicaOn(device)!;
  bringTo(replica.queue, replica, source.whole, "requested");
  source.isExposed = true;
  // The other code may change any of it.
  source.directory.write(device, source.whole);
  device.flushAll("dependency");
  return replica;
}

function memoryOf(replica: Replica): DeviceMemory {
  const { source, device } = replica;
  source.assertUsable(source.description.kind);
  device.assertPresent(source.description.kind);
  // It has no block yet only if all the commands that use it have failed.
  const block = device.memory.blockForBatch(replica, device.outbox.lastSubmitted);
  block.isProven = true;
  return block.memory;
}
