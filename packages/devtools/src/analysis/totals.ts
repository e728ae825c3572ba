import type { Trace } from "../trace/format.ts";
import { sumOf } from "./trace-index.ts";

export interface Totals {
  readonly launches: number;
  readonly dispatches: number;
  readonly submits: number;
  readonly compiles: number;
  readonly bytesUploaded: number;
  readonly bytesDownloaded: number;
}

/** The counters of `accelerator.stats`, over the whole trace. */
export function totalsOf({ commands, batches, compiles, transfers }: Trace): Totals {
  return {
    launches: sumOf(commands, ({ kind }) => Number(kind === "launch")),
    dispatches: sumOf(batches, ({ steps }) => sumOf(steps, ({ kind }) => Number(kind === "dispatch"))),
    submits: batches.length,
    compiles: compiles.length,
    bytesUploaded: sumOf(transfers, ({ direction, bytes }) => (direction === "upload" ? bytes : 0)),
    bytesDownloaded: sumOf(transfers, ({ direction, bytes }) => (direction === "download" ? bytes : 0)),
  };
}
