// Runs one dispatch a thread at a time. The threads of a tile take turns from barrier to barrier.

import { KernelFaultError } from "../errors.ts";
import type { Kernel } from "../ir/nodes.ts";
import { CheckedMemory } from "./checked-memory.ts";
import { Expressions } from "./expressions.ts";
import { Statements } from "./statements.ts";
import { Thread, ThreadGrid } from "./thread.ts";

export interface Fault {
  /** Which part of a fused kernel failed, when the others went on. */
  readonly part: number | undefined;
  readonly error: KernelFaultError;
}

/** Runs a kernel that has no texture statements, and returns its faults. */
export function interpret(
  kernel: Kernel,
  extent: readonly number[],
  args: readonly number[],
  buffers: readonly Uint8Array[],
): Fault[] {
  const grid = new ThreadGrid(kernel, extent);
  const memory = new CheckedMemory(kernel, grid, buffers);
  const expressions = new Expressions(kernel, args, grid, memory);
  const statements = new Statements(expressions);

  function runThreads(): void {
    const run = statements.action(kernel.body);
    const thread = new Thread(expressions.variableCount);
    for (let id = 0; id < grid.tileCount; id++) {
      grid.place(thread, id);
      run(thread);
    }
  }

  function runTiles(): void {
    const start = statements.pausingAction(kernel.body);
    const threads = Array.from({ length: grid.threadsPerTile }, () => new Thread(expressions.variableCount));
    for (let tile = 0; tile < grid.tileCount; tile++) {
      for (const [local, thread] of threads.entries()) grid.place(thread, tile * grid.threadsPerTile + local);
      const running = threads.map(start);
      for (let isRunning = true; isRunning; ) {
        const barriers = running.map((thread) => thread.next()).map((stop) => (stop.done ? undefined : stop.value));
        const [barrier] = barriers;
        const stray = barriers.findIndex((other) => other !== barrier);
        if (stray >= 0) {
          const { site } = (barrier ?? barriers[stray])!;
          throw expressions.fault("the threads of a tile did not all reach this barrier.", threads[stray]!, site);
        }
        memory.endInterval(barrier?.fence ?? "end of tile");
        isRunning = barrier !== undefined;
      }
    }
  }

  try {
    if (kernel.tile) runTiles();
    else runThreads();
  } catch (error) {
    if (!(error instanceof KernelFaultError)) throw error;
    return [{ part: undefined, error }];
  }
  return [...statements.failedParts].map(([part, error]) => ({ part, error }));
}
