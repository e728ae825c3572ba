import { writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { outputOf, repository, run, temporaryFolder, withTsx } from "#testing/processes";

const folder = temporaryFolder();
const example = (script, ...args) => withTsx(join(repository, "examples", script), ...args);
const on = (name) => ({ cwd: folder, env: { AMPFLOW_ACCELERATOR: name } });

/** 40 x 24, black on the left half and white on the right. */
function halves() {
  const pixels = Uint8Array.from({ length: 40 * 24 }, (_, i) => (i % 40 < 20 ? 0 : 255));
  return sharp(pixels, { raw: { width: 40, height: 24, channels: 1 } });
}

async function edgesOf(image, file, name = "cpu") {
  await image.toFile(join(folder, file));
  const report = await outputOf(
    process.execPath,
    example("edge-detection/main.ts", file, `edges/${file}.png`),
    on(name),
  );
  const { data, info } = await sharp(join(folder, `edges/${file}.png`))
    .greyscale()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { report, pixels: [...data], size: [info.width, info.height] };
}

const verticalEdge = Array.from({ length: 40 * 24 }, (_, i) => (i % 40 >= 18 && i % 40 <= 21 ? 255 : 0));

describe.concurrent.each(accelerators)("on %s", (name) => {
  test("edge detection finds the edge, fusing the last two of its four kernels", async () => {
    const { report, pixels } = await edgesOf(halves(), `${name}.png`, name);
    expect(pixels).toEqual(verticalEdge);
    expect(report).toContain("4 launches, 3 dispatches, 1 submission");
    expect(report).toContain("0 of 960 pixels differ");
  });

  test("the tiled matrix product matches a plain loop", async () => {
    expect(await outputOf(process.execPath, example("tiled-matmul.ts"), on(name))).toContain(": 0 elements differ");
  });

  test("the histogram counts every throw", async () => {
    expect(await outputOf(process.execPath, example("histogram.ts"), on(name))).toContain("\n100000 throws");
  });

  test("the n-body cloud speeds up and keeps its energy", async () => {
    const report = await outputOf(process.execPath, example("n-body.ts"), on(name));
    const [start, end] = [...report.matchAll(/kinetic energy (\S+), total (\S+)/g)].map((found) =>
      found.slice(1).map(Number),
    );
    expect(end[0]).toBeGreaterThan(start[0]);
    expect(end[1]).toBeCloseTo(start[1], 2);
  });
});

describe.concurrent("edge detection", () => {
  test.each([
    ["a JPEG", () => halves().jpeg({ quality: 100 }), "plain.jpg"],
    ["a CMYK JPEG", () => halves().toColourspace("cmyk").jpeg({ quality: 100 }), "cmyk.jpg"],
    ["a 16-bit PNG", () => halves().toColourspace("rgb16"), "deep.png"],
    ["a grey PNG with alpha", () => halves().toColourspace("b-w").ensureAlpha(), "alpha.png"],
    ["a palette PNG", () => halves().png({ palette: true }), "palette.png"],
  ])("reads %s", async (_, image, file) => {
    expect((await edgesOf(image(), file)).pixels).toEqual(verticalEdge);
  });

  test("turns a photograph upright", async () => {
    expect((await edgesOf(halves().withMetadata({ orientation: 6 }), "turned.jpg")).size).toEqual([24, 40]);
  });

  test("renders its own input", async () => {
    const report = await outputOf(process.execPath, example("edge-detection/main.ts"), on("cpu"));
    expect(report).toContain("16.4 MB up, 4.1 MB down");
    const { channels } = await sharp(join(folder, "out/edges.png")).stats();
    expect(channels[0].mean).toBeGreaterThan(2);
    expect(channels[0].mean).toBeLessThan(60);
  });

  test.each([
    [["missing.jpg"], /Could not read missing.jpg as an image: .*missing/],
    [["notes.png"], /Could not read notes.png as an image: .*unsupported/],
    [["notes.png", "./notes.png"], /would overwrite notes.png/],
  ])("explains what is wrong with %j", async (args, message) => {
    writeFileSync(join(folder, "notes.png"), "Not a picture.");
    const outcome = await run(process.execPath, example("edge-detection/main.ts", ...args), on("cpu"));
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });
});
