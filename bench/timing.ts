// Rivals take turns, so that drift in the machine's speed falls on all of them alike.

const SAMPLE_MS = 40;
/** Long enough for V8 to finish optimising, which takes a core away from whatever is being timed. */
const WARM_UP_MS = 1000;
const BUDGET_MS = 1500;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [3, 11];

export type Task = () => unknown;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Milliseconds a run, over as many runs as fill one sample. */
async function sample(task: Task, duration = SAMPLE_MS): Promise<number> {
  const start = performance.now();
  let runs = 0;
  do {
    await task();
    runs++;
  } while (performance.now() - start < duration);
  return (performance.now() - start) / runs;
}

/** The median milliseconds of each task, after warming it up. Slow tasks get fewer rounds. */
export async function race(tasks: readonly Task[], warmUp = WARM_UP_MS): Promise<number[]> {
  const rounds: number[] = [];
  for (const task of tasks) rounds.push(Math.max(FEWEST_ROUNDS, BUDGET_MS / (await sample(task, warmUp))));

  const samples = tasks.map((): number[] => []);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    for (const [position, task] of tasks.entries()) {
      if (round < rounds[position]) samples[position].push(await sample(task));
    }
  }
  return samples.map(median);
}
