export type { Advice } from "./advice/advice.ts";
export { advise } from "./advice/advise.ts";
export { toChromeTrace } from "./exports/chrome-trace.ts";
export { toDot } from "./exports/dot.ts";
export { type Inspector, type InspectorOptions, mountInspector } from "./inspector/mount.ts";
export { type Recorder, record } from "./recording/record.ts";
export type { RecordOptions } from "./recording/trace-builder.ts";
export type { Trace } from "./trace/format.ts";
export { readTrace } from "./trace/read-trace.ts";
