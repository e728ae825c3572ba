// One minified bundle, under the flags and policies that change how workers start.

import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { build } from "esbuild";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { launchChromium } from "#testing/chromium";
import { outputOf, repository, temporaryFolder } from "#testing/processes";

const { outputFiles } = await build({
  entryPoints: [fileURLToPath(new URL("fixtures/survey.ts", import.meta.url))],
  tsconfig: join(repository, "tsconfig.json"),
  external: ["webgpu"],
  format: "esm",
  bundle: true,
  minify: true,
  write: false,
});
const bundle = outputFiles[0].text;

const working = { totals: [200_000, 6_000_000], stopped: "ABORTED" };
const threaded = { ...working, threads: 2, caveats: [], supportsCpuSharedMemory: true };
const alone = (reason, supportsCpuSharedMemory) => ({
  ...working,
  threads: 1,
  caveats: [expect.stringContaining(reason)],
  supportsCpuSharedMemory,
});

describe("in Node", () => {
  const folder = temporaryFolder();
  const fileWith = (name, text) => {
    writeFileSync(join(folder, name), text);
    return pathToFileURL(join(folder, name)).href;
  };
  const script = `const { survey } = await import("${fileWith("survey.mjs", bundle)}"); console.log(JSON.stringify(await survey()));`;
  const survey = async (flags, env = {}) =>
    JSON.parse(await outputOf(process.execPath, [...flags, "--input-type=module", "--eval", script], { env }));

  test("workers inherit neither flags nor NODE_OPTIONS, and let the process end", async () => {
    const loader = fileWith(
      "loader.mjs",
      `if (!process.getBuiltinModule("worker_threads").isMainThread) process.exit(1);`,
    );
    const flags = ["--import", loader, "--disallow-code-generation-from-strings"];
    expect(await survey(flags, { NODE_OPTIONS: `--import=${loader}` })).toEqual(threaded);
  });

  test("without SharedArrayBuffer", async () => {
    const flags = ["--import", fileWith("unshared.mjs", "delete globalThis.SharedArrayBuffer;")];
    expect(await survey(flags)).toEqual(alone("SharedArrayBuffer", false));
  });

  test("without permission to start workers", async () => {
    const flag = ["--permission", "--experimental-permission"].find((name) =>
      process.allowedNodeEnvironmentFlags.has(name),
    );
    expect(await survey([flag, "--allow-fs-read=*"])).toEqual(alone("--allow-worker", true));
  });
});

describe("in a page", () => {
  const isolated = { "Cross-Origin-Opener-Policy": "same-origin", "Cross-Origin-Embedder-Policy": "require-corp" };
  let browser;
  beforeAll(async () => {
    browser = await launchChromium();
  });
  afterAll(() => browser?.close());

  async function survey(headers) {
    const server = createServer(({ url }, response) => {
      const isScript = url === "/survey.js";
      response.writeHead(200, { ...headers, "Content-Type": isScript ? "text/javascript" : "text/html" });
      response.end(isScript ? bundle : "");
    });
    await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
    const page = await browser.newPage();
    onTestFinished(() => page.close().then(() => void server.close()));
    await page.goto(`http://127.0.0.1:${server.address().port}`);
    return page.evaluate(`import("/survey.js").then(({ survey }) => survey())`);
  }

  test("that is isolated", async () => expect(await survey(isolated)).toEqual(threaded));

  test("that is not isolated", async () => expect(await survey({})).toEqual(alone("SharedArrayBuffer", false)));

  test("whose policy blocks workers", async () => {
    const headers = { ...isolated, "Content-Security-Policy": "worker-src 'none'" };
    expect(await survey(headers)).toEqual(alone("worker-src blob:", true));
  });

  test("whose policy blocks WebAssembly", () =>
    expect(survey({ "Content-Security-Policy": "script-src 'self'" })).rejects.toThrow("wasm-unsafe-eval"));
});
