import { arrayView, copy, f32 } from "ampflow";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { commandGraph } from "../../src/analysis/command-graph.ts";
import { titleOf } from "../../src/analysis/describe-command.ts";
import { commandsOf, foldLoops, sizeOf } from "../../src/analysis/fold-loops.ts";
import { TraceIndex } from "../../src/analysis/trace-index.ts";
import { paginate } from "../../src/inspector/graph/pages.ts";
import { double, pipeline, ramp, traceOf } from "../programs.ts";

const trace = await traceOf(pipeline);

function dataEdges(index, mode) {
  return [...commandGraph(index, mode).dependencies].flatMap(([command, earlier]) =>
    earlier
      .filter(({ source }) => source !== undefined)
      .map((dependency) => `${titleOf(index, dependency.command)} > ${titleOf(index, command)}`),
  );
}

describe("the flow of data", () => {
  test("passes through the planner's copies as run, and not as recorded", () => {
    const index = new TraceIndex(trace);
    expect(dataEdges(index, "recorded")).toEqual(["scale > raise", "raise > mirror"]);
    expect(dataEdges(index, "run")).toEqual([
      "upload input > scale",
      "scale > raise",
      "raise > mirror",
      "upload input > wasted",
      "mirror > download result",
    ]);
  });

  test("reaches a marker from the last commands before it", () => {
    const { dependencies } = commandGraph(new TraceIndex(trace), "run");
    const marker = trace.commands.find(({ kind }) => kind === "marker");
    expect(dependencies.get(marker).map(({ command }) => command.label)).toEqual(["mirror"]);
  });

  test("follows regions, across awaits", async () => {
    const halves = await traceOf(async (queue) => {
      const [input, both, out] = [arrayView(ramp(8)), arrayView(f32, [16]), arrayView(f32, [8])];
      await double(queue, input, both.section([0], [8]), "stale");
      await double(queue, input, both.section([0], [8]), "left");
      await double(queue, input, both.section([8], [8]), "right");
      await double(queue, both.section([0], [8]), out, "reader");
      await copy(out, both.section([8], [8]));
    });
    expect(dataEdges(new TraceIndex(halves), "recorded")).toEqual(["left > reader", "reader > copy to#2 → to"]);
  });
});

describe("folding", () => {
  /** One launch for each letter. */
  function fold(letters) {
    const launch = trace.commands.find(({ label }) => label === "mirror");
    const commands = [...letters].map((label, id) => ({ ...launch, id, label, dependsOn: [] }));
    const index = new TraceIndex({ ...trace, commands, fusions: [] });
    return foldLoops(index, commandGraph(index, "run").nodes);
  }

  const spelled = (items) =>
    items
      .map((item) =>
        item.kind === "loop" ? `${item.iterations.length}(${spelled(item.iterations[0])})` : item.commands[0].label,
      )
      .join("");

  test.each([
    ["aaaa", "aaaa"],
    ["abab", "abab"],
    ["xaaaaay", "x5(a)y"],
    ["xabababay", "x3(ab)ay"],
    ["aab".repeat(4), "4(aab)"],
    [`x${"a".repeat(200)}y`.repeat(3), "3(x200(a)y)"],
    ["ab".repeat(25_000), "25000(ab)"],
  ])("case %# folds as expected", (letters, expected) => {
    expect(spelled(fold(letters))).toBe(expected);
  });

  test("keeps every command, in order, on pages of bounded size", () => {
    const run = fc.tuple(fc.stringMatching(/^[a-d]{1,40}$/), fc.integer({ min: 1, max: 6 }));
    const property = fc.property(fc.array(run, { maxLength: 12 }), (runs) => {
      const letters = runs.map(([body, count]) => body.repeat(count)).join("");
      const pages = paginate(fold(letters));
      expect(pages.flatMap(({ items }) => items.flatMap(commandsOf)).map(({ id }) => id)).toEqual(
        [...letters].map((_, id) => id),
      );
      for (const { items } of pages)
        expect(items.reduce((size, item) => size + sizeOf(item), 0)).toBeLessThanOrEqual(120);
    });
    fc.assert(property, { seed: 7, numRuns: 50 });
  });
});
