// A synchronous source and chunks that run inline meet only in microtasks, which keep timers and input waiting.

import { nextTask } from "@ampflow/core/internal";

const LONGEST_RUN_MS = 8;

// Shared by all streams, so that many short ones in a row give way too.
let lastTurn = 0;

export async function nextTurn(): Promise<void> {
  await nextTask();
  lastTurn = performance.now();
}

/** Whether the event loop may have been kept waiting for long enough. */
export function isTurnDue(): boolean {
  return performance.now() - lastTurn > LONGEST_RUN_MS;
}
