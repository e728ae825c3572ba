import { writeFileSync } from "node:fs";
import { join } from "node:path";
import sharp from "sharp";
import { describe, expect, test } from "vitest";
import { fastAccelerators } from "#testing/accelerators";
import { outputOf, repository, run, temporaryFolder, withTsx } from "#testing/processes";

const example = (...args) => withTsx(join(repository, "examples/warp-photo.ts"), ...args);

/** Red on the left half and blue on the right, under stripes of green that are one pixel wide. */
function stripes(width, height) {
  const colourAt = (x) => [x < width / 2 ? 255 : 0, x % 2 ? 255 : 0, x < width / 2 ? 0 : 255];
  const pixels = Uint8Array.from({ length: width * height * 3 }, (_, i) => colourAt(Math.floor(i / 3) % width)[i % 3]);
  return sharp(pixels, { raw: { width, height, channels: 3 } });
}

async function pictureIn(path) {
  const { data, info } = await sharp(path).raw().toBuffer({ resolveWithObject: true });
  const pixel = (y, x) => [...data.subarray(4 * (y * info.width + x)).subarray(0, 4)];
  return { size: [info.width, info.height], pixel };
}

const near = (...channels) => channels.map((value) => expect.closeTo(value, -0.7));

describe.each(fastAccelerators)("the photo warp on %s", (name) => {
  const folder = temporaryFolder();

  test("averages detail that is too fine to show, and mirrors the floor", async () => {
    await stripes(960, 96).toFile(join(folder, "stripes.png"));
    const options = { cwd: folder, env: { AMPFLOW_ACCELERATOR: name } };
    const report = await outputOf(process.execPath, example("stripes.png"), options);
    expect(report).toContain(`960 x 96, 10 mip levels\nAccelerator  ${name}`);

    // A pixel's centre is on the centre of one stripe, so without mipmaps its green would be 0 or 255.
    const resized = await pictureIn(join(folder, "out/resized.png"));
    expect(resized.size).toEqual([320, 32]);
    for (const x of [10, 11]) expect(resized.pixel(16, x)).toEqual(near(255, 128, 0, 255));
    for (const x of [300, 301]) expect(resized.pixel(16, x)).toEqual(near(0, 128, 255, 255));

    // This row of the floor runs from -2 to 3 across the photograph. These columns are at -0.75, -0.25 ... 1.75.
    const warped = await pictureIn(join(folder, "out/warped.png"));
    expect(warped.size).toEqual([1280, 720]);
    const [red, blue] = [near(255, 128, 0, 255), near(0, 128, 255, 255)];
    const row = [320, 448, 576, 704, 832, 960].map((x) => warped.pixel(172, x));
    expect(row).toEqual([blue, red, red, blue, blue, red]);
  });
});

describe("the photo warp", () => {
  const folder = temporaryFolder();

  test.each([
    ["notes.png", /Could not read notes.png as an image: .*unsupported/],
    ["out/warped.png", /would overwrite out.warped.png/],
  ])("explains what is wrong with %s", async (input, message) => {
    writeFileSync(join(folder, "notes.png"), "Not a picture.");
    const outcome = await run(process.execPath, example(input), { cwd: folder, env: { AMPFLOW_ACCELERATOR: "cpu" } });
    expect(outcome).toMatchObject({ code: 1, stderr: expect.stringMatching(message) });
  });
});
