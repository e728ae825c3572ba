// What happened when, for the timeline and the export to Chrome trace events.

import type { TraceBatch, TraceCommand, TraceStep } from "../trace/format.ts";
import { formatCount } from "../units.ts";
import { titleOf } from "./describe-command.ts";
import type { TraceIndex } from "./trace-index.ts";

export const LANES = ["compile", "transfer", "dispatch", "batch", "marker"] as const;
export type Lane = (typeof LANES)[number];

export interface Activity {
  readonly lane: Lane;
  readonly accelerator: number;
  readonly name: string;
  readonly start: number;
  readonly duration: number;
  /** False for a step that the accelerator did not time. It is then given all the time in which it can have run. */
  readonly isMeasured: boolean;
  readonly commands: readonly TraceCommand[];
}

/** In order of their start. */
export function activitiesOf(index: TraceIndex): Activity[] {
  const { compiles, batches } = index.trace;
  return [
    ...compiles.map(({ accelerator, program, commands, start, duration }): Activity => {
      const name = `compile ${index.programs.get(program)?.name ?? "a kernel"}`;
      return {
        lane: "compile",
        accelerator,
        name,
        start,
        duration,
        isMeasured: true,
        commands: index.commands(commands),
      };
    }),
    ...directTransfers(index),
    ...markers(index),
    ...batches.flatMap((batch) => batchActivities(index, batch)),
  ].sort((a, b) => a.start - b.start);
}

/** Transfers that took no step, such as an upload into idle memory, which is done as it is recorded. */
function directTransfers(index: TraceIndex): Activity[] {
  return index.trace.transfers.flatMap(({ accelerator, time, command: id }) => {
    const command = index.command(id);
    return command && !index.stepOf(command) ? instant(index, "transfer", accelerator, time, command) : [];
  });
}

/** A marker is reached when its batch ends, or at once on an idle view. */
function markers(index: TraceIndex): Activity[] {
  return index.trace.commands.flatMap((command) => {
    if (command.kind !== "marker") return [];
    const batch = index.batchOf(command);
    const time = batch ? batch.end : command.time;
    return time === undefined ? [] : instant(index, "marker", index.acceleratorOf(command), time, command);
  });
}

function batchActivities(index: TraceIndex, batch: TraceBatch): Activity[] {
  const { start, end = index.trace.duration } = batch;
  const whole: Activity = {
    lane: "batch",
    accelerator: index.acceleratorOf(batch),
    name: `${formatCount(batch.steps.length, "step")}, on ${batch.trigger}`,
    start,
    duration: end - start,
    isMeasured: true,
    commands: index.commands(batch.commands),
  };
  const spans = spansOf(batch.steps, start, end);
  const steps = batch.steps.map((step, position): Activity => {
    const commands = index.commands(step.commands);
    return {
      lane: step.kind === "dispatch" ? "dispatch" : "transfer",
      accelerator: whole.accelerator,
      name: commands.map((command) => titleOf(index, command)).join(" + ") || step.kind,
      ...spans[position]!,
      isMeasured: step.timing !== undefined,
      commands,
    };
  });
  return [whole, ...steps];
}

/** Steps run in order, so one that was not timed lies between its timed neighbours. */
function spansOf(steps: readonly TraceStep[], start: number, end: number): NonNullable<TraceStep["timing"]>[] {
  let latest = end;
  const deadlines = steps.toReversed().map(({ timing }) => {
    latest = timing?.start ?? latest;
    return latest;
  });
  let earliest = start;
  return steps.map(({ timing }) => {
    const deadline = deadlines.pop()!;
    if (timing) earliest = timing.start + timing.duration;
    return timing ?? { start: earliest, duration: Math.max(0, deadline - earliest) };
  });
}

function instant(index: TraceIndex, lane: Lane, accelerator: number, start: number, command: TraceCommand): Activity {
  return {
    lane,
    accelerator,
    name: titleOf(index, command),
    start,
    duration: 0,
    isMeasured: true,
    commands: [command],
  };
}
