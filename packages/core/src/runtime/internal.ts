// What back ends, flows and tools need from the runtime.

import type { Observable } from "rxjs";
import type { AcceleratorName, Backend } from "../backend/backend.ts";
import { type Capturable, describeCapture } from "../compiler/launch.ts";
import { placementOf, type ReadonlyArrayView } from "../data/array-view.ts";
import type { Source } from "../data/source.ts";
import { sharedStream } from "../events/event-stream.ts";
import type { AmpEvent } from "../events/events.ts";
import { Accelerator, registry } from "./accelerator.ts";
import type { AcceleratorView } from "./accelerator-view.ts";
import { selectDevice } from "./auto-selection.ts";
import { queueOf, viewOf } from "./queue-of.ts";
import type { Availability } from "./registry.ts";

export { arrayOver } from "../data/accelerator-array.ts";
export { spanOf } from "../data/array-view.ts";
export { createDeviceSource, exposeMemory, exposeMemoryNow } from "../data/device-sources.ts";
export { copyOf, isArriving } from "../data/host-arrays.ts";
export type { Source } from "../data/source.ts";
export { BOOLEAN, checkOptions, checkValue, oneOf, POSITIVE_INTEGER, type Rule } from "./check-options.ts";
export { type Availability, registerBackend } from "./registry.ts";

/** The events of every accelerator, present and future. */
export const allEvents: Observable<AmpEvent> = sharedStream.observable;

// `ampflow inspect` sets this hook before a program starts, and so hears whichever copy of ampflow that loads.
Reflect.get(globalThis, Symbol.for("ampflow.observe"))?.(allEvents);

/** A private accelerator over a back end that is already open. */
export function acceleratorOver(backend: Backend, name: AcceleratorName, memoryBudget?: number): Accelerator {
  return new Accelerator(backend, name, memoryBudget);
}

export function backendOf(accelerator: Accelerator): Backend {
  return queueOf(accelerator.defaultView, "backendOf").device.backend;
}

/** Opens every accelerator, and says why for each that is absent. */
export function surveyAccelerators(): Promise<Availability[]> {
  return registry.survey();
}

/** The view on which auto selection would run a launch over these values, unless that is a default not yet open. */
export function peekSelectedView(captured: readonly unknown[]): AcceleratorView | undefined {
  const sources = captured.flatMap((value) => {
    const capture = (value as Partial<Capturable> | undefined)?.[describeCapture]?.("flow");
    return capture && "source" in capture ? (capture.source as Source) : [];
  });
  const fallback = registry.peekDefault();
  const device = selectDevice(sources, fallback && queueOf(fallback.defaultView, "peekSelectedView").device);
  return device && viewOf(device.defaultQueue);
}

/** The shared accelerator of this name, if it is open. */
export function peekAccelerator(name: AcceleratorName): Accelerator | undefined {
  return registry.peek(name);
}

/** Makes every use of a view's source throw with this message, until the function returned is called. */
export function reserve(view: ReadonlyArrayView, message: string): () => void {
  const { source } = placementOf(view, "reserve");
  source.unavailable = message;
  return () => {
    source.unavailable = undefined;
  };
}
