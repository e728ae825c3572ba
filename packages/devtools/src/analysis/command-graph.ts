import type { TraceCommand } from "../trace/format.ts";
import { type Dependency, dependenciesOf } from "./data-flow.ts";
import type { TraceIndex } from "./trace-index.ts";

/** `"recorded"` is what the program asked for. `"run"` adds the planner's copies, and joins fused launches. */
export type GraphMode = "recorded" | "run";

/** One command, or the launches of one fused dispatch. */
export interface CommandNode {
  readonly kind: "commands";
  readonly commands: readonly [TraceCommand, ...TraceCommand[]];
}

export interface CommandGraph {
  /** In program order. A fused dispatch stands where its last launch was recorded. */
  readonly nodes: readonly CommandNode[];
  /** May name commands of other views, which have no node. */
  readonly dependencies: ReadonlyMap<TraceCommand, readonly Dependency[]>;
}

/** The graph of one accelerator view, or of all of them. */
export function commandGraph(index: TraceIndex, mode: GraphMode, view?: number): CommandGraph {
  const dependencies = dependenciesOf(index, mode === "run");
  const groups = new Map<object, [TraceCommand, ...TraceCommand[]]>();
  for (const command of dependencies.keys()) {
    if (view !== undefined && command.view !== view) continue;
    const key = (mode === "run" && index.fusionOf(command)) || command;
    const group = groups.get(key);
    group?.push(command);
    // A map keeps the order of insertion, so this moves the group to the end.
    groups.delete(key);
    groups.set(key, group ?? [command]);
  }
  return { nodes: [...groups.values()].map((commands) => ({ kind: "commands", commands })), dependencies };
}
