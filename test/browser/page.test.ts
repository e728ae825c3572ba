// A minified Vite production build of the built package, with no configuration, in Chromium.

import { readdirSync, readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build, createLogger, preview } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { launchChromium } from "#testing/chromium";
import { temporaryFolder } from "#testing/processes";

// The most steps that the Collatz sequence takes from any number up to 8,192.
const LONGEST = 261;
const ISOLATED = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };

const outDir = temporaryFolder();
const site = {
  configFile: false,
  root: fileURLToPath(new URL("page", import.meta.url)),
  build: { outDir, emptyOutDir: true },
};
const warnings = [];
let browser;

beforeAll(async () => {
  const customLogger = {
    ...createLogger("silent"),
    warn: (text) => warnings.push(text),
    warnOnce: (text) => warnings.push(text),
  };
  await build({ ...site, customLogger });
  browser = await launchChromium();
});
afterAll(() => browser?.close());

async function visit(query, headers = {}) {
  const server = await preview({ ...site, logLevel: "silent", preview: { host: "127.0.0.1", port: 0, headers } });
  const page = await browser.newPage();
  const errors = [];
  page.on("pageerror", (error) => errors.push(error));
  try {
    await page.goto(server.resolvedUrls.local[0] + query);
    const report = JSON.parse(await page.locator("output:not(:empty)").textContent({ timeout: 60_000 }));
    expect(errors).toEqual([]);
    return { ...report, workers: page.workers().length };
  } finally {
    await page.close();
    await server.close();
  }
}

test("the build has no warnings, and holds neither ops nor devtools", () => {
  expect(warnings).toEqual([]);
  const scripts = readdirSync(join(outDir, "assets")).map((name) => readFileSync(join(outDir, "assets", name), "utf8"));
  expect(scripts.join()).toContain("parallelForEach");
  expect(scripts.join()).not.toMatch(/argMin|ampflow-trace/);
});

test.each(accelerators)("it runs on %s", async (name) => {
  expect(await visit(`?accelerator=${name}`)).toMatchObject({ name, longest: LONGEST });
});

test.runIf(availableParallelism() > 1)("cpu uses workers in an isolated page", async () => {
  const report = await visit("?accelerator=cpu", ISOLATED);
  expect(report).toMatchObject({ longest: LONGEST, caveats: [] });
  expect(report.threads).toBeGreaterThan(1);
  expect(report.workers).toBeGreaterThan(0);
});

test("cpu runs on one thread without isolation, and says so", async () => {
  expect(await visit("?accelerator=cpu")).toMatchObject({
    longest: LONGEST,
    threads: 1,
    workers: 0,
    caveats: [expect.stringContaining("SharedArrayBuffer")],
  });
});

test.each(accelerators)("%s runs under a policy that forbids eval and blob workers", async (name) => {
  const policy = { "Content-Security-Policy": "script-src 'self' 'wasm-unsafe-eval'" };
  expect(await visit(`?accelerator=${name}`, { ...ISOLATED, ...policy })).toMatchObject({
    longest: LONGEST,
    workers: 0,
  });
});
