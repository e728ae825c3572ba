// Arrays whose memory the host can address.

import { OutOfMemoryError, UnsupportedFeatureError } from "../errors.ts";
import { oneOf, type Rule } from "../runtime/check-options.ts";
import type { Device } from "../scheduler/device.ts";
import type { Source } from "./source.ts";

/** What the host means to do with an array's own memory. Any type but `"none"` gives the array its `data`. */
export type CpuAccessType = "none" | "read" | "write" | "readWrite";

export const CPU_ACCESS: Rule = oneOf("none", "read", "write", "readWrite");

export function checkCpuAccess({ name, backend }: Device, type: CpuAccessType, caller: string): void {
  if (type === "none" || backend.capabilities.supportsCpuSharedMemory) return;
  throw new UnsupportedFeatureError(
    `${caller}: ${name} cannot share its memory with the host here (see supportsCpuSharedMemory). Use write() and read().`,
  );
}

/** Gives a new source its memory at once, and returns those bytes, which the caller must fill. */
export function shareWithHost(source: Source, device: Device): Uint8Array {
  const block = device.memory.idleBlock(source.replicaOn(device)!, true);
  if (!block) {
    throw new OutOfMemoryError(
      `array: the room for ${source} is still in use by earlier work. Await queue.wait() first.`,
    );
  }
  block.isProven = true;
  source.isExposed = true;
  source.directory.write(device, source.whole);
  return device.backend.share!(block.memory).subarray(0, source.byteLength);
}
