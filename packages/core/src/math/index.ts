export * from "./library.ts";
export { opaque } from "./opaque.ts";
