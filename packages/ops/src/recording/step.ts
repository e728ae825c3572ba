import type { Elements } from "./elements.ts";
import type { Recording } from "./recording.ts";

/** One node of a flow's description. It holds no device data, and may be recorded any number of times. */
export interface Step<Taken = unknown> {
  readonly name: string;
  /** After a filter, the most elements that there can be. */
  readonly shape: readonly number[];
  /** Whether the number of elements is known only on the accelerator. */
  readonly isFiltered: boolean;
  readonly inputs: readonly Step[];
  /** What the step needs from the user's program, such as an array or captures, as it is now. */
  take?(): Taken;
  /** Records whatever kernels the step needs. */
  record(recording: Recording, inputs: readonly Elements<never>[], taken: Taken): Elements;
}

/** The steps of a flow, each after its inputs, with what each took when the terminal was called. */
export type Schedule = ReadonlyMap<Step, unknown>;

export function scheduleOf(last: Step): Schedule {
  const schedule = new Map<Step, unknown>();
  const stack = [last];
  for (let step = stack.at(-1); step; step = stack.at(-1)) {
    const missing = step.inputs.find((input) => !schedule.has(input));
    if (missing) stack.push(missing);
    else schedule.set(stack.pop()!, step.take?.());
  }
  return schedule;
}
