import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { beforeAll, expect, test } from "vitest";
import { repository, run, temporaryFolder } from "#testing/processes";
import { describeWebGpu } from "../ir-harness.ts";

const PROGRAM = `
  import { Accelerator, arrayView } from "ampflow";
  const globals = Object.getOwnPropertyNames(globalThis);
  try {
    const accelerator = await Accelerator.get("webgpu");
    const data = arrayView(Int32Array.of(1, 2, 3));
    for (let turn = 0; turn < 3; turn++) {
      await accelerator.defaultView.parallelForEach(data.extent, { data }, ([i], { data }) => { data[i] *= 2; });
      gc();
    }
    console.log((await data.read()).join(), Object.getOwnPropertyNames(globalThis).length - globals.length);
    if (process.argv[2] === "dispose") accelerator.dispose();
    if (process.argv[2] === "abandon") accelerator.defaultView.parallelForEach([3], { data }, ([i], { data }) => { data[i]++; });
    if (process.argv[2] === "abandon") accelerator.defaultView.flush();
  } catch (error) {
    console.log(error.code, error.message);
  }`;

const folder = temporaryFolder();
const bundleOptions = {
  stdin: { contents: PROGRAM, resolveDir: repository },
  tsconfig: join(repository, "tsconfig.json"),
  bundle: true,
  format: "esm",
};
const runIn = (name, args = [], env = {}) =>
  run(process.execPath, ["--expose-gc", join(folder, name, "main.mjs"), ...args], { env, timeout: 30_000 });

beforeAll(async () => {
  for (const name of ["with", "without"])
    await build({ ...bundleOptions, platform: "node", outfile: join(folder, name, "main.mjs") });
  mkdirSync(join(folder, "with/node_modules"));
  symlinkSync(join(repository, "node_modules/webgpu"), join(folder, "with/node_modules/webgpu"), "junction");
});

describeWebGpu("in a process of its own", () => {
  test.each(["keep", "dispose", "abandon"])("a program sets no globals and exits by itself (%s)", async (ending) => {
    expect(await runIn("with", [ending])).toMatchObject({ code: 0, stdout: "8,16,24 0\n" });
  });

  test("without the webgpu package, the error says to install it", async () => {
    const stdout = expect.stringMatching(/^UNSUPPORTED_FEATURE .*npm install webgpu/);
    expect(await runIn("without", [], { NODE_PATH: "" })).toEqual({ code: 0, stdout, stderr: "" });
  });

  test.runIf(process.platform === "linux")("without an adapter, the error says so", async () => {
    const { code, stdout } = await runIn("with", [], {
      VK_ICD_FILENAMES: join(folder, "missing.json"),
      VK_DRIVER_FILES: "",
    });
    expect([code, stdout]).toEqual([0, expect.stringMatching(/^UNSUPPORTED_FEATURE .*no adapter/)]);
  });
});

test("a browser bundle needs no configuration, and keeps the back end out of its first chunks", async () => {
  const outdir = join(folder, "browser");
  const { warnings, metafile } = await build({
    ...bundleOptions,
    platform: "browser",
    splitting: true,
    outdir,
    metafile: true,
  });
  expect(warnings).toEqual([]);
  expect(Object.keys(metafile.inputs).filter((input) => input.includes("node_modules/webgpu"))).toEqual([]);

  const outputs = Object.entries(metafile.outputs);
  const [, entry] = outputs.find(([path]) => path.endsWith("stdin.js"));
  const loaded = [
    entry,
    ...entry.imports.filter(({ kind }) => kind === "import-statement").map(({ path }) => metafile.outputs[path]),
  ];
  expect(loaded.flatMap(({ inputs }) => Object.keys(inputs)).filter((input) => input.includes("packages/gpu"))).toEqual(
    [],
  );
  expect(Object.keys(metafile.inputs).some((input) => input.includes("packages/gpu"))).toBe(true);
});
