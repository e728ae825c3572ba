import { defineConfig } from "tsdown";

// The entries share chunks, so every class exists once.
export default defineConfig({
  entry: ["src/*.ts", "!src/back-ends.ts", "!src/interop.ts"],
  tsconfig: "tsconfig.build.json",
  platform: "neutral",
  target: "es2023",
  dts: true,
  copy: ["packages/devtools/dist/assets"],
  deps: { neverBundle: [/^node:/] },
});
