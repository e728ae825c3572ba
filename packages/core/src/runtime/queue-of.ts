// Links each accelerator view to its queue, which users never see.

import { describeValue } from "../describe-value.ts";
import { InvalidArgumentError } from "../errors.ts";
import type { Queue } from "../scheduler/queue.ts";
import type { AcceleratorView } from "./accelerator-view.ts";

const queues = new WeakMap<object, Queue>();
const views = new WeakMap<Queue, AcceleratorView>();

/** Several views may stand for one queue. The first is its own. */
export function linkQueue(view: AcceleratorView, queue: Queue): void {
  queues.set(view, queue);
  if (!views.has(queue)) views.set(queue, view);
}

export function queueOf(view: unknown, caller: string): Queue {
  const queue = queues.get(view as object);
  if (queue) return queue;
  throw new InvalidArgumentError(
    `${caller}: expected an accelerator view such as accelerator.defaultView, got ${describeValue(view)}.`,
  );
}

export function viewOf(queue: Queue): AcceleratorView {
  return views.get(queue)!;
}
