import type { DeviceMemory, DispatchStep, Step } from "./backend.ts";
import { clearBytes, forEachRun, packRuns, unpackRuns } from "./byte-runs.ts";

/** Runs a step that only moves bytes, for back ends whose memory the host can address. */
export function moveBytes(step: Exclude<Step, DispatchStep>, bytesIn: (memory: DeviceMemory) => Uint8Array): void {
  switch (step.kind) {
    case "upload":
      unpackRuns(bytesIn(step.memory), step.runs, step.bytes);
      break;
    case "download":
      packRuns(bytesIn(step.memory), step.runs, step.bytes);
      break;
    case "clear": {
      const memory = bytesIn(step.memory);
      forEachRun(step.runs, (offset, _, length) => clearBytes(memory, offset, offset + length));
      break;
    }
    case "copy": {
      const source = bytesIn(step.source);
      const destination = bytesIn(step.destination);
      for (const { from, to } of step.runs) {
        for (let run = 0; run < from.count; run++) {
          const start = from.offset + run * from.stride;
          destination.set(source.subarray(start, start + from.length), to.offset + run * to.stride);
        }
      }
    }
  }
}
