import { kernelFunction } from "@ampflow/core";
import { sizeOf } from "@ampflow/core/internal";
import { type Elements, lengthOf } from "../recording/elements.ts";

/** A division of positions into stretches that one thread each goes through in order. Only the last may be short. */
export interface Chunks {
  readonly count: number;
  readonly length: number;
  /** A kernel function. Chunks beyond a filter's count are empty. */
  readonly rangeOf: (chunk: number) => [start: number, end: number];
}

export function chunksOf(elements: Elements, length: number): Chunks {
  const rangeOf = kernelFunction({ length, limit: lengthOf(elements) }, ({ length, limit }) => (chunk: number) => {
    const start = (chunk * length) | 0;
    return [start, Math.min((start + length) | 0, limit())] as [number, number];
  });
  return { count: Math.ceil(sizeOf(elements.shape) / length), length, rangeOf };
}
