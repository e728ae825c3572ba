import { arrayView } from "ampflow";
import fc from "fast-check";
import { expect, test } from "vitest";
import { commandGraph } from "../../src/analysis/command-graph.ts";
import { foldLoops } from "../../src/analysis/fold-loops.ts";
import { TraceIndex } from "../../src/analysis/trace-index.ts";
import { layOut } from "../../src/inspector/graph/layout.ts";
import { paginate } from "../../src/inspector/graph/pages.ts";
import { double, ramp, shift, traceOf } from "../programs.ts";

const actions = {
  double,
  shift,
  read: (_, from) => from.read(),
  write: (_, from) => void from.write(ramp(4)),
  discard: (_, from) => from.discardData(),
  marker: (queue) => void queue.createMarker(),
};
const action = fc.tuple(fc.constantFrom("double", "shift", ...Object.keys(actions)), fc.nat(4), fc.nat(3));
const loop = fc.tuple(fc.array(action, { minLength: 1, maxLength: 8 }), fc.constantFrom(1, 1, 4));

async function run(queue, loops) {
  const views = [0, 1, 2, 3, 4].map(() => arrayView(ramp(4)));
  for (const [name, from, offset] of loops.flatMap(([body, count]) => Array(count).fill(body).flat())) {
    const result = actions[name](queue, views[from], views[(from + 1 + offset) % views.length]);
    if (name === "read") await result;
  }
}

function expectTidy({ boxes, edges, width, height }) {
  const isApart = (a, b) => a.x + a.width <= b.x || a.y + a.height <= b.y;
  for (const [position, box] of boxes.entries()) {
    expect(box.x >= 0 && box.y >= 0 && box.x + box.width <= width && box.y + box.height <= height).toBe(true);
    expect(boxes.slice(position + 1).every((other) => isApart(box, other) || isApart(other, box))).toBe(true);
    if (box.body) expectTidy(box.body);
  }
  for (const { points, isRouted, from, to } of edges) {
    expect(points.every(({ x, y }) => Number.isFinite(x + y))).toBe(true);
    if (isRouted) expect(from.y + from.height).toBeLessThan(to.y);
  }
}

test("the boxes of any program stand apart, with its edges running down", async () => {
  const property = fc.asyncProperty(fc.array(loop, { maxLength: 5 }), async (loops) => {
    const index = new TraceIndex(await traceOf((queue) => run(queue, loops), { accelerator: "reference" }));
    for (const mode of ["recorded", "run"]) {
      const graph = commandGraph(index, mode);
      for (const { items } of paginate(foldLoops(index, graph.nodes))) {
        expectTidy(layOut(items, { index, graph, iterations: new Map() }));
      }
    }
  });
  const { AMPFLOW_FUZZ_SEED = 1, AMPFLOW_FUZZ_RUNS = 15 } = process.env;
  await fc.assert(property, { seed: Number(AMPFLOW_FUZZ_SEED), numRuns: Number(AMPFLOW_FUZZ_RUNS) });
});
