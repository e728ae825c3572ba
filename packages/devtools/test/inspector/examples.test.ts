import { join } from "node:path";
import sharp from "sharp";
import { expect, test, vi } from "vitest";
import { createProject, root } from "../project.ts";
import { details, listing, node, startBrowser, titles } from "./browser.ts";

vi.stubEnv("AMPFLOW_ACCELERATOR", "cpu");
const project = createProject();
const { report } = await startBrowser(project);
const inspect = (example, ...args) => report([join(root, "examples", example), ...args]);

test("edge detection", async () => {
  await sharp({ create: { width: 64, height: 48, channels: 3, background: "teal" } }).toFile(project.path("photo.png"));
  const page = await inspect("edge-detection/main.ts", project.path("photo.png"), project.path("edges.png"));
  await node(page, "blur").first().click();
  expect(await details(page).innerText()).toMatch(/find-edges\.ts:\d+.*cross-thread\s+Not fused with toGrey/s);
  await page.getByLabel("Search commands").fill("keepSteep");
  await page.keyboard.press("Enter");
  expect(await details(page).innerText()).toMatch(/Fused with gradient\s+Passed in registers and never stored: slope/);
  expect(await listing(page, "Source")).toContain("\n  edges[y][x] = slope[y][x] > threshold ? 255 : 0;\n");
});

test("tiled matrix product", async () => {
  const page = await inspect("tiled-matmul.ts");
  await page.locator('[data-command][data-role="launch"]', { hasText: "in tiles of" }).first().click();
  expect(await listing(page, "IR")).toContain("barrier");
});

test("n bodies", async () => {
  const page = await inspect("n-body.ts");
  expect(await page.locator(".loop").innerText()).toMatch(/20 ×.*move/s);
  expect(await page.locator('[data-total="uploaded"] dd').textContent()).toBe("0 B");
  await node(page, "move").click();
  expect(await details(page).innerText()).toMatch(/reads\s+bodies\s+14 KiB\s+writes\s+next\s+14 KiB/);
});

test("histogram", async () => {
  const page = await inspect("histogram.ts");
  expect(await titles(page)).toEqual(["upload values", "clear counts", "count", "download counts"]);
  await node(page, "download counts").click();
  expect(await details(page).innerText()).toMatch(/64 B · cpu → host.*host-reads/s);
});
