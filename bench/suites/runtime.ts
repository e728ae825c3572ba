// What the runtime itself costs and saves: launches, fusion, and growth with the size of the data.

import { Accelerator, type AcceleratorView, type ArrayView, arrayView, f32 } from "ampflow";
import { flow } from "ampflow/ops";
import gpuJs from "gpu.js";
import { figure, printTable } from "../table.ts";
import { race } from "../timing.ts";
import { chain } from "../workloads/chain.ts";
import { type Floats, FOUR_MILLION, noise } from "../workloads/workload.ts";

const TINY = 16;

/** Fusion saves traffic and not arithmetic, so its gain depends on the kernel. Each with what eight make of 258. */
const STEPS: [string, (x: number) => number, number][] = [
  ["x + 1", (x) => x + 1, 266],
  ["x * 0.5 + 1", (x) => x * 0.5 + 1, 3],
];

function expectEqual(actual: number, expected: number): void {
  if (actual !== expected) throw new Error(`Got ${actual} where ${expected} was expected.`);
}

async function launchMany(queue: AcceleratorView, count: number): Promise<void> {
  const cells = arrayView(f32, [TINY]);
  for (let launch = 0; launch < count; launch++) {
    queue.parallelForEach(cells.extent, { cells }, ([i], { cells }) => {
      cells[i] += 1;
    });
  }
  expectEqual((await cells.read())[0], count);
  cells.dispose();
}

async function launchCosts(): Promise<void> {
  const queue = (await Accelerator.get("cpu")).defaultView;
  const increment = new gpuJs.GPU({ mode: "webasm" }).createKernel(
    function (cells: number[]) {
      return cells[this.thread.x] + 1;
    },
    { output: [TINY] },
  );
  function callGpuJs(): void {
    let cells = new Float32Array(TINY);
    for (let call = 0; call < 1000; call++) cells = increment(cells);
    expectEqual(cells[0], 1000);
  }

  const counts = [1000, 10_000, 100_000];
  const [peer, ...ours] = await race([callGpuJs, ...counts.map((count) => () => launchMany(queue, count))]);
  const each = ours.map((time, position) => (1000 * time) / counts[position]);
  printTable(
    "A tiny kernel on cpu, recorded and run, then one read",
    ["Launches", "µs each", "Against GPU.js"],
    [
      ["GPU.js, 1,000 calls", figure(peer), "-"],
      ...counts.map((count, position) => [
        count.toLocaleString("en"),
        figure(each[position]),
        `${(each[position] / peer).toFixed(2)}x`,
      ]),
    ],
  );
}

function eightKernels(queue: AcceleratorView, input: Floats<1>, apply: (x: number) => number): Floats<1> {
  let from = input;
  for (let step = 0; step < 8; step++) {
    const to = arrayView(f32, input.extent);
    queue.parallelForEach(to.extent, { from, to, apply }, ([i], { from, to, apply }) => {
      to[i] = apply(from[i]);
    });
    if (from !== input) from.dispose();
    from = to;
  }
  return from;
}

async function completed(queue: AcceleratorView, result: ArrayView): Promise<void> {
  await queue.wait();
  result.dispose();
}

async function fusionGains(): Promise<void> {
  const rows: string[][] = [];
  for (const name of ["cpu", "webgpu"] as const) {
    const accelerator = await Accelerator.get(name).catch((error) => console.log(`No ${name}: ${error.message}`));
    if (!accelerator) continue;
    const input = arrayView(new Float32Array(FOUR_MILLION).fill(258));
    const queues = [true, false].map((fusion) => accelerator.createView({ fusion }));
    for (const [formula, apply, expected] of STEPS) {
      const runs = queues.map((queue) => ({ queue, record: () => eightKernels(queue, input, apply) }));
      for (const { record } of runs) expectEqual(await record().get([FOUR_MILLION - 1]), expected);
      const [fused, unfused] = await race(
        runs.map(
          ({ queue, record }) =>
            () =>
              completed(queue, record()),
        ),
      );
      rows.push([`${name}, \`${formula}\``, figure(fused), figure(unfused), `${(unfused / fused).toFixed(1)}x`]);
    }
  }
  printTable("Eight element-wise kernels over 4M floats (ms)", ["Each kernel", "Fused", "Unfused", "Gain"], rows);
}

async function growth(): Promise<void> {
  const jobs: Record<string, (queue: AcceleratorView, data: Floats<1>) => ArrayView | Promise<ArrayView>> = {
    "Element-wise chain": (queue, data) => chain.ampflow(queue, data, data) as ArrayView,
    "Running sum": (queue, data) => flow(data).on(queue).scan().toView(),
    Sort: (queue, data) => flow(data).on(queue).sort().toView(),
  };
  const rows: string[][] = [];
  for (const [title, job] of Object.entries(jobs)) {
    const runs = await Promise.all(
      [4e6, 4e7].map(async (size) => ({
        accelerator: await Accelerator.create("cpu"),
        data: arrayView(noise(1, [size]).data),
      })),
    );
    const times = await race(
      runs.map(
        ({ accelerator: { defaultView }, data }) =>
          async () =>
            completed(defaultView, await job(defaultView, data)),
      ),
    );
    const bytes = runs.map(({ accelerator }) => accelerator.stats.bytesAllocated);
    const ratio = ([small, large]: number[]) => `${(large / small).toFixed(1)}x`;
    rows.push([title, ...times.map(figure), ratio(times), ratio(bytes)]);
    for (const { accelerator } of runs) await accelerator.dispose();
  }
  printTable("Ten times the data on cpu", ["Workload", "4M (ms)", "40M (ms)", "Time", "Memory"], rows);
}

await launchCosts();
await fusionGains();
await growth();
