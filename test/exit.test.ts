import { describe, expect, test } from "vitest";
import { accelerators } from "#testing/accelerators";
import { run } from "#testing/processes";

// Large enough for the cpu accelerator to start its workers.
const prologue = `
  import { Accelerator, arrayView, f32 } from "ampflow";
  let accelerator = await Accelerator.get();
  let cells = arrayView(f32, [600_000]);
  accelerator.defaultView.parallelForEach(cells.extent, { cells }, ([i], { cells }) => { cells[i] = Math.sqrt(i); });
`;
const print = "console.log(await cells.get([49]));";

const endings = {
  "without disposal": [print, "7\n"],
  "after disposal": [`${print} await cells.dispose(); await accelerator.dispose();`, "7\n"],
  "after a forced collection": [
    `${print} accelerator = cells = null; gc(); await new Promise(setImmediate); gc();`,
    "7\n",
  ],
  "with work that was never submitted": ["", ""],
  "only once a read that nobody awaits is done": ["cells.get([49]).then(console.log);", "7\n"],
};

describe.each(accelerators)("a script on %s exits by itself", (name) => {
  test.each(Object.entries(endings))("%s", async (_, [ending, printed]) => {
    const args = ["--expose-gc", "--input-type=module", "--eval", prologue + ending];
    const outcome = await run(process.execPath, args, { env: { AMPFLOW_ACCELERATOR: name }, timeout: 60_000 });
    expect(outcome).toMatchObject({ code: 0, stdout: printed });
  });
});
