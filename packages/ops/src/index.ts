export type { EdgeMode } from "./algorithms/stencil.ts";
export type { FlowAxis } from "./builder/axis.ts";
export type { Flow, Neighbours } from "./builder/flow.ts";
export type { EdgeOptions, HistogramOptions, ScanOptions, SortOptions } from "./builder/options.ts";
export { flow } from "./builder/sources.ts";
export type { FlowInput } from "./builder/types.ts";
export { type AccelerateOptions, accelerate } from "./streams/accelerate.ts";
export { type AccelerateScanOptions, accelerateReduce, accelerateScan } from "./streams/accumulate.ts";
export { type PullOptions, pull } from "./streams/pull.ts";
