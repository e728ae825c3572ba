export { type Box, type Footprint, footprintOf, type TextureFootprint, type ViewFootprint } from "./footprint.ts";
export { type KernelSummary, summaryOf } from "./summary.ts";
