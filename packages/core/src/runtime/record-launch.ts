import type { Launch } from "../compiler/launch.ts";
import { planLaunch } from "../planner/plan-launch.ts";
import type { AcceleratorView } from "./accelerator-view.ts";
import { checkLaunch } from "./check-launch.ts";
import { CompletionFuture } from "./completion-future.ts";
import { queueOf } from "./queue-of.ts";

/** Records a launch whose kernel is already IR, on this very view. */
export function recordLaunch(
  view: AcceleratorView,
  launch: Launch,
  label?: string,
  signal?: AbortSignal,
): CompletionFuture {
  const queue = queueOf(view, "parallelForEach");
  queue.device.assertPresent("parallelForEach");
  checkLaunch(queue.device, launch);
  return new CompletionFuture([planLaunch(queue, { kind: "launch", launch, label, signal })]);
}
