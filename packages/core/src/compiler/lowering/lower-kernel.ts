// Lowers a kernel again and again, until a pass finds nothing that it assumed wrongly.

import { KernelCompileError } from "../../errors.ts";
import { ampNamespace } from "../builtins/amp.ts";
import { threadIndex } from "../builtins/thread-index.ts";
import type { Bindings } from "../captures/bindings.ts";
import { captureValues } from "../captures/capture-values.ts";
import { compoundsIn, objectIn } from "../values/compound.ts";
import { refuseStaleCopies } from "../values/stale-copies.ts";
import type { Use, Value } from "../values/value.ts";
import { call } from "./calls.ts";
import { evaluate } from "./expressions.ts";
import { Findings } from "./findings.ts";
import { Lowering, type Setting } from "./lowering.ts";
import { execute } from "./statements.ts";

/** Returns the last pass, and what the kernel returned in it. */
export function lowerKernel(bindings: Bindings, setting: Setting, use: Use): { lowering: Lowering; result: Value } {
  const { kernel, captures } = captureValues(bindings);
  const args = [threadIndex(setting), captures, ampNamespace()];
  const findings = new Findings();
  for (;;) {
    findings.startPass();
    const lowering = new Lowering({ evaluate, execute, call }, findings, bindings, setting);
    try {
      const result = lowering.call(kernel, args, use);
      if (findings.isStale) continue;
      if (lowering.error) throw lowering.error;
      refuseStaleCopies(lowering.history);
      refuseLostChanges(lowering, result);
      return { lowering, result };
    } catch (error) {
      if (error instanceof RangeError && /call stack/.test(error.message)) {
        throw new KernelCompileError("This kernel is too large: its values are nested too deeply to compile.");
      }
      if (!(error instanceof KernelCompileError) || lowering.isHopeless) throw error;
      if (!findings.isStale) throw lowering.error ?? error;
    }
  }
}

function refuseLostChanges(lowering: Lowering, result: Value): void {
  const returned = new Set([...compoundsIn(objectIn(result))].map(({ copy }) => copy));
  for (const copy of lowering.changedCopies) {
    const { loss } = copy;
    if (loss && !returned.has(copy)) throw loss;
  }
}
