// Makes docs/images/inspector.png from a real run of outlines.js.
// Usage, after a build: npx tsx scripts/screenshot/take.ts

import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import sharp from "sharp";
import { launchChromium } from "../../testing/chromium.ts";

const root = new URL("../../", import.meta.url);
const pathOf = (name: string): string => fileURLToPath(new URL(name, root));

mkdirSync(pathOf("out"), { recursive: true });
execFileSync(
  process.execPath,
  [pathOf("dist/cli.js"), "inspect", "outlines.js", "--out", pathOf("out/outlines.html")],
  {
    cwd: pathOf("scripts/screenshot"),
  },
);

const browser = await launchChromium();
try {
  const page = await browser.newPage({
    viewport: { width: 1280, height: 860 },
    deviceScaleFactor: 2,
    colorScheme: "dark",
  });
  await page.goto(new URL("out/outlines.html", root).href);

  // The inspector uses Inter where it is installed. Supplying it makes the picture the same on every machine.
  const font = readFileSync(pathOf("node_modules/@fontsource-variable/inter/files/inter-latin-wght-normal.woff2"));
  await page.evaluate(async (bytes) => {
    document.fonts.add(await new FontFace("Inter", new Uint8Array(bytes), { weight: "100 900" }).load());
  }, Array.from(font));

  await page.locator("[data-command]", { hasText: "gradient" }).click();
  await page.mouse.move(0, 0);
  await sharp(await page.screenshot())
    .png({ palette: true, dither: 0 })
    .toFile(pathOf("docs/images/inspector.png"));
} finally {
  await browser.close();
}
