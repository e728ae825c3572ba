import { roleOf, titleOf } from "../../analysis/describe-command.ts";
import type { TraceIndex } from "../../analysis/trace-index.ts";
import type { TraceCommand } from "../../trace/format.ts";

/** Returns a function that finds the commands whose name, role, call site, data or reasons have every word. */
export function searchOver(index: TraceIndex, commands: readonly TraceCommand[]): (query: string) => TraceCommand[] {
  let texts: readonly string[] | undefined;
  return (query) => {
    const words = query.toLowerCase().split(/\s+/);
    texts ??= commands.map((command) => textOf(index, command));
    return commands.filter((_, position) => words.every((word) => texts![position]!.includes(word)));
  };
}

function textOf(index: TraceIndex, command: TraceCommand): string {
  const { callSite, reads, writes, transfer, pruned, notFused = [] } = command;
  const data = [...reads, ...writes].map(({ source }) => index.sourceName(source));
  const reasons = [transfer?.reason, pruned, ...notFused.map(({ reason }) => reason)].map((reason) => reason?.code);
  return [titleOf(index, command), roleOf(index, command), callSite, ...data, ...reasons].join(" ").toLowerCase();
}
