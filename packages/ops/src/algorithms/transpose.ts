import { kernelFunction } from "@ampflow/core";
import { type Elements, typeOf } from "../recording/elements.ts";
import type { Recording } from "../recording/recording.ts";
import { isStorable } from "./store.ts";

/** Swaps the two dimensions, in strips narrow enough for the lines being read to stay in the cache. */
export function transpose<V>(recording: Recording, elements: Elements<V>): Elements<V> {
  const [height, width] = elements.shape as [number, number];
  const { at } = elements;
  if (!isStorable(elements)) {
    const swapped = kernelFunction({ at, height, width }, ({ at, height, width }) => (i: number) => {
      return at((i % height) * width + Math.trunc(i / height));
    });
    return { shape: [width, height], at: swapped };
  }
  const out = recording.temporary<V>(typeOf(elements), [width, height]);
  const strip = recording.tuning.lanes;
  recording.launch(
    "swap",
    [Math.ceil(height / strip), width, strip],
    { at, put: out.put, height, width, strip },
    ([band, x, lane], { at, put, height, width, strip }) => {
      const y = band * strip + lane;
      if (y < height) put(x * height + y, at(y * width + x));
    },
  );
  return out;
}
