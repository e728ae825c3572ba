import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { activitiesOf } from "../../analysis/activities.ts";
import type { Role } from "../../analysis/describe-command.ts";
import { groupBy, sumOf, type TraceIndex } from "../../analysis/trace-index.ts";
import type { TraceCommand } from "../../trace/format.ts";
import { formatBytes, formatCount, formatTime } from "../../units.ts";
import { type Selection, selectNext } from "../selection.ts";

const MAX_ROWS = 5;

interface Cost {
  readonly name: string;
  readonly amount: number;
  readonly commands: readonly TraceCommand[];
}

interface Ranking {
  readonly heading: string;
  readonly tone: Role;
  readonly costs: readonly Cost[];
  readonly format: (amount: number) => string;
}

/** The whole trace in three rankings, shown while no command is selected. */
export function Overview(selection: Selection): JSX.Element {
  const rankings = useMemo(() => rankingsOf(selection.index), [selection.index]);
  return (
    <>
      <div class="caption">
        <h2>Overview</h2>
      </div>
      <div class="scroll">
        {rankings.map(({ heading, tone, costs, format }) => (
          <section class="ranking" data-role={tone} aria-label={heading}>
            <h3>{heading}</h3>
            {costs.map(({ name, amount, commands }) => (
              <button type="button" title={name} onClick={() => selectNext(selection, commands)}>
                <i style={{ width: `${(100 * amount) / (costs[0]!.amount || 1)}%` }} />
                <span class="name">{name}</span>
                <span class="amount">{format(amount)}</span>
              </button>
            ))}
          </section>
        ))}
        <p class="hint">
          Select a command to see its code, its data and its reasons. In the graph, <kbd>↑</kbd> <kbd>↓</kbd> step and{" "}
          <kbd>←</kbd> <kbd>→</kbd> follow the data.
        </p>
      </div>
    </>
  );
}

function rankingsOf(index: TraceIndex): Ranking[] {
  const times = activitiesOf(index)
    .filter(({ lane, isMeasured, duration }) => lane !== "batch" && isMeasured && duration > 0)
    .map(({ lane, name, duration, commands }) => ({
      name: lane === "compile" ? "compiling" : name,
      amount: duration,
      commands,
    }));
  const moves = index.trace.transfers.map(({ command: id, direction, bytes }) => {
    const commands = index.commands([id]);
    return { name: `${direction}: ${commands[0]?.transfer?.reason.code ?? "requested"}`, amount: bytes, commands };
  });
  const refusals = index.trace.commands.flatMap((command) =>
    (command.notFused?.slice(0, 1) ?? []).map(({ reason }) => ({ name: reason.code, amount: 1, commands: [command] })),
  );
  const rankings: Ranking[] = [
    { heading: "Where the time went", tone: "launch", costs: largest(times), format: formatTime },
    { heading: "Why data moved", tone: "inserted", costs: largest(moves), format: formatBytes },
    {
      heading: "Why launches were not fused",
      tone: "fused",
      costs: largest(refusals),
      format: (count) => formatCount(count, "launch"),
    },
  ];
  return rankings.filter(({ costs }) => costs.length > 0);
}

function largest(costs: readonly Cost[]): Cost[] {
  return [...groupBy(costs, ({ name }) => name)]
    .map(([name, group]) => ({ name, group, amount: sumOf(group, ({ amount }) => amount) }))
    .sort((a, b) => b.amount - a.amount)
    .slice(0, MAX_ROWS)
    .map(({ name, group, amount }) => ({ name, amount, commands: group.flatMap(({ commands }) => commands) }));
}
