import { groupBy, sumOf, type TraceIndex } from "../analysis/trace-index.ts";
import type { Advice } from "./advice.ts";

/** Neighbouring threads touch elements far apart, so the CPU accelerator moves them one at a time. */
export function stridedAccesses(index: TraceIndex): Advice[] {
  const dispatches = index.trace.batches.flatMap(({ steps }) =>
    steps.flatMap((step) => {
      const accesses = index.programs.get(step.program ?? -1)?.slowAccesses ?? [];
      const views = new Set(accesses.filter(({ pattern }) => pattern === "strided").map(({ view }) => view));
      return views.size === 0 ? [] : { step, views: [...views].join(", "), launches: index.commands(step.commands) };
    }),
  );
  const kernels = groupBy(dispatches, ({ views, launches }) => `${views} ${launches[0]?.launch?.kernel}`);
  return [...kernels.values()].map((runs) => {
    const { views, launches } = runs[0]!;
    const isTimed = runs.some(({ step }) => step.timing);
    return {
      code: "strided-access",
      title: `Strided access to ${views} defeats SIMD`,
      message: `In ${launches[0]?.label ?? "a kernel"}, neighbouring threads touch elements of ${views} that are not neighbours, so they are moved one at a time.`,
      remedy: "Let the domain's last index be the view's last index: swap the indices, or transpose the data once.",
      ...(isTimed && { milliseconds: sumOf(runs, ({ step }) => step.timing?.duration ?? 0) }),
      commands: runs.flatMap((run) => run.launches.map(({ id }) => id)),
    };
  });
}
