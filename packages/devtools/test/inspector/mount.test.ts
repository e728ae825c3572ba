import { pathToFileURL } from "node:url";
import { buildSync } from "esbuild";
import { expect, test } from "vitest";
import { createProject, PRELUDE } from "../project.ts";
import { node, selectedTitle, startBrowser, titles } from "./browser.ts";

const project = createProject();
const { visit } = await startBrowser(project);

project.write(
  "app.js",
  `import { mountInspector, record } from "ampflow/devtools";
  ${PRELUDE}
  const recorder = record(queue);
  await step("first");
  const inspector = mountInspector(document.querySelector("main"), recorder.snapshot(), { theme: "dark" });
  Object.assign(globalThis, { mountInspector, inspector, recorder, step });`,
);
const bundle = buildSync({
  entryPoints: [project.path("app.js")],
  bundle: true,
  minify: true,
  format: "esm",
  write: false,
  external: ["webgpu"],
});
project.write(
  "app.html",
  `<!doctype html><meta charset="utf-8">
  <meta http-equiv="Content-Security-Policy" content="default-src 'none'; script-src 'nonce-app'; style-src 'nonce-app'">
  <style nonce="app">main { height: 700px; letter-spacing: 9px } button { display: none }</style>
  <h1>Mine</h1><main><p>kept</p></main>
  <script type="module" nonce="app">${bundle.outputFiles[0].text.replaceAll("<!--", "\\x3C!--")}</script>`,
);

const openApp = () => visit(pathToFileURL(project.path("app.html")).href);

test("a bundled page records itself, and mounts, updates and unmounts the inspector", async () => {
  const page = await openApp();
  await node(page, "first").click();
  const styleOf = (locator, property) => locator.evaluate((element, name) => getComputedStyle(element)[name], property);
  expect(await styleOf(node(page, "first"), "letterSpacing")).toBe("normal");
  expect(await styleOf(page.getByText("Mine"), "fontSize")).toBe("32px");
  expect(await styleOf(page.locator(".inspector"), "colorScheme")).toBe("dark");

  await page.evaluate(async () => {
    await step("second");
    inspector.update(await recorder.stop());
  });
  expect(await titles(page, "launch")).toEqual(["first", "second"]);
  expect(await selectedTitle(page)).toBe("first");

  await page.evaluate(() => inspector.unmount());
  expect(await page.locator("main").innerHTML()).toBe("<p>kept</p>");
});

test("a wrong element or trace is refused, and nothing is mounted", async () => {
  const page = await openApp();
  await expect(page.evaluate(() => mountInspector(null, recorder.snapshot()))).rejects.toThrow(
    /needs an element.*null/,
  );
  await expect(page.evaluate(() => mountInspector(document.body, {}))).rejects.toThrow(/not an ampflow trace/);
  expect(await page.locator(".inspector").count()).toBe(1);
});
