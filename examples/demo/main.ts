import { Accelerator, type AcceleratorName } from "ampflow";
import { hostScreen, webGpuScreen } from "./screens.ts";
import { NO_DROP, PATTERNS, Simulation } from "./simulation.ts";

const PIXELS_PER_CELL = 2;
const STEPS_PER_FRAME = 12;
const DROP_RADIUS = 5;

const canvas = document.querySelector("canvas")!;
const form = document.querySelector("form")!;
const status = document.querySelector("output")!;
const [acceleratorChoice, patternChoice] = form.querySelectorAll("select");
const [height, width] = [canvas.height / PIXELS_PER_CELL, canvas.width / PIXELS_PER_CELL];

const query = new URLSearchParams(location.search);
for (const choice of [acceleratorChoice, patternChoice]) {
  choice.selectedIndex = Math.max(
    0,
    [...choice.options].findIndex(({ value }) => value === query.get(choice.name)),
  );
}
// A canvas keeps its first kind of context, so another accelerator needs a fresh page.
acceleratorChoice.onchange = () => form.submit();

let drop = NO_DROP;
function follow({ buttons, offsetX, offsetY }: PointerEvent): void {
  const cellsPerPixel = width / canvas.clientWidth;
  if (buttons) drop = { y: offsetY * cellsPerPixel, x: offsetX * cellsPerPixel, radius: DROP_RADIUS };
}
canvas.onpointerdown = follow;
canvas.onpointermove = follow;

async function run(): Promise<never> {
  const accelerator = await Accelerator.get((acceleratorChoice.value as AcceleratorName) || undefined);
  const queue = accelerator.defaultView;
  const show = (accelerator.name === "webgpu" ? webGpuScreen : hostScreen)(queue, canvas);
  const simulation = new Simulation(queue, height, width);
  let seed = 1;
  simulation.restart(seed);
  form.querySelector("button")!.onclick = () => simulation.restart(++seed);

  let frameTime: number | undefined;
  for (let frame = 1; ; frame++) {
    await new Promise(requestAnimationFrame);
    const [start, before] = [performance.now(), accelerator.stats];
    for (let step = 0; step < STEPS_PER_FRAME; step++) simulation.step(PATTERNS[patternChoice.value], drop);
    drop = NO_DROP;
    await show((image) => simulation.draw(image));

    const elapsed = performance.now() - start;
    frameTime = frame > 2 ? 0.9 * frameTime! + 0.1 * elapsed : elapsed;
    const kilobytes = Math.round((accelerator.stats.bytesDownloaded - before.bytesDownloaded) / 1000);
    status.value = `${accelerator.description} · step ${frame * STEPS_PER_FRAME} · ${frameTime.toFixed(1)} ms and ${kilobytes} kB downloaded a frame`;
  }
}

run().catch((error) => {
  status.className = "failed";
  status.value = error.message;
});
