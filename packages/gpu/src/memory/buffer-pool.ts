import { alignUp } from "@ampflow/core/internal";

const SMALLEST_BYTES = 256;
const MAX_IDLE_BYTES = 64 * 2 ** 20;
const MAX_IDLE_BUFFERS = 64;

/** Lends out buffers of one usage for staging, and keeps a bounded few between batches. */
export class BufferPool {
  readonly #device: GPUDevice;
  readonly #usage: number;
  /** The least recently used first. */
  readonly #idle: GPUBuffer[] = [];
  #idleBytes = 0;

  constructor(device: GPUDevice, usage: number) {
    this.#device = device;
    this.#usage = usage;
  }

  /** A buffer of at least `byteLength` bytes, with any contents. */
  take(byteLength: number): GPUBuffer {
    const size = pooledSize(byteLength);
    const position = this.#idle.findLastIndex((buffer) => buffer.size === size);
    if (position < 0) return this.#device.createBuffer({ label: "staging", size, usage: this.#usage });
    this.#idleBytes -= size;
    return this.#idle.splice(position, 1)[0]!;
  }

  /** Takes back a buffer once the work that uses it has been submitted. */
  give(buffer: GPUBuffer): void {
    if (buffer.size > MAX_IDLE_BYTES) {
      buffer.destroy();
      return;
    }
    this.#idle.push(buffer);
    this.#idleBytes += buffer.size;
    while (this.#idleBytes > MAX_IDLE_BYTES || this.#idle.length > MAX_IDLE_BUFFERS) this.#destroyOldest();
  }

  clear(): void {
    while (this.#idle.length > 0) this.#destroyOldest();
  }

  #destroyOldest(): void {
    const buffer = this.#idle.shift()!;
    this.#idleBytes -= buffer.size;
    buffer.destroy();
  }
}

/** Powers of two, so that similar requests share; exact when too large to keep. */
function pooledSize(byteLength: number): number {
  if (byteLength > MAX_IDLE_BYTES) return alignUp(byteLength, 4);
  return Math.max(SMALLEST_BYTES, 2 ** Math.ceil(Math.log2(byteLength)));
}
