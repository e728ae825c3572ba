import { expect, test } from "vitest";
import { activitiesOf } from "../../src/analysis/activities.ts";
import { timeCosts } from "../../src/analysis/costs.ts";
import { TraceIndex } from "../../src/analysis/trace-index.ts";
import { pipeline, traceOf } from "../programs.ts";

const trace = await traceOf(pipeline);
const [batch] = trace.batches;
const [fused, mirror, download] = batch.steps.map(({ timing: _, ...step }) => step);
const timed = (step, start, duration) => ({ ...step, timing: { start, duration } });
const index = new TraceIndex({
  ...trace,
  compiles: [],
  transfers: [],
  batches: [
    { ...batch, start: 10, end: 30, steps: [timed(fused, 11, 4), mirror, timed(fused, 20, 5), download] },
    { ...batch, id: batch.id + 1, start: 12, end: 40, steps: [timed(mirror, 31, 8)] },
  ],
});

test("a step that was not timed lies between its timed neighbours", () => {
  expect(activitiesOf(index).filter(({ isMeasured }) => !isMeasured)).toMatchObject([
    { name: "mirror", start: 15, duration: 5 },
    { name: "download result", start: 25, duration: 5 },
  ]);
});

test("the costs add up to the time that the accelerator was busy, though batches overlap", () => {
  expect(timeCosts(index).map(({ name, amount }) => [name, amount])).toEqual([
    ["in batches, outside timed steps", 13],
    ["scale + raise", 9],
    ["mirror", 8],
  ]);
});
