export { BlockBuilder, isStable } from "./block-builder.ts";
export * as ir from "./build.ts";
export * from "./evaluate.ts";
export type * from "./nodes.ts";
export * from "./print.ts";
export type * from "./texture-nodes.ts";
export * from "./verify.ts";
export * from "./walk.ts";
