import { type CommandNode, commandGraph } from "../analysis/command-graph.ts";
import { type Role, roleOf, subtitleOf, titleOf } from "../analysis/describe-command.ts";
import { TraceIndex } from "../analysis/trace-index.ts";
import { checkTrace } from "../trace/check-trace.ts";
import type { Trace, TraceCommand } from "../trace/format.ts";
import { formatCount } from "../units.ts";

const STYLES: Readonly<Record<Role, string>> = {
  launch: 'fillcolor="#dbe7ff"',
  fused: 'fillcolor="#e9defd"',
  copy: 'fillcolor="#d3f3ec"',
  inserted: 'fillcolor="#ffecc7", shape=cds, style=filled, margin=0.25',
  synchronize: 'fillcolor="#d3f3ec"',
  marker: 'fillcolor="#eceff4"',
  pruned: 'style="rounded,dashed", fontcolor="#6b7280"',
  failed: 'fillcolor="#ffdcdc"',
};

/** The graph as it ran, in Graphviz's DOT language. Fused launches share a cluster. */
export function toDot(trace: Trace): string {
  const index = new TraceIndex(checkTrace(trace));
  const { title, truncated } = index.trace;
  const { nodes, dependencies } = commandGraph(index, "run");
  const edges = [...dependencies].flatMap(([command, earlier]) =>
    earlier.map(({ command: from, source }) => {
      const style = source === undefined ? "style=dotted" : `label=${quoted(index.sourceName(source))}`;
      return `c${from.id} -> c${command.id} [${style}];`;
    }),
  );
  const warning = truncated ? `Truncated: ${formatCount(truncated.droppedCommands, "later command")} dropped` : "";
  const lines = [
    `graph [label=${quoted(title, warning)}, labelloc=t, fontname="Helvetica"];`,
    'node [shape=box, style="rounded,filled", fontname="Helvetica"];',
    'edge [fontname="Helvetica", fontsize=10];',
    ...nodes.flatMap((node) => nodeLines(index, node)),
    ...new Set(edges),
  ];
  return `digraph ampflow {\n${lines.map((line) => `  ${line}\n`).join("")}}\n`;
}

function nodeLines(index: TraceIndex, { commands }: CommandNode): string[] {
  const lines = commands.map((command) => commandLine(index, command));
  if (commands.length === 1) return lines;
  const inner = ['label="fused"; style=rounded; color="#7c4dde";', ...lines].map((line) => `  ${line}`);
  return [`subgraph cluster_${commands[0].id} {`, ...inner, "}"];
}

function commandLine(index: TraceIndex, command: TraceCommand): string {
  const reason = command.failed ?? command.pruned ?? command.transfer?.reason ?? command.notFused?.[0]?.reason;
  const label = quoted(titleOf(index, command), subtitleOf(index, command));
  const tooltip = reason ? `, tooltip=${quoted(reason.message)}` : "";
  return `c${command.id} [label=${label}${tooltip}, ${STYLES[roleOf(index, command)]}];`;
}

/** Graphviz expands backslash escapes and HTML entities even inside quotes. */
function quoted(...lines: string[]): string {
  const escaped = lines.filter(Boolean).map((line) =>
    line
      .replace(/["\\]/g, "\\$&")
      .replaceAll("&", "&amp;")
      .replace(/\p{Cc}/gu, " "),
  );
  return `"${escaped.join("\\n")}"`;
}
