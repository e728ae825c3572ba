import { fileURLToPath } from "node:url";
import { defaultExclude, defineConfig } from "vitest/config";
import { softwareGpuEnvironment } from "./testing/software-gpu.ts";

// The dynamic loader reads its path when a process starts, so the test processes must inherit it.
Object.assign(process.env, softwareGpuEnvironment());

const root = fileURLToPath(new URL(".", import.meta.url));

// These leave no state behind, so they share a process: the library loads and warms up once.
const languageTests = "packages/core/test/{compiler,language,math}/**/*.test.ts";
const algorithmTests = "packages/ops/test/algorithms/*.test.ts";
const shaderTests = ["packages/gpu/test/{batch,wgsl}/**/*.test.ts", "packages/core/test/graphics/**/*.test.ts"];
const packageTests = "test/package/*.test.ts";

export default defineConfig({
  resolve: {
    alias: [
      { find: /^ampflow$/, replacement: `${root}src/index.ts` },
      { find: /^ampflow\/(\w+)$/, replacement: `${root}src/$1.ts` },
      { find: /^@ampflow\/core\/internal$/, replacement: `${root}packages/core/src/internal.ts` },
      { find: /^@ampflow\/(\w+)$/, replacement: `${root}packages/$1/src/index.ts` },
      { find: /^#testing\/(.+)$/, replacement: `${root}testing/$1.ts` },
    ],
  },
  test: {
    projects: [
      { extends: true, test: { name: "language", include: [languageTests], isolate: false } },
      { extends: true, test: { name: "shaders", include: shaderTests, isolate: false } },
      { extends: true, test: { name: "algorithms", include: [algorithmTests], isolate: false } },
      {
        extends: true,
        test: {
          name: "rest",
          include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
          exclude: [...defaultExclude, ...shaderTests, languageTests, algorithmTests],
        },
      },
    ],
    // Dawn aborts in worker threads.
    pool: "forks",
    execArgv: ["--expose-gc"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
