// Records a flow step by step, and cuts it wherever one kernel would grow past what an accelerator takes.

import { storeChecked } from "../algorithms/checked-store.ts";
import { isStorable } from "../algorithms/store.ts";
import { isView, reachableFrom } from "./captures.ts";
import type { Elements } from "./elements.ts";
import type { Recording } from "./recording.ts";
import type { Schedule, Step } from "./step.ts";

/** What an algorithm may bind besides its input: an output, partial results and the checks. */
const RESERVED_BINDINGS = 3;
/** Functions inlined for one element. */
const MAX_FUNCTIONS = 32;

/** The elements of the schedule's last step. */
export function recordSteps(recording: Recording, schedule: Schedule): Elements {
  const results = new Map<Step, Elements>();
  let last: Elements | undefined;
  for (const [step, taken] of schedule) {
    for (const input of step.inputs) {
      const inputs = step.inputs.map((each) => results.get(each)!);
      // A cast binds nothing, and is promised the integers that a store would wrap.
      if (step.name === "cast" || fitsOneKernel(recording, inputs, taken)) break;
      recording.step = input.name;
      const elements = results.get(input)!;
      if (!elements.view && isStorable(elements)) results.set(input, storeChecked(recording, elements));
    }
    recording.step = step.name;
    last = step.record(
      recording,
      step.inputs.map((input) => results.get(input) as Elements<never>),
      taken,
    );
    results.set(step, last);
    recording.target.recorded?.(step.name, last);
  }
  return last!;
}

function fitsOneKernel(recording: Recording, inputs: readonly Elements[], taken: unknown): boolean {
  const inlined = reachableFrom(inputs.map(({ at, has }) => [at, has]));
  const views = new Set([...inlined, ...reachableFrom(taken)].filter(isView));
  const functions = inlined.filter((value) => typeof value === "function");
  return views.size + RESERVED_BINDINGS <= recording.tuning.maxBindings && functions.length <= MAX_FUNCTIONS;
}
