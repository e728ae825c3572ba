// A terminal call: take the inputs, choose the accelerator view, record, and free the temporaries.

import { type AcceleratorView, type ArrayView, copy } from "@ampflow/core";
import { reserve } from "@ampflow/core/internal";
import type { Elements } from "./elements.ts";
import { placeFlow } from "./placement.ts";
import { recordSteps } from "./record-steps.ts";
import { Recording, type Target } from "./recording.ts";
import { sharedUpload } from "./shared-uploads.ts";
import { Snapshots } from "./snapshots.ts";
import { type Schedule, type Step, scheduleOf } from "./step.ts";
import { tuningFor } from "./tuning.ts";

/** What a flow is made of. */
export interface Description {
  readonly step: Step;
  readonly queue: AcceleratorView | undefined;
}

/** How a flow ends. */
export interface Terminal<Result, Taken = undefined> {
  readonly name: string;
  /** What the user's program could still change, such as captures. */
  readonly taken?: Taken;
  /** The user's view that it writes. */
  readonly destination?: ArrayView;
  /** Records every command that needs a temporary before it first waits. */
  record(recording: Recording, elements: Elements<never>, queue: AcceleratorView, taken: Taken): Promise<Result>;
  /** Frees a result that a failed check keeps from the caller. */
  abandon?(result: Result): void;
}

const DESTINATION_IS_BUSY =
  "a flow is waiting for the accelerator to open before it writes this view. Await into() first";

export async function run<Result, Taken>(
  { step, queue }: Description,
  terminal: Terminal<Result, Taken>,
): Promise<Result> {
  const schedule = scheduleOf(step);
  const { taken, destination } = terminal;
  const placed = placeFlow(queue, [...schedule.values(), taken, destination]);
  if (!(placed instanceof Promise)) return record(placed, schedule, terminal);

  // The accelerator is still opening, so what the commands would have taken now is copied instead.
  const snapshots = new Snapshots();
  try {
    const frozen = new Map([...schedule].map(([each, input]) => [each, snapshots.of(input)]));
    const frozenTerminal = { ...terminal, taken: snapshots.of(taken) };
    const release = destination && reserve(destination, DESTINATION_IS_BUSY);
    let opened: AcceleratorView;
    try {
      opened = await placed;
    } finally {
      release?.();
    }
    return record(opened, frozen, frozenTerminal);
  } finally {
    snapshots.dispose();
  }
}

function record<Result, Taken>(
  queue: AcceleratorView,
  schedule: Schedule,
  terminal: Terminal<Result, Taken>,
): Promise<Result> {
  const recording = new Recording(targetOf(queue));
  try {
    const elements = recordSteps(recording, schedule);
    recording.step = terminal.name;
    const result = terminal.record(recording, elements as Elements<never>, queue, terminal.taken as Taken);
    return settle(result, recording.verify(), terminal.abandon);
  } finally {
    recording.dispose();
  }
}

async function settle<Result>(pending: Promise<Result>, checks: Promise<void>, abandon?: (result: Result) => void) {
  const [result, verdict] = await Promise.allSettled([pending, checks]);
  if (verdict.status === "rejected") {
    if (result.status === "fulfilled") abandon?.(result.value);
    throw verdict.reason;
  }
  if (result.status === "rejected") throw result.reason;
  return result.value;
}

function targetOf(queue: AcceleratorView): Target {
  return {
    tuning: tuningFor(queue.accelerator),
    launch: (label, domain, captures, kernel) => queue.parallelForEach(domain, captures, kernel, { label }),
    upload: (origin, data) => sharedUpload(queue, origin, data),
    copy,
  };
}
