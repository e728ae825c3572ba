import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { expect, test } from "vitest";
import { runEveryAlgorithm } from "./every-algorithm.ts";

test("the algorithms survive minifying", async () => {
  const { outputFiles } = await build({
    entryPoints: [fileURLToPath(new URL("every-algorithm.ts", import.meta.url))],
    tsconfig: fileURLToPath(new URL("../../../../tsconfig.json", import.meta.url)),
    external: ["@ampflow/cpu", "@ampflow/gpu"],
    bundle: true,
    minify: true,
    keepNames: true,
    format: "iife",
    globalName: "minified",
    write: false,
  });
  const minified = new Function(`${outputFiles[0].text}; return minified;`)();
  expect(await minified.runEveryAlgorithm()).toEqual(await runEveryAlgorithm());
});
