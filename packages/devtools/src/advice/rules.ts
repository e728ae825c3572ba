import type { TraceIndex } from "../analysis/trace-index.ts";
import type { Advice } from "./advice.ts";
import { keptTemporaries } from "./kept-temporary.ts";
import { readsInLoops } from "./read-in-loop.ts";
import { repeatedCompiles } from "./repeated-compile.ts";
import { repeatedUploads } from "./repeated-upload.ts";
import { stridedAccesses } from "./strided-access.ts";

const RULES = [repeatedUploads, readsInLoops, keptTemporaries, repeatedCompiles, stridedAccesses];

/** Only to rank bytes against time: a gigabyte a second. */
const BYTES_PER_MILLISECOND = 1e6;

/** The costliest first. */
export function adviceFor(index: TraceIndex): Advice[] {
  const cost = ({ bytes = 0, milliseconds = 0 }: Advice): number => milliseconds + bytes / BYTES_PER_MILLISECOND;
  return RULES.flatMap((rule) => rule(index)).sort((a, b) => cost(b) - cost(a));
}
