import { instance } from "@viz-js/viz";
import { arrayView } from "ampflow";
import { toChromeTrace, toDot } from "ampflow/devtools";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { double, HOSTILE, hostile, pingPong, pipeline, ramp, traceOf } from "../programs.ts";

describe("DOT, as Graphviz draws it", async () => {
  const graphviz = await instance();
  const draw = (trace) => JSON.parse(graphviz.renderString(toDot(trace), { format: "json" }));
  const textOf = ({ _ldraw_ = [] }) => _ldraw_.filter(({ op }) => op === "T").map(({ text }) => text);

  test("has the fused launches in a cluster, the reasons, and the data on its edges", async () => {
    const { objects, edges } = draw(await traceOf(pipeline));
    const node = (title) => objects.find((object) => textOf(object)[0] === title);
    expect(node("fused").nodes).toEqual([node("scale")._gvid, node("raise")._gvid]);
    expect(node("wasted").style).toContain("dashed");
    expect(textOf(node("download result"))[1]).toBe("2 KiB · cpu → host");
    expect(node("upload input").tooltip).toContain("A kernel reads");
    const edge = edges.find(({ tail, head }) => tail === node("raise")._gvid && head === node("mirror")._gvid);
    expect(textOf(edge)).toEqual(["raised"]);
  });

  test("shows markup and escapes as text", async () => {
    const svg = graphviz.renderString(toDot(await traceOf(hostile, { title: HOSTILE })), { format: "svg" });
    const entities = { lt: "<", gt: ">", quot: '"', amp: "&", "#45": "-" };
    const texts = [...svg.matchAll(/<text[^>]*>(.*?)<\/text>/g)].map(([, text]) =>
      text.replace(/&(#?\w+);/g, (_, name) => entities[name]),
    );
    expect(texts.filter((text) => text === HOSTILE)).toHaveLength(2);
    expect(svg).not.toContain("<img");
  });

  test("says when the trace is truncated", async () => {
    const trace = await traceOf((queue) => pingPong(queue, 50), { maxBytes: 8000 });
    expect(textOf(draw(trace))[1]).toBe(`Truncated: ${trace.truncated.droppedCommands} later commands dropped`);
  });
});

describe.each(accelerators)("Chrome trace events of %s", (accelerator) => {
  test("have every dispatch, transfer and marker, in microseconds", async () => {
    const trace = await traceOf(pipeline, { accelerator });
    const { traceEvents } = JSON.parse(toChromeTrace(trace));
    const inLane = (lane) => traceEvents.filter(({ cat }) => cat === lane);
    expect(inLane("dispatch").map(({ name }) => name)).toEqual(["scale + raise", "mirror"]);
    expect(inLane("transfer").map(({ args }) => args.bytes)).toEqual([4096, 2048]);
    expect(inLane("marker")).toHaveLength(1);
    expect(inLane("batch")[0].ts).toBeCloseTo(trace.batches[0].start * 1000);
    expect(traceEvents.findLast(({ ph }) => ph === "C").args.bytes).toBe(trace.memory.at(-1).bytesAllocated);
    expect(traceEvents[0]).toMatchObject({ name: "process_name", args: { name: accelerator } });
  });

  test("never cross on one track", async () => {
    const overlapping = (queue) => {
      for (let n = 0; n < 4; n++) double(queue, arrayView(ramp(64)), arrayView(ramp(64)));
    };
    const trace = await traceOf(overlapping, { accelerator, view: { queuingMode: "immediate" } });
    const slices = JSON.parse(toChromeTrace(trace)).traceEvents.filter(({ ph }) => ph === "X");
    expect(slices.filter(({ cat }) => cat === "batch")).toHaveLength(4);
    const ends = new Map();
    for (const { tid, ts, dur } of slices) {
      expect(ts).toBeGreaterThanOrEqual(ends.get(tid) ?? -Infinity);
      ends.set(tid, ts + dur);
    }
  });
});
