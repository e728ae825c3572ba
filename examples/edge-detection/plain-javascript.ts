// The same work as ordinary loops, to compare with.

import type { Picture } from "./picture.ts";

export function findEdgesInJavaScript({ width, height, rgba }: Picture, threshold: number): Uint8Array {
  const grey = new Float32Array(width * height);
  for (let i = 0; i < grey.length; i++) {
    grey[i] = 0.299 * rgba[4 * i] + 0.587 * rgba[4 * i + 1] + 0.114 * rgba[4 * i + 2];
  }

  const blurred = new Float32Array(grey.length);
  for (let y = 0; y < height; y++) {
    const [above, row, below] = rowsAround(y, width, height);
    for (let x = 0; x < width; x++) {
      const left = Math.max(x - 1, 0);
      const right = Math.min(x + 1, width - 1);
      const middle = weigh(grey, row + left, row + x, row + right);
      const top = weigh(grey, above + left, above + x, above + right);
      const bottom = weigh(grey, below + left, below + x, below + right);
      blurred[row + x] = (top + 2 * middle + bottom) / 16;
    }
  }

  const edges = new Uint8Array(grey.length);
  for (let y = 0; y < height; y++) {
    const [above, row, below] = rowsAround(y, width, height);
    for (let x = 0; x < width; x++) {
      const left = Math.max(x - 1, 0);
      const right = Math.min(x + 1, width - 1);
      const dx =
        weigh(blurred, above + right, row + right, below + right) -
        weigh(blurred, above + left, row + left, below + left);
      const dy =
        weigh(blurred, below + left, below + x, below + right) - weigh(blurred, above + left, above + x, above + right);
      edges[row + x] = Math.sqrt(dx * dx + dy * dy) > threshold ? 255 : 0;
    }
  }
  return edges;
}

function rowsAround(y: number, width: number, height: number): [number, number, number] {
  return [Math.max(y - 1, 0) * width, y * width, Math.min(y + 1, height - 1) * width];
}

function weigh(image: Float32Array, before: number, centre: number, after: number): number {
  return image[before] + 2 * image[centre] + image[after];
}
