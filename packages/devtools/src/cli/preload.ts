// Runs in the inspected program, before it starts, and sends its events to `ampflow inspect`. Each is
// written at once, so that none is lost however the program ends. It imports nothing of ampflow and
// waits to be called instead, since the program may load a different copy than the command line did.

import { writeSync } from "node:fs";
import type { AmpEvent } from "@ampflow/core";
import type { Observable } from "rxjs";

const pipe = process.env.AMPFLOW_INSPECT_FD;
// Workers and child processes inherit the preload, but have no part in the trace.
delete process.env.AMPFLOW_INSPECT_FD;

let isObserving = false;

function observe(events: Observable<AmpEvent>): void {
  if (isObserving) {
    process.emitWarning("The program loads more than one copy of ampflow. Only the first is inspected.");
    return;
  }
  isObserving = true;
  const subscription = events.subscribe((event) => {
    if (!send(Buffer.from(`${JSON.stringify(event)}\n`))) subscription.unsubscribe();
  });
}

/** False once the inspector has gone, which is no reason for the program to stop. */
function send(bytes: Buffer): boolean {
  for (let sent = 0; sent < bytes.length; ) {
    try {
      sent += writeSync(Number(pipe), bytes, sent);
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") return false;
    }
  }
  return true;
}

if (pipe) Object.defineProperty(globalThis, Symbol.for("ampflow.observe"), { value: observe });
