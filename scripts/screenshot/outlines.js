// The program in the README's picture. It wastes a little on purpose, so that the inspector has something to say.

import { Accelerator, arrayView, f32, u8, vec4 } from "ampflow";

const queue = (await Accelerator.get("cpu")).defaultView;
const shape = [1024, 1024];
const pixels = Uint8Array.from({ length: 4 * 1024 * 1024 }, (_, i) => i * 31);

const photo = arrayView(vec4(u8), shape, pixels);
const gamma = arrayView(Float32Array.from({ length: 256 }, (_, level) => (level / 255) ** 2.2));
const edges = arrayView(u8, shape);
const [grey, slope, preview] = [0, 1, 2].map(() => arrayView(f32, shape));
let [image, next] = [0, 1].map(() => arrayView(f32, shape));

queue.parallelForEach(shape, { photo, grey }, function toGrey([y, x], { photo, grey }) {
  const { r, g, b } = photo[y][x];
  grey[y][x] = 0.299 * r + 0.587 * g + 0.114 * b;
});
queue.parallelForEach(shape, { grey, gamma, image }, function linearise([y, x], { grey, gamma, image }) {
  image[y][x] = gamma[Math.round(grey[y][x])];
});
queue.parallelForEach(shape, { grey, preview }, function invert([y, x], { grey, preview }) {
  preview[y][x] = 255 - grey[y][x];
});
grey.dispose();
preview.dispose();

for (let pass = 0; pass < 12; pass++) {
  queue.parallelForEach(shape, { image, next }, function smooth([y, x], { image, next }) {
    const across = image[y][x - 1] + image[y][x + 1];
    const down = image[y - 1][x] + image[y + 1][x];
    next[y][x] = (4 * image[y][x] + across + down) / 8;
  });
  [image, next] = [next, image];
}

queue.parallelForEach(shape, { image, slope }, function gradient([y, x], { image, slope }) {
  const dx = image[y][x + 1] - image[y][x - 1];
  const dy = image[y + 1][x] - image[y - 1][x];
  slope[y][x] = Math.sqrt(dx * dx + dy * dy);
});
queue.parallelForEach(shape, { slope, edges }, function threshold([y, x], { slope, edges }) {
  edges[y][x] = slope[y][x] > 0.05 ? 255 : 0;
});
await edges.read();
