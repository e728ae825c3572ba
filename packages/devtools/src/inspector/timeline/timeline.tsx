import type { JSX } from "preact";
import { useMemo, useRef, useState } from "preact/hooks";
import { type Activity, activitiesOf, LANES } from "../../analysis/activities.ts";
import { groupBy, type TraceIndex } from "../../analysis/trace-index.ts";
import { followDrag, handleKey } from "../gestures.ts";
import type { Selection } from "../selection.ts";
import { LaneView } from "./lane.tsx";
import { MemoryChart } from "./memory-chart.tsx";
import { between, fractionOf, type Period, shifted, ticksOf, zoomedPeriod } from "./period.ts";

export function Timeline(selection: Selection): JSX.Element {
  const { index, selected } = selection;
  const { lanes, whole } = useMemo(() => lanesOf(index), [index]);
  const [chosen, setPeriod] = useState<Period>();
  const period = chosen && chosen.length < whole.length ? shifted(chosen, 0, whole) : whole;
  const axis = useRef<HTMLDivElement>(null);
  const pan = (by: number): void => setPeriod(shifted(period, by, whole));
  const zoom = (factor: number, fixed = 0.5): void => setPeriod(zoomedPeriod(period, factor, fixed, whole));
  const at = (time: number): { left: string } => ({ left: `${100 * fractionOf(period, time)}%` });

  function onWheel(event: WheelEvent): void {
    const { left, width } = axis.current!.getBoundingClientRect();
    const isZoom = event.ctrlKey || event.metaKey;
    if (isZoom) zoom(Math.exp(-Math.max(-40, Math.min(40, event.deltaY)) / 100), (event.clientX - left) / width);
    else pan(event.deltaX / width);
    if (isZoom || Math.abs(event.deltaX) > Math.abs(event.deltaY)) event.preventDefault();
  }

  const keys = {
    "+": () => zoom(2),
    "=": () => zoom(2),
    "-": () => zoom(0.5),
    "0": () => setPeriod(undefined),
    ArrowLeft: () => pan(-0.2),
    ArrowRight: () => pan(0.2),
  };

  return (
    <div
      class="timeline"
      role="application"
      aria-label="Timeline. Plus and minus zoom, and the arrow keys pan."
      // biome-ignore lint/a11y/noNoninteractiveTabindex: it takes the arrow keys
      tabIndex={0}
      onKeyDown={(event) => handleKey(event, keys)}
      onWheel={onWheel}
      onPointerDown={(event) => followDrag(event, (dx) => pan(-dx / axis.current!.clientWidth))}
    >
      <div class="axis" ref={axis}>
        {ticksOf(period).map(({ time, label }) => (
          <span class="tick" style={at(time)}>
            {label}
          </span>
        ))}
        {selected && fractionOf(period, selected.time) % 1 > 0 && <span class="cursor" style={at(selected.time)} />}
      </div>
      {index.trace.accelerators.map(({ id }) => [
        index.accelerators.size > 1 && <h3>{index.locationName(id)}</h3>,
        LANES.map((lane) => {
          const activities = lanes.get(`${id} ${lane}`);
          return activities && <LaneView lane={lane} activities={activities} period={period} {...selection} />;
        }),
        <MemoryChart trace={index.trace} accelerator={id} period={period} />,
      ])}
    </div>
  );
}

function lanesOf(index: TraceIndex): { lanes: Map<string, Activity[]>; whole: Period } {
  const activities = activitiesOf(index);
  const start = Math.min(activities[0]?.start ?? Infinity, index.trace.commands[0]?.time ?? 0);
  const end = activities.reduce(
    (last, one) => Math.max(last, one.start + one.duration),
    index.trace.commands.at(-1)?.time ?? 0,
  );
  const margin = (end - start) / 100;
  const lanes = groupBy(activities, ({ accelerator, lane }) => `${accelerator} ${lane}`);
  return { lanes, whole: between(start - margin, end + margin) };
}
