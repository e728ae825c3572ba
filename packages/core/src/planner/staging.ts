// Host buffers that users never see: those that downloads pass through, and the host copies of views without data.
// A large fresh buffer costs many times more in page faults and garbage collection than the copy that fills it, so
// large ones are used again. They are held weakly, and go when the collector wants them.

import { allocateOnHost } from "./host-memory.ts";

/** From this size on, a buffer is dear. */
const LARGE_BYTES = 256 * 2 ** 10;

const MAX_SPARES = 4;

/** The most recently used first. */
const spares: WeakRef<ArrayBufferLike>[] = [];

/** The start of a buffer, with any contents. */
export function borrowStaging(byteLength: number): Uint8Array {
  if (byteLength < LARGE_BYTES) return allocateOnHost(byteLength);
  for (const [at, spare] of spares.entries()) {
    const buffer = spare.deref();
    if (!buffer || buffer.byteLength < byteLength || buffer.byteLength > 2 * byteLength) continue;
    spares.splice(at, 1);
    return new Uint8Array(buffer, 0, byteLength);
  }
  return allocateOnHost(byteLength);
}

export function returnStaging({ buffer }: Uint8Array): void {
  if (buffer.byteLength < LARGE_BYTES) return;
  if (spares.unshift(new WeakRef(buffer)) > MAX_SPARES) spares.pop();
}
