import type { TraceIndex } from "../analysis/trace-index.ts";
import type { TraceCommand } from "../trace/format.ts";

/** What every panel shares: the trace, and the command in focus. */
export interface Selection {
  readonly index: TraceIndex;
  readonly selected: TraceCommand | undefined;
  readonly select: (command: TraceCommand | undefined) => void;
}

/** Selects the command after the selected one, so that repeating a click walks through them all. */
export function selectNext({ selected, select }: Selection, commands: readonly TraceCommand[], step = 1): void {
  const position = selected ? commands.indexOf(selected) : -1;
  const next = position < 0 ? commands.at(Math.min(step, 0)) : commands.at((position + step) % commands.length);
  if (next) select(next);
}
