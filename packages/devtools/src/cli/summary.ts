import { stakeOf } from "../advice/advice.ts";
import { adviceFor } from "../advice/rules.ts";
import { totalsOf } from "../analysis/totals.ts";
import { TraceIndex } from "../analysis/trace-index.ts";
import type { Trace } from "../trace/format.ts";
import { formatBytes, formatCount } from "../units.ts";

const MAX_ADVICE = 5;

/** A few lines for the terminal: the totals, what was dropped, and the costliest advice. */
export function summaryOf(trace: Trace): string {
  const { truncated, commands } = trace;
  if (commands.length === 0 && !truncated) return "No commands were recorded.";
  const { launches, dispatches, bytesUploaded, bytesDownloaded } = totalsOf(trace);
  const advice = adviceFor(new TraceIndex(trace));
  const lines = [
    `${formatCount(launches, "launch")} in ${formatCount(dispatches, "dispatch")}; ${formatBytes(bytesUploaded)} uploaded, ${formatBytes(bytesDownloaded)} downloaded.`,
    truncated &&
      `The trace reached its limit of ${formatBytes(truncated.maxBytes)}, and leaves out ${formatCount(truncated.droppedCommands, "later command")}.`,
    ...advice.slice(0, MAX_ADVICE).map((piece) => `Advice: ${piece.title} (${stakeOf(piece)}). ${piece.remedy}`),
    advice.length > MAX_ADVICE &&
      `The inspector has ${formatCount(advice.length - MAX_ADVICE, "more piece")} of advice.`,
  ];
  // A label could hold a terminal's escape sequences.
  return lines.flatMap((line) => (line ? line.replace(/\p{Cc}/gu, " ") : [])).join("\n");
}
