import "./back-ends.ts";

export * from "@ampflow/core";
export * from "./interop.ts";
