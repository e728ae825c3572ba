import { Accelerator, type AcceleratorName, arrayView, i32, tileStatic } from "ampflow";

async function compute() {
  const name = new URLSearchParams(location.search).get("accelerator") as AcceleratorName | null;
  const accelerator = await Accelerator.get(name ?? undefined);
  const queue = accelerator.defaultView;
  const steps = arrayView(i32, [8192]);
  const longest = arrayView(i32, [1]);

  queue.parallelForEach(steps.extent, { steps }, ([i], { steps }) => {
    const next = (n: number) => (n % 2 === 0 ? n >> 1 : 3 * n + 1);
    let count = 0;
    for (let n = i + 1; n !== 1; n = next(n)) count++;
    steps[i] = count;
  });
  queue.parallelForEach(
    steps.extent.tile(64),
    { steps, longest, best: tileStatic(i32, [1]) },
    ({ global, local, barrier }, { steps, longest, best }, amp) => {
      if (local[0] === 0) best[0] = 0;
      barrier.wait();
      amp.atomicMax(best, 0, steps.get(global));
      barrier.wait();
      if (local[0] === 0) amp.atomicMax(longest, 0, best[0]);
    },
  );

  const result = await longest.get([0]);
  return { name: accelerator.name, longest: result, threads: accelerator.threads, caveats: accelerator.caveats };
}

compute()
  .catch((error) => ({ error: String(error) }))
  .then((report) => {
    document.querySelector("output")!.textContent = JSON.stringify(report);
  });
