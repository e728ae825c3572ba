// The row of the trace that each kind of event becomes. What is absent is left out, as JSON would leave it.

import type { AmpEvent } from "@ampflow/core";
import type * as Format from "../trace/format.ts";

type EventOf<Type> = Extract<AmpEvent, { type: Type }>;

export function toMicrosecond(milliseconds: number): number {
  // Adding zero turns -0, which JSON cannot hold, into 0.
  return Math.round(milliseconds * 1000) / 1000 + 0;
}

export function reason({ code, message }: Format.TraceReason): Format.TraceReason {
  return { code, message };
}

export function accelerator(event: EventOf<"view">): Format.TraceAccelerator {
  return { id: event.accelerator, name: event.acceleratorName, description: event.description };
}

export function view({ view, accelerator, queuingMode, fusion }: EventOf<"view">): Format.TraceView {
  return { id: view, accelerator, queuingMode, fusion };
}

export function source(event: EventOf<"source">): Format.TraceSource {
  const { label, kind, elementType, shape, bytes, home, hostData } = event;
  return {
    id: event.source,
    ...(label !== undefined && { label }),
    kind,
    elementType,
    shape: [...shape],
    bytes,
    home,
    ...(hostData !== undefined && { hostData }),
  };
}

export function kernel({ kernel, name, sourceText, ir }: EventOf<"kernel">): Format.TraceKernel {
  return { id: kernel, name, sourceText, ir };
}

export function program({ program, name, ir, listing }: EventOf<"program">): Format.TraceProgram {
  const slowAccesses = listing.slowAccesses.map(({ view, pattern, lineText }) => ({ view, pattern, lineText }));
  return { id: program, name, ir, language: listing.language, listing: listing.text, slowAccesses };
}

export function command(event: EventOf<"record">, time: number): Format.TraceCommand {
  const { view, kind, label, callSite, inserted, launch, transfer } = event;
  return {
    id: event.command,
    view,
    time,
    kind: kind === "parallelForEach" ? "launch" : kind,
    label,
    ...(callSite !== undefined && { callSite: withoutWorkingFolder(callSite) }),
    inserted,
    reads: event.reads.map(region),
    writes: event.writes.map(region),
    dependsOn: [...event.dependsOn],
    ...(launch && {
      launch: { kernel: launch.kernel, extent: [...launch.extent], ...(launch.tile && { tile: [...launch.tile] }) },
    }),
    ...(transfer && {
      transfer: { from: transfer.from, to: transfer.to, bytes: transfer.bytes, reason: reason(transfer.reason) },
    }),
  };
}

export function fusion({ commands, elided, kept }: EventOf<"fuse">): Format.TraceFusion {
  return { commands: [...commands], elided: [...elided], kept: [...kept] };
}

export function compile(event: EventOf<"compile">, end: number): Format.TraceCompile {
  const { accelerator, program, commands, duration } = event;
  const start = toMicrosecond(end - duration);
  return { accelerator, program, commands: [...commands], start, duration: toMicrosecond(duration) };
}

export function transfer(event: EventOf<"transfer">, time: number): Format.TraceTransfer {
  const { accelerator, command, direction, bytes } = event;
  return { accelerator, time, command, direction, bytes };
}

export function batch(event: EventOf<"submit">, start: number): Format.TraceBatch {
  const steps = event.steps.map(({ kind, commands, program }) => ({
    kind,
    commands: [...commands],
    ...(program !== undefined && { program }),
  }));
  return { id: event.batch, view: event.view, trigger: event.trigger, start, commands: [...event.commands], steps };
}

export function timedSteps(
  steps: readonly Format.TraceStep[],
  { timings }: EventOf<"complete">,
  clock: (time: number) => number,
): Format.TraceStep[] {
  const timed = [...steps];
  for (const { step, start, duration } of timings) {
    timed[step] = { ...steps[step]!, timing: { start: clock(start), duration: toMicrosecond(duration) } };
  }
  return timed;
}

export function residency(event: EventOf<"residency">, commandCount: number): Format.TraceResidency {
  const valid = event.valid.map(({ location, region: { bytes, ranges } }) => ({ location, bytes, ranges }));
  return { source: event.source, commandCount, valid };
}

export function memory(event: EventOf<"memory">, time: number): Format.TraceMemory {
  const { accelerator, action, source, bytes, bytesAllocated } = event;
  return { accelerator, time, action, ...(source !== undefined && { source }), bytes, bytesAllocated };
}

function region({ source, bytes, ranges }: Format.TraceRegion): Format.TraceRegion {
  return { source, bytes, ranges };
}

/** Traces get shared, so they should not spell out where a project is kept. */
function withoutWorkingFolder(callSite: string): string {
  const process = globalThis.process;
  if (!process?.getBuiltinModule) return callSite;
  const { isAbsolute, relative } = process.getBuiltinModule("node:path");
  const path = callSite.startsWith("file:") ? process.getBuiltinModule("node:url").fileURLToPath(callSite) : callSite;
  return isAbsolute(path) ? relative(process.cwd(), path) : path;
}
