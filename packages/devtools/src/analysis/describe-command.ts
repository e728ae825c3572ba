// The words for a command, shared by the inspector and the exports.

import type { TraceCommand, TraceRegion } from "../trace/format.ts";
import { formatBytes, formatCount, formatShape } from "../units.ts";
import { sumOf, type TraceIndex } from "./trace-index.ts";

/** What sets a command apart at a glance. */
export type Role = "launch" | "fused" | "copy" | "inserted" | "synchronize" | "marker" | "pruned" | "failed";

export function roleOf(index: TraceIndex, command: TraceCommand): Role {
  if (command.failed) return "failed";
  if (command.pruned) return "pruned";
  if (command.inserted) return "inserted";
  return index.fusionOf(command) ? "fused" : command.kind;
}

export function titleOf(index: TraceIndex, { kind, label, inserted, transfer, reads, writes }: TraceCommand): string {
  if (kind === "launch" || (inserted && !transfer)) return label;
  const names = [...reads, ...writes].map(({ source }) => index.sourceName(source));
  const verb = transfer ? (transfer.to === "host" ? "download" : "upload") : label;
  return `${verb} ${[...new Set(names)].join(" → ")}`.trimEnd();
}

/** The size of the work: a domain, or bytes and where they go. */
export function subtitleOf(index: TraceIndex, { launch, transfer, reads, writes }: TraceCommand): string {
  if (launch?.tile) return `${formatShape(launch.extent)} in tiles of ${formatShape(launch.tile)}`;
  if (launch) return launch.extent.length === 1 ? formatCount(launch.extent[0]!, "thread") : formatShape(launch.extent);
  if (transfer) {
    return `${formatBytes(transfer.bytes)} · ${index.locationName(transfer.from)} → ${index.locationName(transfer.to)}`;
  }
  const bytes = Math.max(bytesOf(reads), bytesOf(writes));
  return bytes > 0 ? formatBytes(bytes) : "";
}

function bytesOf(regions: readonly TraceRegion[]): number {
  return sumOf(regions, ({ bytes }) => bytes);
}
