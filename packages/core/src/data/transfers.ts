// Reads and copies of raw bytes, which views and textures share. Their callers have checked types and sizes.

import type { TypedArray } from "../elements/typed-arrays.ts";
import { collect } from "../planner/coherence.ts";
import { hostSpanOf } from "../planner/host-memory.ts";
import { copyBetween, copyFromHost, copyToHost } from "../planner/plan-copy.ts";
import { CompletionFuture } from "../runtime/completion-future.ts";
import type { Span } from "./source.ts";

/** Records the read now, and submits it once the caller's synchronous code has run. */
export async function readSpan(span: Span): Promise<Uint8Array> {
  const error = span.source.directory.lost.errorIn(span.region);
  if (error) throw error;
  const { bytes, arrivals } = collect(span, "host-reads");
  await new CompletionFuture(arrivals);
  return bytes;
}

/** At least one side is a span. */
export function copySpans(from: Span | TypedArray, to: Span | TypedArray, caller: string): CompletionFuture {
  if (ArrayBuffer.isView(to)) return new CompletionFuture(copyToHost(from as Span, hostSpanOf(to)));
  if (to.source.home !== "host") to.source.home.assertPresent(caller);
  return new CompletionFuture(ArrayBuffer.isView(from) ? copyFromHost(hostSpanOf(from), to) : copyBetween(from, to));
}
