import { join } from "node:path";
import sharp from "sharp";
import { build, preview } from "vite";
import { afterAll, beforeAll, expect, test } from "vitest";
import { launchChromium } from "#testing/chromium";
import { repository, temporaryFolder } from "#testing/processes";
import suite from "../../../vitest.config.ts";
import { describeWebGpu } from "./ir-harness.ts";

const config = {
  root: join(repository, "examples/demo"),
  resolve: suite.resolve,
  logLevel: "silent",
  build: { outDir: temporaryFolder() },
};

describeWebGpu("the demo page, minified, in Chromium", () => {
  let server: Awaited<ReturnType<typeof preview>>;
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  beforeAll(async () => {
    await build(config);
    [server, browser] = await Promise.all([
      preview({ ...config, preview: { host: "127.0.0.1", port: 0 } }),
      launchChromium({ webGpuCanvas: true }),
    ]);
  });
  afterAll(() => Promise.all([browser?.close(), server?.close()]));

  test.each([
    ["webgpu", "?accelerator=webgpu", "", /^WebGPU.* and 0 kB downloaded/],
    ["cpu, where WebGPU is absent", "", "delete Navigator.prototype.gpu", /^WebAssembly.* and 1475 kB downloaded/],
  ])("draws the simulation on %s", async (_, query, script, status) => {
    const page = await browser.newPage();
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    await page.addInitScript(script || ";");
    await page.goto(server.resolvedUrls.local[0] + query);
    await page.waitForFunction(() => {
      const { value, className } = document.querySelector("output");
      return className === "failed" || Number(/step (\d+)/.exec(value)?.[1]) >= 48;
    });

    expect(await page.textContent("output")).toMatch(status);
    const { channels } = await sharp(await page.locator("canvas").screenshot()).stats();
    // Dark blue, with specks that are lit green.
    expect(channels[2].mean).toBeGreaterThan(45);
    expect(channels[1].stdev).toBeGreaterThan(15);
    expect(errors).toEqual([]);
    await page.close();
  });
});
