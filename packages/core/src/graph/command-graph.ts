// The unflushed commands of one accelerator view. An edge leads from a command to one that must follow it.
//
// Programs loop, so one flush usually has the structure of the last. Flushed commands therefore vacate their nodes
// and leave the edges standing. The next commands move in, in order, and only a node whose edges differ is rewired.

import { DirectedGraph } from "graphology";
import type { Command } from "./command.ts";

export interface GraphNode {
  readonly key: string;
  /** Nothing while it is vacant. An edge into a vacant node means nothing. */
  command: Command | undefined;
}

export class CommandGraph {
  readonly #graph = new DirectedGraph<GraphNode>();
  #commands: Command[] = [];
  /** The node of each command, and then the vacant ones. */
  #nodes: GraphNode[] = [];

  /** In the order of recording, which respects every edge. */
  get commands(): readonly Command[] {
    return this.#commands;
  }

  /** `predecessors` are distinct. */
  add(command: Command, predecessors: readonly Command[]): void {
    const node = this.#nodes[this.#commands.length] ?? this.#addNode();
    if (!this.#followsExactly(node, predecessors)) this.#rewire(node, predecessors);
    node.command = command;
    command.node = node;
    this.#commands.push(command);
  }

  forEachPredecessor(command: Command, visit: (predecessor: Command) => void): void {
    this.#graph.forEachInNeighbor(command.node!.key, (_, node) => visit(node.command!));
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
    for (const { node } of commands) {
      this.#graph.forEachOutNeighbor(node!.key, (_, { command }) => command && found.add(command));
    }
    for (const command of commands) found.delete(command);
    return [...found];
  }

  remove(commands: readonly Command[]): void {
    const isAll = commands.length === this.#commands.length;
    for (const command of commands) {
      const node = command.node!;
      if (!isAll) this.#dropEdges(this.#graph.outEdges(node.key));
      node.command = undefined;
      command.node = undefined;
    }
    this.#commands = isAll ? [] : this.#commands.filter(({ node }) => node);
    if (isAll) return;
    this.#nodes = [...this.#commands.map(({ node }) => node!), ...this.#nodes.filter(({ command }) => !command)];
  }

  #addNode(): GraphNode {
    const node = { key: `#${this.#nodes.length}`, command: undefined };
    this.#graph.addNode(node.key, node);
    this.#nodes.push(node);
    return node;
  }

  #followsExactly({ key }: GraphNode, predecessors: readonly Command[]): boolean {
    if (this.#graph.inDegree(key) !== predecessors.length) return false;
    for (const { node } of predecessors) if (!this.#graph.hasDirectedEdge(node!.key, key)) return false;
    return true;
  }

  #rewire({ key }: GraphNode, predecessors: readonly Command[]): void {
    this.#dropEdges(this.#graph.inEdges(key));
    for (const { node } of predecessors) this.#graph.addDirectedEdge(node!.key, key);
  }

  #dropEdges(edges: readonly string[]): void {
    for (const edge of edges) this.#graph.dropEdge(edge);
  }
}
