import { sharedBytes, union } from "../analysis/byte-ranges.ts";
import { groupBy, sumOf, type TraceIndex } from "../analysis/trace-index.ts";
import type { ByteRange, TraceCommand, TraceRegion } from "../trace/format.ts";
import { formatBytes, formatCount } from "../units.ts";
import type { Advice } from "./advice.ts";

interface Upload {
  readonly command: TraceCommand;
  readonly region: TraceRegion;
  /** Which host memory went to which accelerator. */
  readonly route: string;
}

/** Several sources wrap the same host memory, and each uploads what another had uploaded already. */
export function repeatedUploads(index: TraceIndex): Advice[] {
  return [...groupBy(uploadsOf(index), ({ route }) => route).values()].flatMap((uploads): Advice[] => {
    const wrappers = groupBy(uploads, ({ region }) => region.source);
    const repeats = repeatsAmong(wrappers.values());
    if (repeats.length === 0) return [];
    const name = index.sourceName(uploads[0]!.region.source);
    const bytes = sumOf(repeats, (repeat) => repeat.bytes);
    return [
      {
        code: "repeated-upload",
        title: `${name} is wrapped and uploaded again`,
        message: `The same host memory was wrapped by ${formatCount(wrappers.size, "view")}. Each has a cache of its own, so ${formatBytes(bytes)} went up that had gone up before.`,
        remedy: "Call arrayView once and keep the view. When the host changes the data, write() the part that changed.",
        bytes,
        commands: repeats.map(({ command }) => command.id),
      },
    ];
  });
}

function uploadsOf(index: TraceIndex): Upload[] {
  return index.trace.transfers.flatMap(({ command: id, direction, accelerator }) => {
    const command = index.command(id);
    if (direction !== "upload" || !command?.inserted) return [];
    return command.writes.flatMap((region) => {
      const hostData = index.sources.get(region.source)?.hostData;
      return hostData === undefined ? [] : { command, region, route: `${accelerator} ${hostData}` };
    });
  });
}

function repeatsAmong(wrappers: Iterable<readonly Upload[]>): { command: TraceCommand; bytes: number }[] {
  const repeats = [];
  let sent: readonly ByteRange[] = [];
  for (const uploads of wrappers) {
    for (const { command, region } of uploads) {
      const bytes = Math.min(region.bytes, sharedBytes(sent, region.ranges));
      if (bytes > 0) repeats.push({ command, bytes });
    }
    sent = union(
      sent,
      uploads.flatMap(({ region }) => region.ranges),
    );
  }
  return repeats;
}
