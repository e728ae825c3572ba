// Runs workloads in several libraries side by side. Nothing is timed until its result has been checked.

import { checkResult } from "./check.ts";
import type { Job, Library } from "./libraries/library.ts";
import { figure, printTable } from "./table.ts";
import { type Pace, race } from "./timing.ts";
import type { Workload } from "./workloads/workload.ts";

/** Milliseconds, by the library's name. */
export type Times = Record<string, number>;

export interface Standing {
  readonly workload: Workload;
  readonly resident: Times;
  readonly hostToHost: Times;
}

/** A new array costs little or a lot, as the allocator has pages at hand or not. A long burst averages over both. */
const ALLOCATING: Pace = { warmUp: 200, burst: 300 };

export const isOurs = (name: string): boolean => name.startsWith("ampflow");

export async function contest(workload: Workload, libraries: readonly Library[]): Promise<Standing> {
  console.error(`Running ${workload.title}`);
  const inputs = workload.inputs();
  const expected = Float64Array.from(
    workload.plain(new Float32Array(workload.resultLength), ...inputs.map(({ data }) => data)),
  );

  const jobs = new Map<string, Job>();
  for (const library of libraries) {
    try {
      const job = await library.open(workload, inputs);
      if (!job) continue;
      checkResult((await job.resident(true))!, expected, workload);
      checkResult(await job.hostToHost(true), expected, workload);
      jobs.set(library.name, job);
    } catch (error) {
      if (isOurs(library.name)) throw error;
      console.log(`${library.name} is left out of "${workload.title}": ${(error as Error).message.split("\n")[0]}`);
    }
  }

  async function time(form: "resident" | "hostToHost", pace?: Pace): Promise<Times> {
    const times = await race(
      [...jobs.values()].map((job) => () => job[form]()),
      pace,
    );
    return Object.fromEntries([...jobs.keys()].map((name, position) => [name, times[position]]));
  }
  const standing = { workload, resident: await time("resident"), hostToHost: await time("hostToHost", ALLOCATING) };
  for (const job of jobs.values()) await job.close();
  return standing;
}

/** How many times faster ampflow is than the fastest of the others. */
export function lead(times: Times): number {
  const rivals = Object.entries(times).filter(([name]) => !isOurs(name));
  return Math.min(...rivals.map(([, time]) => time)) / times.ampflow;
}

export function printStandings(
  title: string,
  libraries: readonly Library[],
  standings: readonly Standing[],
  verdict: { header: string; of(standing: Standing): string },
): void {
  const names = libraries.map(({ name }) => name);
  const row = (workload: Workload, times: Times) => [
    workload.title,
    ...names.map((name) => figure(times[name])),
    `${lead(times).toFixed(2)}x`,
  ];
  printTable(
    `${title}, data resident (ms)`,
    ["Workload", ...names, "Lead", verdict.header],
    standings.map((standing) => [...row(standing.workload, standing.resident), verdict.of(standing)]),
  );
  printTable(
    `${title}, host to host (ms)`,
    ["Workload", ...names, "Lead"],
    standings.map(({ workload, hostToHost }) => row(workload, hostToHost)),
  );
}
