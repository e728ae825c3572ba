// Where the input comes from: an image file, or a scene that a kernel renders.

import { type AcceleratorView, arrayView, u8, vec4 } from "ampflow";
import sharp from "sharp";

export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly rgba: Uint8Array;
}

/** Reads any depth and colour space as upright 8-bit sRGB, with transparency shown over white. */
export async function readPicture(path: string): Promise<Picture> {
  const { data, info } = await sharp(path)
    .autoOrient()
    .flatten({ background: "white" })
    .toColourspace("srgb")
    .ensureAlpha()
    .raw()
    .toBuffer({ resolveWithObject: true });
  return { width: info.width, height: info.height, rgba: data };
}

/** Ray-traces three balls on a chequered floor. */
export async function renderPicture(queue: AcceleratorView, width: number, height: number): Promise<Picture> {
  const pixels = arrayView(vec4(u8), [height, width]);
  const balls = [
    { x: -2.2, z: 7, radius: 1, red: 0.9, green: 0.25, blue: 0.2 },
    { x: 0.2, z: 9, radius: 1.6, red: 0.95, green: 0.8, blue: 0.3 },
    { x: 2, z: 6, radius: 0.7, red: 0.2, green: 0.4, blue: 0.9 },
  ];

  queue.parallelForEach(pixels.extent, { pixels, balls }, function render([y, x], { pixels, balls }, amp) {
    const [height, width] = pixels.extent;
    const eye = amp.vec3(0, 1.8, 0);
    const ray = amp.vec3((x - width / 2) / height, (height * 0.35 - y) / height, 1.1).normalize();
    let colour = amp.vec3(0.75, 0.85, 0.95);
    let nearest = Infinity;

    if (ray.y < 0) {
      nearest = -eye.y / ray.y;
      const spot = eye.add(ray.mul(nearest));
      const shade = (Math.floor(spot.x) + Math.floor(spot.z)) & 1 ? 0.25 : 0.9;
      const haze = Math.min(nearest / 30, 1);
      colour = colour.mul(haze).add(shade * (1 - haze));
    }
    for (const ball of balls) {
      const toCentre = amp.vec3(ball.x, ball.radius, ball.z).sub(eye);
      const along = toCentre.dot(ray);
      const distance = along - Math.sqrt(ball.radius ** 2 - toCentre.dot(toCentre) + along ** 2);
      // A miss is NaN, which is never nearer.
      if (distance < nearest) {
        nearest = distance;
        const normal = ray.mul(distance).sub(toCentre).div(ball.radius);
        const light = 0.25 + 0.75 * Math.max(normal.dot(amp.vec3(-0.48, 0.64, -0.6)), 0);
        colour = amp.vec3(ball.red, ball.green, ball.blue).mul(light);
      }
    }
    pixels[y][x] = amp.vec4(colour.r * 255, colour.g * 255, colour.b * 255, 255);
  });

  const rgba = await pixels.read();
  pixels.dispose();
  return { width, height, rgba };
}
