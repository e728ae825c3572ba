// How long the inspector takes to open a real trace of 50,000 launches in Chromium, and to answer afterwards.

import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { Accelerator, arrayView, f32 } from "ampflow";
import { record, type Trace } from "ampflow/devtools";
import type { Browser, Page } from "playwright-core";
import { launchChromium } from "../../testing/chromium.ts";
import { figure, printTable } from "../table.ts";
import { median } from "../timing.ts";

const LAUNCHES = 50_000;
const ROUNDS = 3;
const CLI = fileURLToPath(new URL("../../dist/cli.js", import.meta.url));

/** Launches that cannot fuse, so that each is a node of the graph. */
async function recordSteps(labelOf: (step: number) => string): Promise<Trace> {
  const queue = (await Accelerator.get("cpu")).createView();
  const recorder = record(queue);
  let [from, to] = [arrayView(f32, [64]), arrayView(f32, [64])];
  for (let step = 0; step < LAUNCHES; step++) {
    queue.parallelForEach(
      to.extent,
      { from, to },
      ([i], { from, to }) => {
        to[i] = from[i + 1] + 1;
      },
      { label: labelOf(step) },
    );
    [from, to] = [to, from];
  }
  await from.read();
  const trace = await recorder.stop();
  if (trace.truncated) throw new Error("The trace is truncated, so it would flatter the inspector.");
  return trace;
}

/** Milliseconds until the page shows `expected` and has drawn a frame. */
async function timeUntil(page: Page, expected: string, action: () => Promise<unknown>): Promise<number> {
  const start = performance.now();
  await action();
  await page.locator(expected).first().waitFor();
  await page.evaluate(() => new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve))));
  return performance.now() - start;
}

async function timeVisit(browser: Browser, url: string): Promise<number[]> {
  const page = await browser.newPage({ viewport: { width: 1400, height: 900 } });
  const session = await page.context().newCDPSession(page);
  await session.send("Performance.enable", { timeDomain: "threadTicks" });
  const opening = await timeUntil(page, "[data-command]", () => page.goto(url));
  // Unlike the time that passes, the main thread's own time depends little on what else the machine runs.
  const { metrics } = await session.send("Performance.getMetrics");
  const times = [
    opening,
    1000 * metrics.find(({ name }) => name === "TaskDuration")!.value,
    await timeUntil(page, ".code", () =>
      page.locator('[data-command][data-role="launch"]').first().dispatchEvent("click"),
    ),
    await timeUntil(page, '[data-command][data-role="inserted"][aria-pressed="true"]', () =>
      page.press(".viewport", "End"),
    ),
    await timeUntil(page, ".search output", () => page.fill(".search input", "step")),
  ];
  await page.close();
  return times;
}

const programs: Record<string, (step: number) => string> = {
  "One loop": (step) => `step ${step % 4}`,
  "No repetition": (step) => `step ${step}`,
};

const folder = mkdtempSync(join(tmpdir(), "ampflow-"));
const browser = await launchChromium();
try {
  const rows: string[][] = [];
  for (const [name, labelOf] of Object.entries(programs)) {
    const json = JSON.stringify(await recordSteps(labelOf));
    writeFileSync(join(folder, "trace.json"), json);
    const start = performance.now();
    execFileSync(process.execPath, [CLI, "inspect", "trace.json", "--out", "report.html"], {
      cwd: folder,
      stdio: "pipe",
    });
    const writing = performance.now() - start;

    const visits: number[][] = [];
    while (visits.length < ROUNDS)
      visits.push(await timeVisit(browser, pathToFileURL(join(folder, "report.html")).href));
    const medians = visits[0].map((_, column) => median(visits.map((times) => times[column])));
    rows.push([name, ...[json.length / 2 ** 20, writing, ...medians].map(figure)]);
  }
  printTable(
    `The inspector on ${figure(LAUNCHES)} launches, in ms`,
    ["Program", "Trace (MiB)", "Write the page", "Open it", "(CPU time)", "Select", "Jump to the end", "Search"],
    rows,
  );
} finally {
  await browser.close();
  rmSync(folder, { recursive: true });
}
