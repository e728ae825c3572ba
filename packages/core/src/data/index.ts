export { AcceleratorArray, type ArrayOptions } from "./accelerator-array.ts";
export { ArrayView, ReadonlyArrayView } from "./array-view.ts";
export { copy } from "./copy.ts";
export type { CpuAccessType } from "./cpu-access.ts";
export { arrayView } from "./create-view.ts";
