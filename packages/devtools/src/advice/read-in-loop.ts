import { groupBy, sumOf, type TraceIndex } from "../analysis/trace-index.ts";
import type { TraceBatch, TraceCommand } from "../trace/format.ts";
import { formatCount } from "../units.ts";
import type { Advice } from "./advice.ts";

const MIN_BATCHES = 4;

interface Read {
  readonly command: TraceCommand;
  readonly batch: TraceBatch;
}

/** One line of the program reads a result again and again, and each time ends a batch of kernels. */
export function readsInLoops(index: TraceIndex): Advice[] {
  const reads = index.trace.batches.flatMap((batch) => readEnding(index, batch) ?? []);
  return [...groupBy(reads, ({ command }) => command.callSite ?? command.reads[0]?.source).values()]
    .filter((loop) => loop.length >= MIN_BATCHES)
    .map((loop) => ({
      code: "read-in-loop",
      title: `A read splits the work into ${formatCount(loop.length, "batch")}`,
      message: `Each read of ${index.sourceName(loop[0]!.command.reads[0]!.source)} submits the kernels before it and waits for them, so nothing is fused or batched across it.`,
      remedy: "Keep the values on the accelerator and read them after the loop, or read only every few iterations.",
      milliseconds: sumOf(loop.slice(1), ({ batch }) => overheadOf(batch)),
      commands: loop.map(({ command }) => command.id),
    }));
}

function readEnding(index: TraceIndex, batch: TraceBatch): Read | undefined {
  if (batch.trigger !== "await" || !batch.steps.some(({ kind }) => kind === "dispatch")) return undefined;
  const command = index
    .commands(batch.commands)
    .findLast(({ transfer, reads }) => transfer?.to === "host" && reads.length > 0);
  return command && { command, batch };
}

/** The time that the batch took, less what its kernels are known to have needed. */
function overheadOf({ start, end = start, steps }: TraceBatch): number {
  const computing = sumOf(steps, ({ kind, timing }) => (kind === "dispatch" ? (timing?.duration ?? 0) : 0));
  return Math.max(0, end - start - computing);
}
