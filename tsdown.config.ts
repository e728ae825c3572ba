import { defineConfig } from "tsdown";

// The entries share chunks, so every class exists once. Each accelerator has a chunk that loads when it is opened.
const chunks = {
  core: /packages[\\/]core[\\/]dist[\\/](?!reference).*\.js$/,
  reference: /packages[\\/]core[\\/]dist[\\/]reference.*\.js$/,
  cpu: /packages[\\/]cpu[\\/].*\.js$/,
  webgpu: /packages[\\/]gpu[\\/].*\.js$/,
};

export default defineConfig({
  entry: ["src/*.ts", "!src/back-ends.ts", "!src/interop.ts"],
  tsconfig: "tsconfig.build.json",
  platform: "neutral",
  target: "es2023",
  dts: true,
  banner: { dts: '/// <reference lib="esnext.disposable" />' },
  copy: ["packages/devtools/dist/assets"],
  deps: { neverBundle: [/^node:/] },
  outputOptions: { codeSplitting: { groups: Object.entries(chunks).map(([name, test]) => ({ name, test })) } },
});
