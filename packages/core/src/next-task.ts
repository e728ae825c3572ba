/** Lets timers and input through, without the delay that browsers add to `setTimeout`. */
export function nextTask(): Promise<void> {
  return new Promise((resolve) => {
    const timers = globalThis.process?.getBuiltinModule?.("node:timers");
    if (timers) {
      timers.setImmediate(resolve);
      return;
    }
    const { port1, port2 } = new MessageChannel();
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}
