import "./back-ends.ts";

export * from "@ampflow/devtools";
