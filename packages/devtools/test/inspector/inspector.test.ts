import { readFileSync } from "node:fs";
import { Accelerator, arrayView, f32 } from "ampflow";
import { record } from "ampflow/devtools";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { double, HOSTILE, hostile, pingPong, pipeline, ramp, traceOf } from "../programs.ts";
import { createProject, PRELUDE } from "../project.ts";
import { details, listing, node, selectedTitle, startBrowser, titles } from "./browser.ts";

const project = createProject();
const { open, visit } = await startBrowser(project);
const trace = await traceOf(pipeline);

test("the graph is shown as it ran and as it was recorded", async () => {
  const page = await open(trace);
  expect(await page.locator(".fused .title").allTextContents()).toEqual(["scale", "raise"]);
  expect(await titles(page, "inserted")).toEqual(["upload input", "download result"]);
  expect(await titles(page, "pruned")).toEqual(["wasted"]);
  expect(await page.locator('[data-total="dispatches"] dd').textContent()).toBe("2");

  await page.getByRole("button", { name: "As recorded" }).click();
  expect(await titles(page)).toEqual(["scale", "raise", "mirror", "wasted", "marker"]);
  expect(await page.locator(".edge text").allTextContents()).toEqual(["scaled", "raised"]);
});

test("a command's details give the reasons, the data and the code", async () => {
  const page = await open(trace);
  const detailsOf = async (title) => {
    await node(page, title).click();
    return details(page).innerText();
  };
  expect(await detailsOf("upload input")).toMatch(/kernel-reads\s+Why this data moved\s+A kernel reads/);
  expect(await detailsOf("wasted")).toMatch(/Pruned\s+Nothing read .*unused/);
  expect(await detailsOf("scale")).toMatch(/Fused with raise\s+Passed in registers and never stored: scaled/);
  expect(await detailsOf("mirror")).toMatch(
    /programs\.ts:\d+.*cross-thread\s+Not fused with raise.*reads\s+raised\s+4 KiB\s+writes\s+result\s+4 KiB/s,
  );
  expect(await listing(page, "Source")).toContain("result[i] = raised[raised.length - 1 - i];");
  expect(await listing(page, "IR")).toMatch(/^kernel mirror/);
  expect(await listing(page, "Generated")).toBe(trace.programs[1].listing);

  await details(page).getByRole("button", { name: "raise" }).click();
  expect(await selectedTitle(page)).toBe("raise");
});

// A device with the default limits has no optional feature, so no timestamps.
const hasTimestamps = accelerators.includes("webgpu") && process.env.AMPFLOW_WEBGPU_LIMITS !== "default";

test.runIf(hasTimestamps)("on webgpu it shows WGSL and the device's timestamps", async () => {
  const page = await open(await traceOf(pipeline, { accelerator: "webgpu" }));
  const dispatch = page.locator('[data-lane="dispatch"] .activity').first();
  expect(await dispatch.getAttribute("title")).toMatch(/^scale \+ raise \([\d.]+ [µm]?s\)$/);
  await dispatch.dispatchEvent("click");
  expect(await selectedTitle(page)).toBe("scale");
  expect(await listing(page, "WGSL")).toContain("@compute");
});

test("the data tab says what is valid where, at the selected step", async () => {
  const page = await open(trace);
  await page.getByRole("tab", { name: "Data" }).click();
  const validBytes = async (title, source) => {
    await node(page, title).click();
    const bars = await page.locator(".residency tbody tr", { hasText: source }).getByRole("img").all();
    return Promise.all(bars.map((bar) => bar.getAttribute("aria-label")));
  };
  expect(await validBytes("upload input", "input")).toEqual(["bytes 0–4,095", "bytes 0–4,095"]);
  expect(await validBytes("mirror", "result")).toEqual(["no bytes", "bytes 0–4,095"]);
  expect(await validBytes("download result", "result")).toEqual(["bytes 0–2,047", "bytes 0–4,095"]);
});

