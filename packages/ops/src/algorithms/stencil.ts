// Computes each element from its neighbours. A list is handled as an image of one row.

import { kernelFunction } from "@ampflow/core";
import { type Elements, lengthOf, limitedTo, typeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { store } from "./store.ts";
import { asFloats } from "./sum.ts";

/**
 * What lies beyond the edges of `a b c`: with `"clamp"`, `a a | a b c | c c`; with `"zero"`, `0 0 | a b c | 0 0`;
 * with `"wrap"`, `b c | a b c | a b`; with `"mirror"`, `b a | a b c | c b`.
 */
export type EdgeMode = "clamp" | "zero" | "wrap" | "mirror";

/** Kernel functions that bring a coordinate inside a dimension. */
const foldsByEdge: Readonly<Record<Exclude<EdgeMode, "zero">, (i: number, length: number) => number>> = {
  clamp: (i, length) => Math.min(Math.max(i, 0), length - 1),
  wrap: (i, length) => i - Math.floor(i / length) * length,
  mirror: (i, length) => {
    const phase = (i < 0 ? -1 - i : i) % (2 * length);
    return phase < length ? phase : 2 * length - 1 - phase;
  },
};

/** Stored elements with kernel functions to read them by row and column. */
interface Image<V> {
  readonly elements: Elements<V>;
  readonly height: number;
  readonly width: () => number;
  /** For coordinates known to be inside. */
  readonly inside: (y: number, x: number) => V;
  /** For any coordinates. */
  readonly anywhere: (y: number, x: number) => V;
}

export function stencil<V, U>(
  recording: Recording,
  input: Elements<V>,
  compute: (at: (...offset: number[]) => V) => U,
  edge: EdgeMode,
): Elements<U> {
  const image = imageOf(recording, input, edge);
  const captures = { read: image.anywhere, compute, check: offsetCheck(recording) };
  const pixel =
    input.shape.length === 1
      ? kernelFunction(captures, ({ read, compute, check }) => (_: number, x: number) => {
          return compute((...offset) => {
            const [dx = 0] = check(offset, 1);
            return read(0, x + dx);
          });
        })
      : kernelFunction(captures, ({ read, compute, check }) => (y: number, x: number) => {
          return compute((...offset) => {
            const [dy = 0, dx = 0] = check(offset, 2);
            return read(y + dy, x + dx);
          });
        });
  return render(recording, image, pixel);
}

/** A kernel function that fails the terminal for a bad offset. For the right number of integers it compiles to nothing. */
function offsetCheck(recording: Recording): (offset: number[], rank: number) => number[] {
  const miscounted = recording.check(
    (given, rank) => `at() takes one offset for each dimension: ${rank}, not ${given}.`,
  );
  const fractional = recording.check(() => "at() takes whole numbers. Round the offset first.");
  return kernelFunction(
    { miscounted, fractional },
    ({ miscounted, fractional }) =>
      (offset: number[], rank: number) => {
        if (offset.length !== rank) miscounted(offset.length, rank);
        for (const distance of offset) if (!Number.isInteger(distance)) fractional(0, 0);
        return offset.map((distance) => distance | 0);
      },
  );
}

/** The weights are flipped, as in mathematics, and centred; of an even number, the earlier middle one is the centre. */
export function convolve(
  recording: Recording,
  input: Elements<number>,
  weights: Elements<number>,
  edge: EdgeMode,
): Elements<number> {
  const image = imageOf(recording, asFloats(input, "convolve"), edge);
  const [rows, columns] = weights.shape.length === 1 ? [1, weights.shape[0]!] : (weights.shape as [number, number]);
  const weightAt = store(recording, asFloats(weights, "convolve")).at;
  const weighted = (read: (y: number, x: number) => number) => {
    const captures = { read, weightAt, rows, columns };
    return kernelFunction(captures, ({ read, weightAt, rows, columns }) => (bottom: number, right: number) => {
      let total = 0;
      for (let row = 0; row < rows; row++) {
        for (let column = 0; column < columns; column++) {
          total += weightAt(row * columns + column) * read(bottom - row, right - column);
        }
      }
      return total;
    });
  };
  const { height, width } = image;
  const captures = { interior: weighted(image.inside), border: weighted(image.anywhere), height, width, rows, columns };
  const pixel = kernelFunction(
    captures,
    ({ interior, border, height, width, rows, columns }) =>
      (y: number, x: number) => {
        const [bottom, right] = [y + ((rows - 1) >> 1), x + ((columns - 1) >> 1)];
        const isInterior = bottom >= rows - 1 && bottom < height && right >= columns - 1 && right < width();
        return isInterior ? interior(bottom, right) : border(bottom, right);
      },
  );
  return render(recording, image, pixel);
}

function imageOf<V>(recording: Recording, input: Elements<V>, edge: EdgeMode): Image<V> {
  const elements = store(recording, input);
  const [height, stride] = elements.shape.length === 1 ? [1, elements.shape[0]!] : (elements.shape as [number, number]);
  const width = lengthOf({ ...elements, shape: [stride] });
  const inside = kernelFunction({ at: elements.at, stride }, ({ at, stride }) => (y: number, x: number) => {
    return at(y * stride + x);
  });
  const outside: Image<V>["anywhere"] =
    edge === "zero" ? recording.zero<V>(elements.view.elementType) : folded(inside, edge, height, width);
  const captures = { inside, outside, height, width };
  const anywhere = kernelFunction(captures, ({ inside, outside, height, width }) => (y: number, x: number) => {
    if (y >= 0 && y < height && x >= 0 && x < width()) return inside(y, x);
    return outside(y, x);
  });
  return { elements, height, width, inside, anywhere };
}

function folded<V>(inside: Image<V>["inside"], edge: keyof typeof foldsByEdge, height: number, width: () => number) {
  const captures = { inside, fold: foldsByEdge[edge], height, width };
  return kernelFunction(captures, ({ inside, fold, height, width }) => (y: number, x: number) => {
    return inside(fold(y, height), fold(x, width()));
  });
}

function render<U>(
  recording: Recording,
  { elements, height, width }: Image<unknown>,
  pixel: (y: number, x: number) => U,
): Elements<U> {
  const onDiagonal = kernelFunction({ pixel }, ({ pixel }) => (i: number) => {
    return pixel(i, i);
  });
  const out = recording.temporary<U>(typeOf({ at: onDiagonal }), elements.shape);
  const stride = elements.shape.at(-1)!;
  recording.launch(
    "apply",
    [height, stride],
    { pixel, put: out.put, width, stride },
    ([y, x], { pixel, put, width, stride }) => {
      if (x < width()) put(y * stride + x, pixel(y, x));
    },
  );
  return limitedTo(out, elements.count);
}
