// The runtime's objects as plain event data.

import type { Program } from "../backend/backend.ts";
import type { Source } from "../data/source.ts";
import type { Command } from "../graph/command.ts";
import type { Kernel } from "../ir/nodes.ts";
import { printKernel } from "../ir/print.ts";
import { byteCount, isEmpty, type Region } from "../planner/region.ts";
import type { Queue } from "../scheduler/queue.ts";
import { callSite } from "./call-site.ts";
import type {
  KernelEvent,
  ProgramEvent,
  PruneEvent,
  RecordEvent,
  RegionSummary,
  ResidencyEvent,
  SourceEvent,
  TransferCause,
  ViewEvent,
} from "./events.ts";

const MAX_RANGES = 8;

const transferMessages: Readonly<Record<TransferCause, (source: Source) => string>> = {
  "kernel-reads": (source) => `A kernel reads bytes of ${source} that were not valid on its accelerator.`,
  "partial-write": (source) =>
    `A kernel may leave some of these bytes of ${source} unwritten, so they must keep their values. If they do not matter, call discardData() first.`,
  "host-reads": (source) => `The host reads bytes of ${source} that are valid only on the accelerator.`,
  requested: (source) => `The program asked for these bytes of ${source} to be copied.`,
  "write-back": (source) => `Disposing of ${source} writes its changes back. To skip that, call discardData() first.`,
  eviction: (source) => `The accelerator's memory was full, so the changes to ${source} went home to make room.`,
};

/** Numbers objects in the order in which they are first seen. */
function numbering(): (object: object) => number {
  const ids = new WeakMap<object, number>();
  let last = 0;
  return (object) => {
    if (!ids.has(object)) ids.set(object, ++last);
    return ids.get(object)!;
  };
}

export const programId: (program: object) => number = numbering();
const kernelId = numbering();
const bufferId = numbering();

export function describeView({ id, device, queuingMode, fusion }: Queue): ViewEvent {
  const { description } = device.backend.capabilities;
  return {
    type: "view",
    view: id,
    accelerator: device.id,
    acceleratorName: device.name,
    description,
    queuingMode,
    fusion,
  };
}

export function describeSource({ id, label, description }: Source): SourceEvent {
  const { kind, elementType, shape, byteLength, home, wrapped } = description;
  return {
    type: "source",
    source: id,
    label,
    kind,
    elementType: elementType.name,
    shape,
    bytes: byteLength,
    home: home === "host" ? home : home.id,
    hostData: wrapped && `${bufferId(wrapped.buffer)}:${wrapped.byteOffset}:${byteLength}`,
  };
}

export function describeKernel(kernel: Kernel): KernelEvent {
  const { name, sourceText } = kernel;
  return { type: "kernel", kernel: kernelId(kernel), name, sourceText, ir: printKernel(kernel) };
}

export function describeProgram(program: Program, kernel: Kernel): ProgramEvent {
  return {
    type: "program",
    program: programId(program),
    name: kernel.name,
    ir: printKernel(kernel),
    listing: program.listing(),
  };
}

export function describeResidency(source: Source): ResidencyEvent {
  const { directory, whole } = source;
  const valid = directory.holders
    .filter((holder) => holder !== "zeros")
    .map((holder) => ({
      location: holder === "host" ? holder : holder.id,
      region: summarise(source, directory.validIn(holder, whole)),
    }));
  return { type: "residency", source: source.id, valid };
}

export function describeCommand(command: Command, dependencies: readonly Command[]): RecordEvent {
  const touched = (part: "needs" | "written") =>
    command.accesses.flatMap((access) => (isEmpty(access[part]) ? [] : summarise(access.replica.source, access[part])));
  return {
    type: "record",
    command: command.id,
    view: command.queue.id,
    reads: touched("needs"),
    writes: touched("written"),
    dependsOn: dependencies.map(({ id }) => id),
    callSite: callSite(),
    ...describeWork(command),
  };
}

function describeWork({
  work,
  accesses,
  queue,
}: Command): Pick<RecordEvent, "kind" | "label" | "inserted" | "launch" | "transfer"> {
  switch (work.kind) {
    case "launch": {
      const { kernel, extent } = work.launch;
      const launch = { kernel: kernelId(kernel), extent, tile: kernel.tile };
      return { kind: "parallelForEach", label: work.label ?? kernel.name, inserted: false, launch };
    }
    case "upload":
    case "download": {
      const { replica, needs, written } = accesses[0]!;
      const isUpload = work.kind === "upload";
      const transfer = {
        from: isUpload ? ("host" as const) : queue.device.id,
        to: isUpload ? queue.device.id : ("host" as const),
        bytes: byteCount(isUpload ? written : needs),
        reason: { code: work.cause, message: transferMessages[work.cause](replica.source) },
      };
      const label = `${work.kind} ${replica.source.label ?? ""}`.trim();
      return { kind: "copy", label, inserted: work.cause !== "requested", transfer };
    }
    case "clear":
      return { kind: "copy", label: `clear ${accesses[0]!.replica.source.label ?? ""}`.trim(), inserted: true };
    case "copy":
    case "synchronize":
      return { kind: work.kind, label: work.kind, inserted: false };
    case "marker":
      return { kind: "marker", label: work.takesFailure ? "wait" : "marker", inserted: false };
  }
}

export function whyPruned({ accesses }: Command): PruneEvent["reason"] {
  const output = accesses.find(({ written }) => !isEmpty(written));
  if (!output) return { code: "no-effect", message: "It writes nothing." };
  const { source } = output.replica;
  if (source.isDisposed) return { code: "disposed", message: `Nothing read ${source} before it was disposed of.` };
  return source.directory.holdsAll("zeros", output.written)
    ? { code: "discarded", message: `Nothing read ${source} before it was discarded.` }
    : { code: "overwritten", message: `Nothing read what it wrote to ${source} before that was overwritten.` };
}

function summarise(source: Source, region: Region): RegionSummary {
  const boundsPerRange = 2 * Math.ceil(region.length / 2 / MAX_RANGES);
  const ranges: [number, number][] = [];
  for (let at = 0; at < region.length; at += boundsPerRange) {
    ranges.push([region[at]!, region[Math.min(at + boundsPerRange, region.length) - 1]!]);
  }
  return { source: source.id, bytes: byteCount(region), ranges };
}
