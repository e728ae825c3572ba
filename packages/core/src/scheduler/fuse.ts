// Orders a flush, and gathers its launches into as few dispatches as it can.
//
// Dispatches take the odd positions of the batch, and the other commands the gaps around them. Each command,
// in the order of recording, learns from the graph the last position that it depends on. A transfer goes in
// the first gap that allows, out of the way of later launches. A launch joins a dispatch at or after that
// position if the fusion rule lets it, passing whatever unrelated commands lie between, and else starts a new one.
// It tries only a few dispatches, so the whole pass takes linear time.

import type { Launch } from "../compiler/launch.ts";
import type { FusionObstacle, Reason } from "../events/events.ts";
import { type Access, type Command, isLaunch, type LaunchCommand } from "../graph/command.ts";
import { FusionGroup } from "../passes/fusion/fusion-group.ts";
import { EMPTY, overlaps, union } from "../planner/region.ts";
import type { Job } from "./job.ts";
import type { Queue } from "./queue.ts";

/** How many of the latest dispatches a launch tries, besides the one that it depends on. */
const RECENT_CANDIDATES = 3;

const DISABLED: Reason<FusionObstacle> = { code: "disabled", message: "This view was created with fusion off." };
const ABORTABLE: Reason<FusionObstacle> = {
  code: "abort-signal",
  message: "A launch with an abort signal runs alone, so that stopping it stops nothing else.",
};
const DEPENDENCY_BETWEEN: Reason<FusionObstacle> = {
  code: "dependency-between",
  message: "It needs a command that must run after the earlier launch.",
};

interface Dispatch {
  readonly members: LaunchCommand[];
  /** Made when a second launch asks to join. */
  group: FusionGroup | undefined;
}

/** `commands` are still in the queue's graph. The needless ones get no job, and only pass their order on. */
export function fuse(queue: Queue, commands: readonly Command[], needless: ReadonlySet<Command>): Job[] {
  const dispatches: Dispatch[] = [];
  const gaps: (Command[] | undefined)[] = [];
  let after = 0;
  const follow = (predecessor: Command) => {
    after = Math.max(after, predecessor.position);
  };

  for (const command of commands) {
    after = 0;
    queue.graph.forEachPredecessor(command, follow);
    if (needless.has(command)) {
      command.position = after;
    } else if (isLaunch(command) && !command.doom) {
      command.position = 2 * place(command, dispatches, Math.floor(after / 2)) + 1;
    } else {
      const gap = command.work.kind === "marker" ? dispatches.length : Math.ceil(after / 2);
      command.position = 2 * gap;
      gaps[gap] ??= [];
      gaps[gap].push(command);
    }
  }

  const jobs: Job[] = [];
  for (let at = 0; at <= dispatches.length; at++) {
    for (const command of gaps[at] ?? []) jobs.push({ commands: [command], launch: undefined });
    const dispatch = dispatches[at];
    if (dispatch) jobs.push({ commands: dispatch.members, launch: launchOf(dispatch) });
  }
  return jobs;
}

/** Adds a launch to a dispatch from `earliest` on, and returns which. */
function place(command: LaunchCommand, dispatches: Dispatch[], earliest: number): number {
  let refusal: Reason<FusionObstacle> | undefined;
  const recent = dispatches.length - RECENT_CANDIDATES;
  for (let at = earliest; at < dispatches.length; at = Math.max(at + 1, recent)) {
    const dispatch = dispatches[at]!;
    const obstacle = obstacleTo(dispatch, command);
    if (!obstacle) {
      dispatch.group!.add(command.work.launch);
      dispatch.members.push(command);
      return at;
    }
    refusal ??= obstacle;
  }

  const earlier = dispatches[refusal ? earliest : dispatches.length - 1]?.members.at(-1);
  if (earlier) command.queue.device.reporter.refusedFusion(command, earlier, refusal ?? DEPENDENCY_BETWEEN);
  return dispatches.push({ members: [command], group: undefined }) - 1;
}

function obstacleTo(dispatch: Dispatch, command: LaunchCommand): Reason<FusionObstacle> | undefined {
  const { queue, work } = command;
  const first = dispatch.members[0]!.work;
  if (!queue.fusion) return DISABLED;
  if (first.signal || work.signal) return ABORTABLE;
  dispatch.group ??= new FusionGroup(first.launch, queue.device.backend.capabilities.limits);
  return dispatch.group.refusal(work.launch, (source) => isDeadAfter([...dispatch.members, command], source));
}

function launchOf({ members, group }: Dispatch): Launch {
  const first = members[0]!;
  if (members.length === 1) return first.work.launch;
  const fused = group!.finish((source) => isDeadAfter(members, source));
  first.queue.device.reporter.fused(members, fused);
  return fused.launch;
}

/** Whether nothing outside a dispatch sees what its members write to a source. */
function isDeadAfter(members: readonly LaunchCommand[], source: object): boolean {
  let written = EMPTY;
  let previous: Access | undefined;
  const isSeenAfter = (access: Access | undefined) => access !== undefined && overlaps(access.liveAfter, written);
  for (const { id, accesses } of members) {
    const access = accesses.find(({ replica }) => replica.source === source);
    if (!access) continue;
    if (access.replica.source.isExposed || (previous?.nextUser !== id && isSeenAfter(previous))) return false;
    written = union(written, access.written);
    previous = access;
  }
  return !isSeenAfter(previous);
}
