import type { JSX } from "preact";
import { useMemo } from "preact/hooks";
import { type Cost, refusalCosts, timeCosts, transferCosts } from "../../analysis/costs.ts";
import type { Role } from "../../analysis/describe-command.ts";
import type { TraceIndex } from "../../analysis/trace-index.ts";
import { formatBytes, formatCount, formatTime } from "../../units.ts";
import { type Selection, selectNext } from "../selection.ts";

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
  const formatLaunches = (count: number): string => formatCount(count, "launch");
  const rankings: Ranking[] = [
    { heading: "Where the time went", tone: "launch", costs: timeCosts(index), format: formatTime },
    { heading: "Why data moved", tone: "inserted", costs: transferCosts(index), format: formatBytes },
    { heading: "Why launches were not fused", tone: "fused", costs: refusalCosts(index), format: formatLaunches },
  ];
  return rankings.filter(({ costs }) => costs.length > 0);
}
