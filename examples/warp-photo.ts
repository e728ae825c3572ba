// Shrinks a photograph, and lays it out as a swirled, mirrored floor that runs to the horizon.
// Usage: npm run example -- examples/warp-photo.ts [photo.jpg]

import { mkdir } from "node:fs/promises";
import { resolve } from "node:path";
import { Accelerator, sampler, unorm, vec4 } from "ampflow";
import sharp from "sharp";
import { readPicture, renderPicture } from "./edge-detection/picture.ts";

const THUMBNAIL_SIDE = 320;
const OUTPUTS = { resized: "out/resized.png", warped: "out/warped.png" };

const fromUser = (path: string) => resolve(process.env.INIT_CWD ?? ".", path);

/** Takes a point of the output, from 0 to 1 each way, to a point of the photograph. */
type Warp = (v: number, u: number) => [v: number, u: number];

const unchanged: Warp = (v, u) => [v, u];

const swirledFloor: Warp = (v, u) => {
  const depth = 1 / (v + 0.04);
  const [y, x] = [1.5 - depth, (u - 0.5) * depth * 1.4];
  const turn = 1.5 * Math.exp(-8 * (x * x + y * y));
  return [0.5 + x * Math.sin(turn) + y * Math.cos(turn), 0.5 + x * Math.cos(turn) - y * Math.sin(turn)];
};

async function main(input?: string): Promise<void> {
  if (input && Object.values(OUTPUTS).some((output) => fromUser(output) === fromUser(input))) {
    throw new Error(`The results would overwrite ${input}. Copy it elsewhere first.`);
  }
  const accelerator = await Accelerator.get();
  const queue = accelerator.defaultView;
  const { width, height, rgba } = input
    ? await readPicture(fromUser(input)).catch((error) => {
        throw new Error(`Could not read ${input} as an image: ${error.message}`);
      })
    : await renderPicture(queue, 1280, 800);

  const photo = queue.texture(vec4(unorm), [height, width], { data: rgba, bitsPerScalar: 8, mipLevels: "all" });
  photo.generateMipmaps();
  console.log(`Input        ${input ?? "a rendered scene"}, ${width} x ${height}, ${photo.mipLevels} mip levels`);
  console.log(`Accelerator  ${accelerator.name}: ${accelerator.description}`);

  async function draw(path: string, warp: Warp, height: number, width: number): Promise<void> {
    const result = queue.texture(vec4(unorm), [height, width], { bitsPerScalar: 8 });
    const captures = {
      photo: photo.asReadonly(),
      canvas: result.asWriteonly(),
      mirror: sampler({ address: "mirror" }),
      warp,
    };

    queue.parallelForEach(result.extent, captures, ([y, x], { photo, canvas, mirror, warp }) => {
      const source = (row: number, column: number) =>
        warp((row + 0.5) / canvas.extent[0], (column + 0.5) / canvas.extent[1]);
      const [v, u] = source(y, x);
      const texelsTo = ([v1, u1]: [number, number]) =>
        Math.hypot((v1 - v) * photo.extent[0], (u1 - u) * photo.extent[1]);
      // Where one pixel covers 2^n texels, level n has already averaged them.
      const level = Math.log2(Math.max(texelsTo(source(y + 1, x)), texelsTo(source(y, x + 1))));
      canvas.set([y, x], photo.sample(mirror, [v, u], level));
    });

    const pixels = await result.read();
    result.dispose();
    await sharp(pixels, { raw: { width, height, channels: 4 } })
      .png()
      .toFile(fromUser(path));
    console.log(`Wrote        ${path}, ${width} x ${height}`);
  }

  const shrink = (length: number) => Math.max(1, Math.round((length * THUMBNAIL_SIDE) / Math.max(width, height)));
  await mkdir(fromUser("out"), { recursive: true });
  await draw(OUTPUTS.resized, unchanged, shrink(height), shrink(width));
  await draw(OUTPUTS.warped, swirledFloor, 720, 1280);
}

await main(process.argv[2]).catch((error) => {
  console.error(error.message);
  process.exitCode = 1;
});