test("the timeline has every kind of work and the memory, and zooms", async () => {
  const page = await open(await traceOf((queue) => pingPong(queue, 1).then(() => queue.wait())));
  const lanes = await page.locator("[data-lane]").evaluateAll((all) => all.map((lane) => lane.dataset.lane));
  expect(lanes).toEqual(["compile", "transfer", "dispatch", "batch", "marker", "memory"]);
  expect(await page.locator('[data-lane="memory"]').textContent()).toMatch(/peak \d/);
  const ticks = () => page.locator(".tick").allTextContents();
  const whole = await ticks();
  await page.locator(".timeline").press("+");
  expect(await ticks()).not.toEqual(whole);
  await page.locator(".timeline").press("0");
  expect(await ticks()).toEqual(whole);
});

test("advice and the overview lead to their commands", async () => {
  const data = ramp(1024);
  const page = await open(
    await traceOf(async (queue) => {
      for (const label of ["first", "second"]) await double(queue, arrayView(data), arrayView(f32, [1024]), label);
    }),
  );
  await page.getByRole("button", { name: "upload: kernel-reads 8 KiB" }).click();
  expect(await selectedTitle(page)).toBe("upload from");
  await page.getByRole("button", { name: "4 KiB from is wrapped and uploaded again" }).click();
  expect(await selectedTitle(page)).toBe("upload from#2");
});

test("the keyboard walks the graph and searches it", async () => {
  const page = await open(trace);
  await page.locator(".viewport").focus();
  const after = async (...keys) => {
    for (const key of keys) await page.keyboard.press(key);
    return selectedTitle(page);
  };
  expect(await after("ArrowDown", "ArrowDown")).toBe("scale");
  expect(await after("End", "ArrowLeft")).toBe("mirror");
  expect(await after("ArrowRight")).toBe("download result");
  expect(await after("Escape")).toBe("Overview");
  expect(await after("/", ..."cross", "Enter")).toBe("mirror");
  expect(await page.locator(".search output").textContent()).toBe("1 of 1 match");
  expect(await page.locator('[data-dimmed="false"] .title').allTextContents()).toEqual(["mirror"]);
});

test("the graph pans and zooms, and a drag selects nothing", async () => {
  const page = await open(trace);
  const place = () => node(page, "mirror").boundingBox();
  const { x, y, width } = await place();
  await page.mouse.move(x + 20, y + 20);
  await page.mouse.down();
  await page.mouse.move(x + 80, y + 50, { steps: 3 });
  await page.mouse.up();
  expect((await place()).x).toBeCloseTo(x + 60, 0);
  expect(await selectedTitle(page)).toBe("Overview");
  await page.getByRole("button", { name: "Zoom in" }).click();
  expect((await place()).width).toBeCloseTo(width * 1.25, 0);
  await page.keyboard.press("Shift+Tab");
  await page.keyboard.press("0");
  expect((await place()).x).toBeCloseTo(x, 0);
});

test("it follows the system's theme until told otherwise", async () => {
  const page = await open(trace, { colorScheme: "dark" });
  const background = () => page.locator(".inspector").evaluate((root) => getComputedStyle(root).backgroundColor);
  expect(await background()).toBe("rgb(20, 24, 35)");
  await page.getByRole("button", { name: "Switch theme" }).click();
  expect(await background()).toBe("rgb(255, 255, 255)");
});

test("each accelerator view has its own graph", async () => {
  const recorder = record();
  const [input, middle, output] = [arrayView(ramp(8)), arrayView(f32, [8]), arrayView(f32, [8])];
  double((await Accelerator.get("cpu")).defaultView, input, middle, "here");
  await double((await Accelerator.get("reference")).defaultView, middle, output, "there");
  const page = await open(await recorder.stop());
  expect(await titles(page)).toEqual(["upload from", "here", "download to", "upload to", "there"]);
  await page.getByLabel("Accelerator view").selectOption({ label: "reference" });
  expect(await titles(page)).toEqual(["upload to", "there"]);
});

