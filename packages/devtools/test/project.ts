// A user's project in a temporary folder, with the built package installed, and its command line.

import { spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll, onTestFinished, vi } from "vitest";

export const root = fileURLToPath(new URL("../../../", import.meta.url));

/** The start of a script: `step()` launches one kernel on `cells`. */
export const PRELUDE = `
import { Accelerator, arrayView } from "ampflow";
const queue = (await Accelerator.get("reference")).defaultView;
const cells = arrayView(Int32Array.of(1, 2, 3));
const step = (label = "step") => queue.parallelForEach([3], { cells }, ([i], { cells }) => { cells[i] += 1; }, { label });
`;

export function createProject() {
  const folder = mkdtempSync(join(tmpdir(), "ampflow größe "));
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(root, join(folder, "node_modules/ampflow"), "junction");
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  afterAll(() => rmSync(folder, { recursive: true }));

  function start(args, env = {}) {
    const child = spawn(process.execPath, [join(root, "dist/cli.js"), ...args], {
      cwd: folder,
      env: { ...process.env, ...env },
    });
    const output = { stdout: "", stderr: "" };
    for (const stream of ["stdout", "stderr"]) child[stream].on("data", (text) => (output[stream] += text));
    const ended = new Promise((resolve) => child.on("close", (code) => resolve({ code, ...output })));
    onTestFinished(async () => {
      child.kill();
      await ended;
    });
    const printed = (pattern) =>
      vi.waitUntil(() => (output.stdout + output.stderr).match(pattern)?.[0], { timeout: 60_000 });
    return { child, ended, printed, url: () => printed(/http:\S+/) };
  }

  const path = (name) => join(folder, name);
  return {
    path,
    start,
    run: (...args) => start(args).ended,
    read: (name) => readFileSync(path(name), "utf8"),
    write: (name, contents) => writeFileSync(path(name), contents),
  };
}
