// Edge detection as four separate kernels. The runtime decides what to move and what to fuse.

import { type AcceleratorView, arrayView, f32, u8, vec4 } from "ampflow";
import type { Picture } from "./picture.ts";

/** One byte a pixel: 255 where the brightness changes by more than `threshold`, else 0. */
export async function findEdges(queue: AcceleratorView, picture: Picture, threshold: number): Promise<Uint8Array> {
  const shape = [picture.height, picture.width] as const;
  const photo = arrayView(vec4(u8), shape, picture.rgba);
  const grey = arrayView(f32, shape);
  const blurred = arrayView(f32, shape);
  const slope = arrayView(f32, shape);
  const edges = arrayView(u8, shape);

  queue.parallelForEach(shape, { photo, grey }, function toGrey([y, x], { photo, grey }) {
    const { r, g, b } = photo[y][x];
    grey[y][x] = 0.299 * r + 0.587 * g + 0.114 * b;
  });

  queue.parallelForEach(shape, { grey, blurred }, function blur([y, x], { grey, blurred }) {
    const left = Math.max(x - 1, 0);
    const right = Math.min(x + 1, grey.extent[1] - 1);
    const across = (row: number) => grey[row][left] + 2 * grey[row][x] + grey[row][right];
    blurred[y][x] = (across(Math.max(y - 1, 0)) + 2 * across(y) + across(Math.min(y + 1, grey.extent[0] - 1))) / 16;
  });

  queue.parallelForEach(shape, { blurred, slope }, function gradient([y, x], { blurred, slope }) {
    const above = blurred[Math.max(y - 1, 0)];
    const below = blurred[Math.min(y + 1, blurred.extent[0] - 1)];
    const left = Math.max(x - 1, 0);
    const right = Math.min(x + 1, blurred.extent[1] - 1);
    const down = (column: number) => above[column] + 2 * blurred[y][column] + below[column];
    const dx = down(right) - down(left);
    const dy = below[left] + 2 * below[x] + below[right] - (above[left] + 2 * above[x] + above[right]);
    slope[y][x] = Math.sqrt(dx * dx + dy * dy);
  });

  queue.parallelForEach(shape, { slope, edges, threshold }, function keepSteep([y, x], { slope, edges, threshold }) {
    edges[y][x] = slope[y][x] > threshold ? 255 : 0;
  });

  // Disposed of before the flush, `slope` passes in a register and is never allocated.
  for (const view of [photo, grey, blurred, slope]) view.dispose();
  const result = await edges.read();
  edges.dispose();
  return result;
}
