// Records a flow into text instead of an accelerator. The algorithms are the real ones, so the plan is too.

import { arrayView, type ElementType } from "@ampflow/core";
import { dimensionsOf, formatShape, sizeOf, withoutBooleans } from "@ampflow/core/internal";
import { isStorable, store } from "../algorithms/store.ts";
import { reachableFrom } from "./captures.ts";
import { peekPlacement } from "./placement.ts";
import { recordSteps } from "./record-steps.ts";
import { Recording, type Target } from "./recording.ts";
import type { Description } from "./run.ts";
import { scheduleOf } from "./step.ts";
import { type Tuning, tuningFor } from "./tuning.ts";

const TYPICAL_CPU = { executionModel: "cpu", threads: 4, limits: { maxBindings: 16, maxTileThreads: 1024 } } as const;

export function explain({ step, queue }: Description): string {
  const schedule = scheduleOf(step);
  const accelerator = peekPlacement(queue, [...schedule.values()])?.accelerator;
  const lines: string[] = [];
  const recording = new Recording(textTarget(tuningFor(accelerator ?? TYPICAL_CPU), lines));
  try {
    const elements = recordSteps(recording, schedule);
    recording.step = step.name;
    const type = isStorable(elements) ? withoutBooleans(store(recording, elements).view.elementType).name : "tuples";
    const shape = step.isFiltered ? `(at most ${sizeOf(step.shape)})` : formatShape(step.shape);
    const where = accelerator?.name ?? "a typical CPU, as no accelerator is open yet";
    return [`${type} ${shape} on ${where}`, ...lines.map((line) => `  ${line}`)].join("\n");
  } finally {
    recording.dispose();
  }
}

function textTarget(tuning: Tuning, lines: string[]): Target {
  const stepsByFunction = new Map<unknown, string | undefined>();
  const uploaded = new Set<object>();
  const describe = (type: ElementType, shape: readonly number[]) => `${type.name} ${formatShape(shape)}`;
  return {
    tuning,
    launch(label, domain, captures): undefined {
      const fused = [...new Set(reachableFrom(captures))].flatMap((value) => stepsByFunction.get(value) ?? []);
      const threads = formatShape(dimensionsOf(domain, label));
      lines.push(`launch    ${label} ${threads}${fused.length > 0 ? `, computing ${fused.join(", ")}` : ""}`);
    },
    upload(origin, data) {
      const view = arrayView(data);
      if (!uploaded.has(origin)) lines.push(`upload    ${describe(view.elementType, [data.length])}`);
      uploaded.add(origin);
      return view;
    },
    copy: (source) => void lines.push(`copy      ${describe(source.elementType, [...source.extent])}`),
    allocated(type, shape) {
      if (sizeOf(shape) > 0) lines.push(`allocate  ${describe(type, shape)}`);
    },
    recorded(step, { at, has, view }) {
      for (const computed of [at, has]) {
        if (computed && !stepsByFunction.has(computed)) stepsByFunction.set(computed, view ? undefined : step);
      }
    },
  };
}
