import { TraceIndex } from "../analysis/trace-index.ts";
import { checkTrace } from "../trace/check-trace.ts";
import type { Trace } from "../trace/format.ts";
import type { Advice } from "./advice.ts";
import { adviceFor } from "./rules.ts";

/**
 * Finds the costs that the recorded program could avoid, the largest first.
 *
 * @example
 * for (const { title, remedy } of advise(await recorder.stop())) console.log(title, remedy);
 */
export function advise(trace: Trace): Advice[] {
  return adviceFor(new TraceIndex(checkTrace(trace)));
}