describe("a long trace", () => {
  test("has its loop folded, and any iteration within reach", async () => {
    const page = await open(await traceOf((queue) => pingPong(queue, 1000)));
    expect(await titles(page)).toEqual(["upload from", "shift", "download from"]);
    expect(await page.locator(".loop").innerText()).toMatch(/1,000 ×\s+iteration 1\s/);
    await page.getByRole("button", { name: "Previous iteration" }).click();
    expect(await page.locator(".loop").innerText()).toContain("iteration 1,000");
    expect(await details(page).innerText()).toContain("Step 1,001");
  });

  test("that does not repeat has pages, which a search turns", async () => {
    const page = await open(await traceOf((queue) => pingPong(queue, 1000, (step) => `step-${step}`)));
    expect(await titles(page)).toHaveLength(120);
    await page.getByLabel("Search commands").fill("step-777");
    await page.keyboard.press("Enter");
    expect(await page.locator(".pager").innerText()).toContain("page 7 of 9");
    const [box, viewport] = [await node(page, "step-777").boundingBox(), await page.locator(".viewport").boundingBox()];
    expect(box.y).toBeGreaterThan(viewport.y);
    expect(box.y + box.height).toBeLessThan(viewport.y + viewport.height);
  });

  test("that was truncated says so", async () => {
    const cut = await traceOf((queue) => pingPong(queue, 100), { maxBytes: 8192 });
    const page = await open(cut);
    expect(await page.locator(".notice").innerText()).toMatch(`including ${cut.truncated.droppedCommands} commands`);
  });
});

test("markup in a title, a label or a kernel stays text, and the file needs nothing else", async () => {
  const page = await open(await traceOf(hostile, { title: HOSTILE }));
  await page.locator('[data-command][data-role="launch"]').click();
  expect(await page.locator("h1").textContent()).toBe(HOSTILE);
  expect(await selectedTitle(page)).toBe(HOSTILE);
  expect(await listing(page, "Source")).toContain(`// ${HOSTILE}`);
  expect(await page.locator("img").count()).toBe(0);
  expect(await page.evaluate(() => [globalThis.ran, performance.getEntriesByType("resource")])).toEqual([
    undefined,
    [],
  ]);
  expect(readFileSync(new URL(page.url()), "utf8")).not.toContain("<img");
});

test("a running program is followed live, and the selection stays", async () => {
  project.write("live.js", `${PRELUDE} await step("first"); process.stdin.on("end", () => step("second")).resume();`);
  const { child, url } = project.start(["inspect", "live.js"]);
  const page = await visit(await url());
  await node(page, "first").click();
  expect(await page.locator(".status").textContent()).toBe("running");
  child.stdin.end();
  await page.locator(".status", { hasText: "finished" }).waitFor();
  expect(await titles(page, "launch")).toEqual(["first", "second"]);
  expect(await selectedTitle(page)).toBe("first");
});

test("a trace saved as version 1 opens whole, failure included", async () => {
  const saved = JSON.parse(readFileSync(new URL("../fixtures/version-1.json", import.meta.url)));
  const page = await open(saved);
  expect(await titles(page)).toHaveLength(saved.commands.length);
  await page.getByLabel("Search commands").fill("overrun");
  await page.keyboard.press("Enter");
  expect(await details(page).innerText()).toMatch(/version-1\.program\.js:\d+.*KERNEL_FAULT\s+Failed/s);
});

test("an empty trace says that it is empty", async () => {
  const page = await open(await record().stop());
  await page.locator(".viewport").press("ArrowDown");
  expect(await page.locator(".inspector").innerText()).toContain("No commands have been recorded.");
  expect(await page.locator(".inspector").innerHTML()).not.toMatch(/NaN|Infinity/);
});
