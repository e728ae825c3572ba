// Drops the commands whose results nobody can see.
//
// This is liveness analysis over bytes, from the last command to the first. At the end, what is live on an
// accelerator is what the directory says is valid there, so one rule covers every way for a result to go
// unseen: overwritten on the host or elsewhere, discarded, or disposed of. It also means that nothing
// the planner counts on is ever dropped.

import { summaryOf } from "../analysis/summary.ts";
import type { Command } from "../graph/command.ts";
import { overlaps, type Region, subtract, union } from "../planner/region.ts";
import type { Replica } from "./replica.ts";

interface Liveness {
  region: Region;
  nextUser: number | undefined;
}

/**
 * Returns the needless ones among `commands`, and notes on the others' accesses what is live after them.
 * `successors` follow them, and are left for a later flush.
 */
export function prune(commands: readonly Command[], successors: readonly Command[]): Set<Command> {
  const states = livenessAtEnd([...commands, ...successors]);
  const stateOf = (replica: Replica) => states.get(replica)!;
  const keep = (command: Command, isDeferred: boolean) => {
    for (const access of command.accesses) {
      const state = stateOf(access.replica);
      access.liveAfter = state.region;
      access.nextUser = state.nextUser;
      state.region = union(isDeferred ? state.region : subtract(state.region, access.overwritten), access.needs);
      state.nextUser = command.id;
    }
  };

  for (const command of successors) keep(command, true);
  const needless = new Set<Command>();
  for (let at = commands.length - 1; at >= 0; at--) {
    const command = commands[at]!;
    const isSeen = command.accesses.some(({ replica, written }) => overlaps(stateOf(replica).region, written));
    if (isSeen || mattersAnyway(command)) keep(command, false);
    else needless.add(command);
  }
  return needless;
}

/** Only the bytes that these commands write matter, so the cost does not depend on how fragmented a source is. */
function livenessAtEnd(commands: readonly Command[]): Map<Replica, Liveness> {
  const states = new Map<Replica, Liveness>();
  for (const { accesses } of commands) {
    for (const { replica, written } of accesses) {
      const state = states.get(replica);
      if (state) state.region = union(state.region, written);
      else states.set(replica, { region: written, nextUser: undefined });
    }
  }
  for (const [replica, state] of states) state.region = replica.validPart(state.region);
  return states;
}

function mattersAnyway({ work, accesses, doom }: Command): boolean {
  if (doom || accesses.some(({ replica, written }) => replica.source.isExposed && written.length > 0)) return true;
  switch (work.kind) {
    case "launch":
      return summaryOf(work.launch.kernel).hasEffects;
    case "upload":
    case "clear":
    case "copy":
      return false;
    case "download":
    case "synchronize":
    case "marker":
      return true;
  }
}
