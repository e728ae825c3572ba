/** How many marks fit across the timeline. Closer ones are drawn as one. */
export const RESOLUTION = 400;

/** The stretch of time in view, in milliseconds. */
export interface Period {
  readonly start: number;
  readonly length: number;
}

const SHORTEST = 0.01;

/** How far across the period a time is, from 0 to 1. */
export function fractionOf({ start, length }: Period, time: number): number {
  return Math.max(0, Math.min(1, (time - start) / length));
}

export function between(start: number, end: number): Period {
  return { start, length: Math.max(SHORTEST, end - start) };
}

/** Keeps the time at the fraction `fixed` where it is. */
export function zoomedPeriod(period: Period, factor: number, fixed: number, whole: Period): Period {
  const length = Math.max(SHORTEST, Math.min(whole.length, period.length / factor));
  return shifted({ start: period.start + (period.length - length) * fixed, length }, 0, whole);
}

/** Moves by a fraction of its own length, and stays within the whole. */
export function shifted({ start, length }: Period, by: number, whole: Period): Period {
  return { start: Math.max(whole.start, Math.min(whole.start + whole.length - length, start + by * length)), length };
}

/** Round times within the period, each with a label as precise as they need. */
export function ticksOf({ start, length }: Period): { time: number; label: string }[] {
  const magnitude = 10 ** Math.floor(Math.log10(length / 6));
  const step = magnitude * ([1, 2, 5].find((multiple) => length / (magnitude * multiple) <= 8) ?? 10);
  const [unit, size] = step >= 1000 ? ["s", 1000] : ["ms", 1];
  const decimals = Math.max(0, -Math.floor(Math.log10(step / size)));
  return Array.from({ length: 9 }, (_, count) => (Math.ceil(start / step) + count) * step)
    .filter((time) => time < start + 0.95 * length)
    .map((time) => ({ time, label: `${(time / size).toFixed(decimals)} ${unit}` }));
}
