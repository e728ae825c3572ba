import { availableParallelism } from "node:os";
import { fileURLToPath } from "node:url";
import { defaultExclude, defineConfig } from "vitest/config";
import { softwareGpuEnvironment } from "./testing/software-gpu.ts";

// The dynamic loader reads its path when a process starts, so the test processes must inherit it.
Object.assign(process.env, softwareGpuEnvironment());

const root = fileURLToPath(new URL(".", import.meta.url));

// These leave no state behind, so their files share processes: the library loads and warms up once.
const statelessTests = [
  "packages/core/test/{analysis,compiler,elements,fuzz,graphics,ir,language,math,model,passes,reference,shapes}/**/*.test.ts",
  "packages/gpu/test/{batch,wgsl}/**/*.test.ts",
  "packages/ops/test/algorithms/*.test.ts",
];
const installTests = ["test/package/*.test.ts"];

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
      { extends: true, test: { name: "shared", include: statelessTests, isolate: false } },
      {
        extends: true,
        test: {
          name: "isolated",
          include: ["packages/*/test/**/*.test.ts", "test/**/*.test.ts"],
          exclude: [...defaultExclude, ...statelessTests, ...installTests],
        },
      },
      { extends: true, test: { name: "install", include: installTests } },
    ],
    // The default leaves one core idle, which is half of a small machine.
    maxWorkers: Math.min(availableParallelism(), 6),
    // Dawn aborts in worker threads.
    pool: "forks",
    execArgv: ["--expose-gc"],
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
