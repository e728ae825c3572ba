// A synchronous source and chunks that run inline meet only in microtasks, which keep timers and input waiting.

const LONGEST_RUN_MS = 8;

// Shared by all streams, so that many short ones in a row give way too.
let lastTurn = 0;

/** Resolves in a later task. Unlike a timer, a message is neither delayed by browsers nor slowed in a hidden tab. */
export function nextTurn(): Promise<void> {
  return new Promise((resolve) => {
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => {
      port1.close();
      lastTurn = performance.now();
      resolve();
    };
    port2.postMessage(null);
  });
}

/** Whether the event loop may have been kept waiting for long enough. */
export function isTurnDue(): boolean {
  return performance.now() - lastTurn > LONGEST_RUN_MS;
}
