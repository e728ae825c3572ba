// The arguments of a batch's dispatches lie one after another in a uniform buffer, and each dispatch
// picks its own by a dynamic offset. A write to the buffer waits its turn in the queue, so every batch
// starts again from the beginning. A long batch runs on into further pages.

import { alignUp } from "@ampflow/core/internal";
import { BufferUsage } from "../device/flags.ts";

const PAGE_BYTES = 256 * 1024;
const PAGES_KEPT = 4;

interface Page {
  readonly buffer: GPUBuffer;
  readonly words: Uint32Array<ArrayBuffer>;
  readonly floats: Float32Array<ArrayBuffer>;
}

/** Room for one dispatch's arguments, from word `start` of the page. It holds zeros. */
export interface ArgumentSlot {
  readonly page: Page;
  readonly start: number;
}

export class ArgumentRing {
  readonly #device: GPUDevice;
  readonly #alignment: number;
  readonly #pages: Page[] = [];
  #page = 0;
  #used = 0;

  constructor(device: GPUDevice) {
    this.#device = device;
    this.#alignment = device.limits.minUniformBufferOffsetAlignment;
  }

  reserve(byteLength: number): ArgumentSlot {
    if (this.#used + byteLength > PAGE_BYTES) {
      this.upload();
      this.#page++;
    }
    this.#pages[this.#page] ??= this.#newPage();
    const page = this.#pages[this.#page]!;
    const start = this.#used / 4;
    page.words.fill(0, start, start + byteLength / 4);
    this.#used += alignUp(byteLength, this.#alignment);
    return { page, start };
  }

  /** Sends what has been reserved in the current page. */
  upload(): void {
    const page = this.#pages[this.#page];
    if (page && this.#used > 0) this.#device.queue.writeBuffer(page.buffer, 0, page.words.buffer, 0, this.#used);
    this.#used = 0;
  }

  /** Makes ready for the next batch, once this one is submitted. */
  rewind(pagesKept = PAGES_KEPT): void {
    for (const { buffer } of this.#pages.splice(pagesKept)) buffer.destroy();
    this.#page = 0;
    this.#used = 0;
  }

  #newPage(): Page {
    const usage = BufferUsage.UNIFORM | BufferUsage.COPY_DST;
    const words = new Uint32Array(PAGE_BYTES / 4);
    const buffer = this.#device.createBuffer({ label: "arguments", size: PAGE_BYTES, usage });
    return { buffer, words, floats: new Float32Array(words.buffer) };
  }
}
