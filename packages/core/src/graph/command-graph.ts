import { DirectedGraph } from "graphology";
import type { Command } from "./command.ts";

/** Keys are reused from flush to flush, because graphology is slower with a string that it has not seen. */
const keys: string[] = [];
const REUSED_KEYS = 8192;

function keyAt(position: number): string {
  if (position >= REUSED_KEYS) return `#${position}`;
  keys[position] ??= `#${position}`;
  return keys[position];
}

/** The unflushed commands of one accelerator view. An edge leads from a command to one that must follow it. */
export class CommandGraph {
  readonly #graph = new DirectedGraph<{ command: Command }>();
  #commands: Command[] = [];
  #nodesAdded = 0;
  #edgesAdded = 0;

  /** In the order of recording, which respects every edge. */
  get commands(): readonly Command[] {
    return this.#commands;
  }

  add(command: Command, predecessors: readonly Command[]): void {
    command.node = this.#graph.addNode(keyAt(this.#nodesAdded++), { command });
    for (const { node } of predecessors) {
      this.#graph.addDirectedEdgeWithKey(keyAt(this.#edgesAdded++), node, command.node);
    }
    this.#commands.push(command);
  }

  forEachPredecessor(command: Command, visit: (predecessor: Command) => void): void {
    this.#graph.forEachInNeighbor(command.node, (_, attributes) => visit(attributes.command));
  }

  /** These commands and all that they must follow, in the order of recording. */
  withAncestors(commands: readonly Command[]): Command[] {
    const found = new Set(commands);
    for (const command of found) this.forEachPredecessor(command, (predecessor) => found.add(predecessor));
    return [...found].sort((a, b) => a.id - b.id);
  }

  /** The other commands that directly follow these. */
  successorsOf(commands: readonly Command[]): Command[] {
    if (commands.length === this.#commands.length) return [];
    const found = new Set<Command>();
    for (const { node } of commands) this.#graph.forEachOutNeighbor(node, (_, { command }) => found.add(command));
    for (const command of commands) found.delete(command);
    return [...found];
  }

  remove(commands: readonly Command[]): void {
    const isAll = commands.length === this.#commands.length;
    for (const command of commands) {
      if (!isAll) this.#graph.dropNode(command.node);
      command.node = undefined;
    }
    this.#commands = isAll ? [] : this.#commands.filter(({ node }) => node !== undefined);
    if (!isAll) return;
    this.#graph.clear();
    this.#nodesAdded = 0;
    this.#edgesAdded = 0;
  }
}
