// What back ends and tools build on. None of it is exported by the `ampflow` package.

export * from "./analysis/index.ts";
export type * from "./backend/backend.ts";
export * from "./backend/byte-runs.ts";
export * from "./backend/host-steps.ts";
export * from "./compiler/index.ts";
export * from "./describe-value.ts";
export * from "./elements/element-type.ts";
export * from "./elements/typed-arrays.ts";
export type * from "./events/events.ts";
export * from "./graphics/internal.ts";
export * from "./ir/index.ts";
export { Vector } from "./language/host-vector.ts";
export { kernelFunctionParts } from "./language/kernel-function.ts";
export * from "./math/index.ts";
export { nextTask } from "./next-task.ts";
export * from "./passes/index.ts";
export * from "./runtime/internal.ts";
export * from "./shapes/domain.ts";
export * from "./shapes/extent.ts";
