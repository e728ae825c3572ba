// Rivals take turns, so that drift in the machine's speed falls on all of them alike.

/** In milliseconds. */
export interface Pace {
  readonly warmUp: number;
  readonly burst: number;
}

/** The warm-up is long enough for V8 to finish optimising, which takes a core away from whatever is being timed. */
const USUAL_PACE: Pace = { warmUp: 1000, burst: 40 };
const BUDGET_MS = 1500;
const [FEWEST_ROUNDS, MOST_ROUNDS] = [3, 11];

export type Task = () => unknown;

export function median(values: readonly number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  return (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

/** Milliseconds a run, over as many runs as fill the duration. */
async function sample(task: Task, duration: number): Promise<number> {
  const start = performance.now();
  let runs = 0;
  do {
    await task();
    runs++;
  } while (performance.now() - start < duration);
  return (performance.now() - start) / runs;
}

/** The median milliseconds of each task, after warming it up. Slow tasks get fewer rounds. */
export async function race(tasks: readonly Task[], { warmUp, burst } = USUAL_PACE): Promise<number[]> {
  const rounds: number[] = [];
  for (const task of tasks) {
    const roundTime = Math.max(burst, await sample(task, warmUp));
    rounds.push(Math.max(FEWEST_ROUNDS, BUDGET_MS / roundTime));
  }

  const samples = tasks.map((): number[] => []);
  for (let round = 0; round < MOST_ROUNDS; round++) {
    for (const [position, task] of tasks.entries()) {
      if (round < rounds[position]) samples[position].push(await sample(task, burst));
    }
  }
  return samples.map(median);
}
