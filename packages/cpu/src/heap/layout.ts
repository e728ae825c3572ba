// The heap's fixed margins, which let generated code load without checking first.
//
//   | zeros | unused | allocations ... | unused |
//   0                LOW_MARGIN        size - HIGH_MARGIN
//
// A load that must give zero reads address 0. A vector load may overshoot its array by a few
// elements either way, and a load for a thread that is not running is clamped below the end.

export const PAGE_BYTES = 65536;
export const LOW_MARGIN = PAGE_BYTES;
export const HIGH_MARGIN = 2048;

/** The most that is read from one clamped address. */
export const MAX_LOAD_SPAN = 1024;

/** Any real address is above this, so taking it off as an instruction's offset cannot wrap. */
export const MAX_STATIC_OFFSET = LOW_MARGIN / 2;

/** Allocations start on cache lines, so two of them never share one. */
export const ALIGNMENT = 64;

export function alignUp(value: number, multiple: number): number {
  return Math.ceil(value / multiple) * multiple;
}
