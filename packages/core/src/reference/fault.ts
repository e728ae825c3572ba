import { KernelFaultError } from "../errors.ts";
import type { Site } from "../ir/nodes.ts";

/** One line of a fault's evidence: who did what, and where in the source. */
export interface Evidence {
  readonly action: string;
  readonly site: Site | undefined;
}

/** An error that states the problem, then shows each line of source involved. */
export function kernelFault(kernelName: string, problem: string, ...evidence: readonly Evidence[]): KernelFaultError {
  const lines = evidence.map(({ action, site }) =>
    site ? `  ${action} at line ${site.line} of ${site.functionName}:\n    ${excerpt(site)}` : `  ${action}`,
  );
  return new KernelFaultError([`Fault in ${kernelName}: ${problem}`, ...lines].join("\n"));
}

/** A minified kernel is one long line, so show only the part around the column. */
function excerpt({ lineText, column }: Site): string {
  if (lineText.length <= 160) return lineText.trim();
  return `…${lineText.slice(Math.max(0, column - 40), column + 80).trim()}…`;
}
