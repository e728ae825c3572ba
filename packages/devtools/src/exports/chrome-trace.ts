import { type Activity, activitiesOf, LANES } from "../analysis/activities.ts";
import { groupBy, TraceIndex } from "../analysis/trace-index.ts";
import { checkTrace } from "../trace/check-trace.ts";
import type { Trace } from "../trace/format.ts";

/**
 * The timeline as the text of a Chrome trace-event file, which Perfetto and Chrome's profiler open.
 * Each accelerator is a process, with a track for each kind of work and a counter for its memory.
 */
export function toChromeTrace(trace: Trace): string {
  const index = new TraceIndex(checkTrace(trace));
  const { title, truncated, accelerators, memory } = index.trace;
  // A step that was not timed would claim more time than it took, so only its place is marked.
  const activities = activitiesOf(index).map((one) => (one.isMeasured ? one : { ...one, duration: 0 }));
  const lanes = groupBy(activities, ({ accelerator, lane }) => `${accelerator} ${lane}`);
  const traceEvents = [
    ...accelerators.map(({ id }) => ({
      ph: "M",
      name: "process_name",
      pid: processOf(id),
      args: { name: index.locationName(id) },
    })),
    ...[...lanes.values()].flatMap(laneEvents),
    ...memory.map(({ accelerator, time, bytesAllocated }) => ({
      ph: "C",
      name: "memory",
      pid: processOf(accelerator),
      ts: microseconds(time),
      args: { bytes: bytesAllocated },
    })),
  ];
  return JSON.stringify({ traceEvents, displayTimeUnit: "ms", otherData: { title, truncated } });
}

/** Slices on one track must not cross, so overlapping ones spill onto further tracks. */
function laneEvents(activities: readonly Activity[]): object[] {
  const { accelerator, lane } = activities[0]!;
  const pid = processOf(accelerator);
  const threadOf = (track: number): number => 1 + LANES.indexOf(lane) + track * LANES.length;
  const trackEnds: number[] = [];
  const slices = activities.map((activity) => {
    const ts = microseconds(activity.start);
    const dur = microseconds(activity.duration);
    const free = trackEnds.findIndex((end) => end <= ts);
    const track = free < 0 ? trackEnds.length : free;
    trackEnds[track] = ts + dur;
    const span = dur > 0 ? { ph: "X", dur } : { ph: "i", s: "t" };
    return { ...span, name: activity.name, cat: lane, pid, tid: threadOf(track), ts, args: argumentsOf(activity) };
  });
  const names = trackEnds.map((_, track) => ({
    ph: "M",
    name: "thread_name",
    pid,
    tid: threadOf(track),
    args: { name: lane },
  }));
  return [...names, ...slices];
}

function argumentsOf({ lane, commands, isMeasured }: Activity): object {
  if (lane === "batch") return { commands: commands.length };
  const { callSite, transfer, notFused } = commands[0] ?? {};
  return {
    measured: isMeasured,
    callSite,
    bytes: transfer?.bytes,
    reason: transfer?.reason.message,
    notFused: notFused?.[0]?.reason.message,
  };
}

/** Viewers take process 0 for the kernel's own. */
function processOf(accelerator: number): number {
  return accelerator + 1;
}

function microseconds(milliseconds: number): number {
  return Math.round(milliseconds * 1000);
}
