import { defineConfig, type Rolldown } from "tsdown";

// The declaration bundler prints type parameters on one line, where a `@ts-ignore` would miss the one that it is for.
const keepSuppressions: Rolldown.Plugin = {
  name: "keep-suppressions",
  generateBundle(_, bundle) {
    for (const file of Object.values(bundle)) {
      if (file.type === "chunk" && file.fileName.endsWith(".d.ts")) {
        file.code = file.code.replaceAll(/\/\*\* @ts-ignore .*?\*\//g, "\n$&\n");
      }
    }
  },
};

// The entries share chunks, so every class exists once. Each accelerator is a chunk that loads when it is opened, and
// so are the passes that only accelerators run.
const chunks = {
  passes: /packages[\\/]core[\\/]dist[\\/].*(emulate-textures.*|expand-math|verify)\.js$/,
  reference: /packages[\\/]core[\\/]dist[\\/]reference.*\.js$/,
  core: /packages[\\/]core[\\/]dist[\\/].*\.js$/,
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
  plugins: [keepSuppressions],
  copy: ["packages/devtools/dist/assets"],
  deps: { neverBundle: [/^node:/] },
  outputOptions: {
    codeSplitting: {
      groups: Object.entries(chunks).map(([name, test]) => ({ name, test })),
      includeDependenciesRecursively: false,
    },
  },
});
