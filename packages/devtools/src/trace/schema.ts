// The shape of a trace of the current version. The compiler checks it against the types in `format.ts`.

import * as v from "valibot";
import { TRACE_FORMAT, TRACE_VERSION, type Trace } from "./format.ts";

/** A function, so that a bundle which only records leaves the schema out. */
export function traceSchema(): v.GenericSchema<unknown, Trace> {
  const { array, object, exactOptional: optional } = v;
  const text = v.string();
  const time = v.custom<number>(Number.isFinite, "a number of milliseconds");
  const count = v.custom<number>(isCount, "a whole number, 0 or more");
  const counts = array(count);
  const location = v.custom<"host" | number>((value) => value === "host" || isCount(value), '"host" or an id');
  const ranges = array(v.custom<[number, number]>(isRange, "a range of bytes, [start, end]"));
  const regions = array(object({ source: count, bytes: count, ranges }));
  const reason = object({ code: text, message: text });

  const source = object({
    id: count,
    label: optional(text),
    kind: text,
    elementType: text,
    shape: counts,
    bytes: count,
    home: location,
    hostData: optional(text),
    released: optional(object({ time, how: text })),
  });
  const program = object({
    id: count,
    name: text,
    ir: text,
    language: text,
    listing: text,
    slowAccesses: array(object({ view: text, pattern: text, lineText: text })),
  });
  const command = object({
    id: count,
    view: count,
    time,
    kind: v.picklist(["launch", "copy", "synchronize", "marker"]),
    label: text,
    callSite: optional(text),
    inserted: v.boolean(),
    reads: regions,
    writes: regions,
    dependsOn: counts,
    launch: optional(object({ kernel: count, extent: counts, tile: optional(counts) })),
    transfer: optional(object({ from: location, to: location, bytes: count, reason })),
    notFused: optional(array(object({ earlier: count, reason }))),
    pruned: optional(reason),
    failed: optional(reason),
  });
  const step = object({
    kind: text,
    commands: counts,
    program: optional(count),
    timing: optional(object({ start: time, duration: time })),
  });
  const direction = v.picklist(["upload", "download"]);

  return object({
    format: v.literal(TRACE_FORMAT),
    version: v.literal(TRACE_VERSION),
    title: text,
    duration: time,
    truncated: optional(object({ time, maxBytes: count, droppedCommands: count })),
    accelerators: array(object({ id: count, name: text, description: text })),
    views: array(object({ id: count, accelerator: count, queuingMode: text, fusion: v.boolean() })),
    sources: array(source),
    kernels: array(object({ id: count, name: text, sourceText: text, ir: text })),
    programs: array(program),
    commands: array(command),
    fusions: array(object({ commands: counts, elided: counts, kept: counts })),
    compiles: array(object({ accelerator: count, program: count, commands: counts, start: time, duration: time })),
    transfers: array(object({ accelerator: count, time, command: count, direction, bytes: count })),
    batches: array(
      object({
        id: count,
        view: count,
        trigger: text,
        start: time,
        end: optional(time),
        commands: counts,
        steps: array(step),
      }),
    ),
    residency: array(
      object({ source: count, commandCount: count, valid: array(object({ location, bytes: count, ranges })) }),
    ),
    memory: array(
      object({ accelerator: count, time, action: text, source: optional(count), bytes: count, bytesAllocated: count }),
    ),
  });
}

function isCount(value: unknown): boolean {
  return Number.isSafeInteger(value) && (value as number) >= 0;
}

function isRange(value: unknown): boolean {
  return Array.isArray(value) && value.length === 2 && value.every(isCount) && value[0] <= value[1];
}
