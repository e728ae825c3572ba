export type { QueuingMode } from "../scheduler/queue.ts";
export {
  Accelerator,
  type AcceleratorOptions,
  type AcceleratorStats,
  type AcceleratorViewOptions,
} from "./accelerator.ts";
export { AcceleratorView, type LaunchOptions } from "./accelerator-view.ts";
export { CompletionFuture } from "./completion-future.ts";
