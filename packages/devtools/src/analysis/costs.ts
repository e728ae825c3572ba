// The largest costs of a trace, each summed over the commands that share it.

import type { TraceCommand } from "../trace/format.ts";
import { groupBy, sumOf, type TraceIndex } from "./trace-index.ts";

const MAX_COSTS = 5;

export interface Cost {
  readonly name: string;
  readonly amount: number;
  readonly commands: readonly TraceCommand[];
}

/** In milliseconds: each kind of step, compiling, and what is left of the batches' time. */
export function timeCosts(index: TraceIndex): Cost[] {
  const costs = index.trace.compiles.map(({ duration, commands }) => ({
    name: "compiling",
    amount: duration,
    commands: index.commands(commands),
  }));
  const busyUntil = new Map<number, number>();
  for (const batch of index.trace.batches) {
    const { start, end = start, steps } = batch;
    for (const { kind, commands: ids, timing } of steps) {
      const commands = index.commands(ids);
      if (timing)
        costs.push({ name: commands.map(({ label }) => label).join(" + ") || kind, amount: timing.duration, commands });
    }
    // A batch that waits behind another has not begun.
    const accelerator = index.acceleratorOf(batch);
    const elapsed = end - Math.max(start, busyUntil.get(accelerator) ?? start);
    const amount = Math.max(0, elapsed - sumOf(steps, ({ timing }) => timing?.duration ?? 0));
    costs.push({
      name: "in batches, outside timed steps",
      amount,
      commands: index.commands(batch.commands.slice(0, 1)),
    });
    busyUntil.set(accelerator, end);
  }
  return largest(costs);
}

/** In bytes, by direction and cause. */
export function transferCosts(index: TraceIndex): Cost[] {
  const costs = index.trace.transfers.map(({ command, direction, bytes }) => {
    const commands = index.commands([command]);
    const cause = commands[0]?.transfer?.reason.code ?? "recorded before this trace";
    return { name: `${direction}: ${cause}`, amount: bytes, commands };
  });
  return largest(costs);
}

/** In launches, by the reason that they were not fused. */
export function refusalCosts(index: TraceIndex): Cost[] {
  const costs = index.trace.commands.flatMap((command) => {
    const refusal = command.notFused?.[0];
    return refusal ? { name: refusal.reason.code, amount: 1, commands: [command] } : [];
  });
  return largest(costs);
}

function largest(costs: readonly Cost[]): Cost[] {
  return [...groupBy(costs, ({ name }) => name)]
    .map(([name, group]) => ({ name, group, amount: sumOf(group, ({ amount }) => amount) }))
    .filter(({ amount }) => amount > 0)
    .sort((a, b) => b.amount - a.amount)
    .slice(0, MAX_COSTS)
    .map(({ name, group, amount }) => ({ name, amount, commands: group.flatMap(({ commands }) => commands) }));
}
