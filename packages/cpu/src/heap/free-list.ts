// The free parts of an address space, in order. Neighbours merge as soon as both are free.

interface Gap {
  start: number;
  end: number;
}

export class FreeList {
  readonly #gaps: Gap[] = [];

  /** Takes the lowest gap that fits, which keeps the top of the heap free for large arrays. */
  take(bytes: number): number | undefined {
    const position = this.#gaps.findIndex(({ start, end }) => end - start >= bytes);
    const gap = this.#gaps[position];
    if (!gap) return undefined;
    gap.start += bytes;
    if (gap.start === gap.end) this.#gaps.splice(position, 1);
    return gap.start - bytes;
  }

  give(start: number, bytes: number): void {
    const position = this.#firstAfter(start);
    const [before, after] = [this.#gaps[position - 1], this.#gaps[position]];
    const end = start + bytes;
    if (before?.end === start && after?.start === end) {
      before.end = after.end;
      this.#gaps.splice(position, 1);
    } else if (before?.end === start) before.end = end;
    else if (after?.start === end) after.start = start;
    else this.#gaps.splice(position, 0, { start, end });
  }

  /** How many free bytes lie just below `end`. */
  freeBelow(end: number): number {
    const last = this.#gaps.at(-1);
    return last?.end === end ? end - last.start : 0;
  }

  #firstAfter(address: number): number {
    let [low, high] = [0, this.#gaps.length];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (this.#gaps[middle]!.start > address) high = middle;
      else low = middle + 1;
    }
    return low;
  }
}
