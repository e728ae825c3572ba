import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import type { Trace, TraceMemory } from "../../trace/format.ts";
import { formatBytes } from "../../units.ts";
import { fractionOf, type Period, RESOLUTION } from "./period.ts";

interface MemoryChartProps {
  readonly trace: Trace;
  readonly accelerator: number;
  readonly period: Period;
}

export function MemoryChart({ trace, accelerator, period }: MemoryChartProps): JSX.Element {
  const changes = useMemo(() => trace.memory.filter((row) => row.accelerator === accelerator), [trace, accelerator]);
  const peak = changes.reduce((most, { bytesAllocated }) => Math.max(most, bytesAllocated), 0);
  const steps = columnsOf(changes, period).map((bytes, column) => `V${1 - bytes / (peak || 1)}H${column + 1}`);
  return (
    <div class="lane" data-lane="memory">
      <span class="name">
        memory <small>{changes.length > 0 ? `peak ${formatBytes(peak)}` : "unchanged"}</small>
      </span>
      <svg class="track" viewBox={`0 0 ${RESOLUTION} 1`} preserveAspectRatio="none" aria-hidden="true">
        <path class="area" d={`M0 1${steps.join("")}V1z`} />
        <path class="line" d={`M0 1${steps.join("")}`} />
      </svg>
    </div>
  );
}

/** The most that was allocated during each column's share of the period. */
function columnsOf(changes: readonly TraceMemory[], period: Period): number[] {
  let next = 0;
  let level = changes[0] ? levelBefore(changes[0]) : 0;
  const advance = (isPast: (time: number) => boolean): number => {
    let most = level;
    for (; next < changes.length && isPast(changes[next]!.time); next++) {
      level = changes[next]!.bytesAllocated;
      most = Math.max(most, level);
    }
    return most;
  };
  advance((time) => time < period.start);
  return Array.from({ length: RESOLUTION }, (_, column) =>
    advance((time) => fractionOf(period, time) * RESOLUTION < column + 1),
  );
}

function levelBefore({ action, bytes, bytesAllocated }: TraceMemory): number {
  if (action === "allocate") return bytesAllocated - bytes;
  return action === "free" ? bytesAllocated + bytes : bytesAllocated;
}
