// Kernels must survive whatever a build does to their text.

import { execFile } from "node:child_process";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { promisify } from "node:util";
import { arrayView, f32 } from "ampflow";
import { transform } from "esbuild";
import { createInstrumenter } from "istanbul-lib-instrument";
import { minify } from "terser";
import { describe, expect, it } from "vitest";
import { corpus } from "./corpus/index.ts";
import { differences, fromText, inJavaScript, listing, onAccelerator } from "./run.ts";

const esbuild = (options) => async (code) => (await transform(code, { format: "iife", ...options })).code;
const terser = (options) => async (code) => (await minify(code, options)).code;

const instrumented = new Map();
function istanbul(code) {
  if (!instrumented.has(code)) {
    instrumented.set(code, createInstrumenter({ esModules: false }).instrumentSync(code, "kernels.js"));
  }
  return instrumented.get(code);
}

const tools = {
  "esbuild --minify": esbuild({ minify: true }),
  "esbuild --minify --keep-names": esbuild({ minify: true, keepNames: true }),
  terser: terser({}),
  "terser at its most aggressive": terser({ toplevel: true, ecma: 2020, compress: { passes: 3, hoist_vars: true } }),
  Istanbul: istanbul,
  "Istanbul, then terser": (code) => terser({ toplevel: true })(istanbul(code)),
};

async function build(tool, kernels) {
  const entries = Object.entries(kernels).map(([name, kernel]) => `${JSON.stringify(name)}: ${kernel}`);
  const built = {};
  new Function("output", await tool(`Object.assign(output, { ${entries.join(",\n")} });`))(built);
  return built;
}

async function disagreements(kernels) {
  expect(Object.keys(kernels)).toEqual(Object.keys(corpus));
  const found = [];
  for (const [name, kernel] of Object.entries(kernels)) {
    const problems = await onAccelerator("reference", kernel).then(
      (result) => differences(result, inJavaScript(corpus[name])),
      (error) => [error.message],
    );
    if (problems.length > 0) found.push({ name, text: String(kernel), problems });
  }
  return found;
}

describe.each(Object.entries(tools))("after %s", (_, tool) => {
  it("every kernel gives the same result", { timeout: 120_000 }, async () => {
    expect(await disagreements(await build(tool, corpus))).toEqual([]);
  });

  it("counted loops are still counted", async () => {
    const { kernel } = await build(tool, {
      kernel: ([i], { a, n }) => {
        let sum = 0;
        for (let j = 0; j < n; j += 1) {
          if (a[j] < 0) break;
          for (let k = n; k >= 0; k -= 2) sum += a[j + k];
        }
        a[i] = sum;
      },
    });
    expect(listing([4], { a: arrayView(f32, [4]), n: 4 }, kernel).match(/^ *for /gm)).toHaveLength(2);
  });
});

it("every kernel gives the same result under tsx and V8 coverage", { timeout: 120_000 }, async () => {
  const coverage = await mkdtemp(join(tmpdir(), "ampflow-coverage-"));
  try {
    const script = fileURLToPath(new URL("./corpus/print.ts", import.meta.url));
    const env = { ...process.env, NODE_V8_COVERAGE: coverage };
    const { stdout } = await promisify(execFile)(process.execPath, ["--import", "tsx", script], { env });
    expect(stdout).toContain("__name(");
    const kernels = Object.entries(JSON.parse(stdout)).map(([name, text]) => [name, fromText(text)]);
    expect(await disagreements(Object.fromEntries(kernels))).toEqual([]);
  } finally {
    await rm(coverage, { recursive: true });
  }
});
