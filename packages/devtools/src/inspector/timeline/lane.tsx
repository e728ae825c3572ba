import type { JSX } from "preact";
import type { Activity, Lane } from "../../analysis/activities.ts";
import { formatTime } from "../../units.ts";
import { type Selection, selectNext } from "../selection.ts";
import { fractionOf, type Period, RESOLUTION } from "./period.ts";

interface LaneProps extends Selection {
  readonly lane: Lane;
  readonly activities: readonly Activity[];
  readonly period: Period;
}

export function LaneView({ lane, activities, period, ...selection }: LaneProps): JSX.Element {
  const { selected } = selection;
  const isSelected = ({ commands }: Activity): boolean => lane !== "batch" && !!selected && commands.includes(selected);
  return (
    <div class="lane" data-lane={lane}>
      <span class="name">{lane}</span>
      <div class="track">
        {distinguishable(activities, period, isSelected).map((activity) => {
          const { name, start, duration, isMeasured, commands } = activity;
          const left = fractionOf(period, start);
          const width = fractionOf(period, start + duration) - left;
          const time = isMeasured ? formatTime(duration) : "not timed; it ran within this span";
          return (
            <button
              type="button"
              class="activity"
              style={{ left: `${100 * left}%`, width: `${100 * width}%` }}
              title={duration > 0 ? `${name} (${time})` : name}
              tabIndex={-1}
              aria-pressed={isSelected(activity)}
              data-hatched={!isMeasured}
              data-fused={lane === "dispatch" && commands.length > 1}
              onClick={() => selectNext(selection, commands)}
            >
              {width > 0.04 && name}
            </button>
          );
        })}
      </div>
    </div>
  );
}

/** Those in the period, less those that would be hidden under the one before. */
function distinguishable(
  activities: readonly Activity[],
  period: Period,
  isSelected: (activity: Activity) => boolean,
): Activity[] {
  let drawnUntil = -Infinity;
  return activities.filter((activity) => {
    const end = activity.start + activity.duration;
    if (end < period.start || activity.start > period.start + period.length) return false;
    if (end <= drawnUntil) return isSelected(activity);
    drawnUntil = end + period.length / RESOLUTION;
    return true;
  });
}
