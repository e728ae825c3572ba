export { bindLaunch } from "./bind-launch.ts";
export { inferElementType } from "./infer-element-type.ts";
export * from "./launch.ts";
