// One Chromium for a test file, and pages that fail their test if they log an error.

import { pathToFileURL } from "node:url";
import { afterAll, expect, onTestFinished } from "vitest";
import { launchChromium } from "#testing/chromium";

export async function startBrowser(project) {
  const browser = await launchChromium();
  afterAll(() => browser.close());

  async function visit(url, options = {}) {
    const page = await browser.newPage({ viewport: { width: 1400, height: 900 }, ...options });
    const errors = [];
    page.on("pageerror", (error) => errors.push(error.message));
    page.on("console", (message) => message.type() === "error" && errors.push(message.text()));
    onTestFinished(async () => {
      await page.close();
      expect(errors).toEqual([]);
    });
    await page.goto(url);
    await page.locator(".inspector").waitFor();
    return page;
  }

  let reports = 0;
  const urls = new Map();

  /** Runs `ampflow inspect --out`, and returns the address of the file. */
  async function write(args) {
    const name = `report-${reports++}.html`;
    const { code, stderr } = await project.run("inspect", "--out", name, ...args);
    expect(code, stderr).toBe(0);
    return pathToFileURL(project.path(name)).href;
  }

  async function open(trace, options) {
    project.write("trace.json", JSON.stringify(trace));
    if (!urls.has(trace)) urls.set(trace, await write(["trace.json"]));
    return visit(urls.get(trace), options);
  }

  const report = async (args) => visit(await write(args));
  return { visit, report, open };
}

export const node = (page, title) => page.locator("[data-command]").and(page.getByTitle(title, { exact: true }));
export const titles = (page, role = "") =>
  page.locator(`[data-command]${role && `[data-role="${role}"]`} .title`).allTextContents();
export const details = (page) => page.getByRole("region", { name: "Details" });
export const selectedTitle = (page) => details(page).locator("h2").textContent();

export async function listing(page, tab) {
  await page.getByRole("tab", { name: tab, exact: true }).click();
  return page.locator(".code").textContent();
}
