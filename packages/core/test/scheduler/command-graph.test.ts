import { expect, test } from "vitest";
import { CommandGraph } from "../../src/graph/command-graph.ts";

function predecessorsIn(graph, command) {
  const found = [];
  graph.forEachPredecessor(command, ({ id }) => found.push(id));
  return found.sort((a, b) => a - b);
}

const idsOf = (commands) => commands.map(({ id }) => id).sort((a, b) => a - b);

test("edges left by earlier flushes, whole or partial, never show", () => {
  const graph = new CommandGraph();
  let seed = 1;
  const below = (limit) => {
    seed = (seed * 48_271) % (2 ** 31 - 1);
    return seed % limit;
  };
  let pending = [];
  for (let id = 0; id < 3000; id++) {
    const command = { id, node: undefined, follows: pending.filter(() => below(3) === 0) };
    graph.add(command, command.follows);
    pending.push(command);
    for (const each of pending) {
      expect(predecessorsIn(graph, each)).toEqual(idsOf(each.follows.filter((other) => pending.includes(other))));
    }
    if (below(4) > 0) continue;
    const flushed = below(2) === 0 ? pending : graph.withAncestors([pending[below(pending.length)]]);
    pending = pending.filter((each) => !flushed.includes(each));
    const successors = pending.filter(({ follows }) => follows.some((other) => flushed.includes(other)));
    expect(idsOf(graph.successorsOf(flushed))).toEqual(idsOf(successors));
    graph.remove(flushed);
    expect(idsOf(graph.commands)).toEqual(idsOf(pending));
  }
});
