// Says, for people, how a kernel was vectorised.

import type { Kernel, Listing } from "@ampflow/core/internal";
import type { Access } from "../analysis/accesses.ts";
import type { Arrangement, Gang } from "../analysis/gang.ts";
import type { Sweep } from "../vectorise/sweep.ts";
import type { Variant } from "./variant.ts";

export function listingOf(kernel: Kernel, { edge, interior, specification, bytes }: Variant): Listing {
  const sweeps = interior
    ? [describeSweep("interior", interior), describeSweep("edges", edge)]
    : [describeSweep("all threads", edge)];
  const heading = `${kernel.name}: ${bytes.length} bytes of WebAssembly, lanes along axis ${specification.axes.lane}`;
  const accesses = (interior ?? edge).arrangements.flatMap((arrangement) => arrangement.accesses);
  return { language: "text", text: [heading, ...sweeps].join("\n\n"), slowAccesses: slowAmong(accesses) };
}

function slowAmong(accesses: readonly Access[]): Listing["slowAccesses"] {
  const slow = new Map<string, Listing["slowAccesses"][number]>();
  for (const { place, pattern } of accesses) {
    if (pattern !== "strided" && pattern !== "scattered") continue;
    const access = { view: place.view.name, pattern, lineText: place.site?.lineText ?? "" };
    slow.set(JSON.stringify(access), access);
  }
  return [...slow.values()];
}

function describeSweep(title: string, { arrangements, encoded }: Sweep): string {
  const parts = arrangements.flatMap((arrangement, n) => {
    const prefix = arrangements.length > 1 ? `phase ${n + 1}: ` : "";
    return [`  ${prefix}${describeGang(arrangement.gang)}`, ...details(arrangement).map((line) => `    ${line}`)];
  });
  const instructions = [...encoded.loopInstructions].filter(([op]) => /^(v128|\w+x\d+)\.|atomic/.test(op));
  const counts = instructions.sort(([a], [b]) => a.localeCompare(b)).map(([op, count]) => `${count} ${op}`);
  return [`${title}:`, ...parts, `  instructions: ${counts.join(", ") || "scalar only"}`].join("\n");
}

function describeGang({ lanes, vectors, rows }: Gang): string {
  if (lanes === 1) return "one thread at a time";
  return `${rows * vectors * lanes} threads at a time (${counted(rows, "row")} of ${counted(vectors, "vector")})`;
}

function details({ accesses, divergence }: Arrangement): string[] {
  const masked = (kind: string) =>
    divergence.statements.filter(({ statement }) => statement.kind === kind && divergence.isMasked(statement)).length;
  const [conditions, loops] = [masked("if"), masked("loop")];
  const lines = accesses
    // Variables that cross a barrier are held in arrays without dimensions.
    .filter(({ place }) => place.indices.length > 0)
    .map(
      ({ kind, place, pattern }) =>
        `${kind} ${place.view.name}: ${pattern}${place.guards.length > 0 ? ", checked" : ""}`,
    );
  const masks = conditions + loops > 0 ? [`masks: ${counted(conditions, "condition")}, ${counted(loops, "loop")}`] : [];
  return [...new Set(lines), ...masks];
}

function counted(count: number, noun: string): string {
  return `${count} ${noun}${count === 1 ? "" : "s"}`;
}
