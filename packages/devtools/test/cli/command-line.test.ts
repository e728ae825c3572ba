import { existsSync, truncateSync } from "node:fs";
import { readTrace, toChromeTrace, toDot } from "ampflow/devtools";
import { describe, expect, test, vi } from "vitest";
import { main } from "../../src/cli/main.ts";
import { pipeline, traceOf } from "../programs.ts";
import { createProject, PRELUDE } from "../project.ts";

const project = createProject();
const trace = await traceOf(pipeline);
project.write("trace.json", JSON.stringify(trace));
project.write("loud.js", 'console.log("ran")');

const launchesIn = (name) => readTrace(project.read(name)).commands.filter(({ kind }) => kind === "launch");

test("--help and --version", async () => {
  expect(await project.run("--help")).toMatchObject({ code: 0, stdout: expect.stringContaining("Exit codes") });
  expect(await project.run("--version")).toMatchObject({ code: 0, stdout: expect.stringMatching(/^\d+\.\d+\.\d+/) });
});

test.each([
  ["", "Give a command"],
  ["inspcet", "Unknown command inspcet"],
  ["inspect", "needs a script or a saved trace"],
  ["inspect trace.json --out", "--out needs a value"],
  ["inspect trace.json --port 99999", '--port takes a whole number from 0 to 65535, not "99999"'],
  ["inspect trace.json --out a.txt --format svg", '--format takes one of html, chrome, trace, dot, not "svg"'],
  ["inspect loud.js --out a.png", "The ending of a.png names no format"],
])("ampflow %s is a usage error", async (line, message) => {
  using errors = vi.spyOn(console, "error").mockImplementation(() => {});
  expect(await main(line.split(" ").filter(Boolean), "1.0.0")).toBe(2);
  expect(errors).toHaveBeenCalledExactlyOnceWith(expect.stringContaining(message));
});

test.each([
  ["inspect trace.json --otu a.html", 2, "Unknown option --otu"],
  ["inspect absent.js", 1, "Cannot open absent.js: there is no such file"],
  ["inspect package.json", 1, "Cannot open package.json: This is not an ampflow trace"],
  ["inspect loud.js --out absent/a.html", 1, "Cannot write absent/a.html: there is no such file or folder"],
  ["inspect trace.json --out ./trace.json", 1, "it is the file being inspected"],
])("ampflow %s exits with %i", async (line, code, message) => {
  const result = await project.run(...line.split(" "));
  expect(result).toEqual({ code, stdout: "", stderr: expect.stringContaining(message) });
});

test("an oversized file is refused without being read", async () => {
  project.write("huge.json", "");
  truncateSync(project.path("huge.json"), 5 * 2 ** 30);
  expect(await project.run("inspect", "huge.json")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("has 5 GiB"),
  });
});

test("a saved trace is exported in the format that each ending names", async () => {
  await project.run("inspect", "trace.json", "--out", "a.dot", "--out=a.chrome.json", "--out", "a.json");
  await project.run("inspect", "--format", "dot", "--out", "graph.txt", "trace.json");
  expect(project.read("a.dot")).toBe(toDot(trace));
  expect(project.read("graph.txt")).toBe(toDot(trace));
  expect(project.read("a.chrome.json")).toBe(toChromeTrace(trace));
  expect(readTrace(project.read("a.json"))).toEqual(trace);
});

describe("a script", () => {
  test("gets its arguments and keeps standard output to itself", async () => {
    project.write("echo.js", `${PRELUDE} step(); console.log(process.argv.slice(2).join("|"), ...await cells.read());`);
    const result = await project.run("inspect", "echo.js", "a b", "-xy", "--out", "echo.json", "--", "--out", "--help");
    expect(result).toMatchObject({ code: 0, stdout: "a b|-xy|--out|--help 2 3 4\n" });
    expect(result.stderr).toContain("1 launch in 1 dispatch; 12 B uploaded, 12 B downloaded.");
    expect(launchesIn("echo.json")).toMatchObject([{ label: "step", callSite: expect.stringMatching(/^echo\.js:5:/) }]);
  });

  test.each([
    ["exits", "process.exit(7)", 7],
    ["throws", 'throw new Error("broken")', 1],
    ["is killed", 'process.kill(process.pid, "SIGKILL")', 137],
  ])("that %s leaves its trace and its exit code", async (_, ending, code) => {
    project.write("ends.js", `${PRELUDE} step("${code}"); ${ending};`);
    expect(await project.run("inspect", "ends.js", "--out", "ends.json")).toMatchObject({ code });
    expect(launchesIn("ends.json")).toMatchObject([{ label: String(code) }]);
  });

  test("that never ends is stopped by an interrupt, and leaves its trace", async () => {
    project.write("spins.js", `${PRELUDE} step(); step(); console.log("spinning"); for (;;);`);
    const { child, printed, ended } = project.start(["inspect", "spins.js", "--out", "spins.json"]);
    await printed(/spinning/);
    expect(existsSync(project.path("spins.json"))).toBe(false);
    child.kill("SIGINT");
    expect(await ended).toMatchObject({ code: 130 });
    expect(launchesIn("spins.json")).toHaveLength(2);
  });

  test("that outgrows --max-size runs to its end, and is told so", async () => {
    project.write(
      "long.js",
      `${PRELUDE} for (let n = 0; n < 300; n++) step("x".repeat(5000)); console.log(...await cells.read());`,
    );
    const result = await project.run("inspect", "long.js", "--max-size", "1", "--out", "long.json");
    expect(result).toMatchObject({
      code: 0,
      stdout: "301 302 303\n",
      stderr: expect.stringContaining("limit of 1 MiB"),
    });
    expect(project.read("long.json").length).toBeLessThanOrEqual(2 ** 20);
  });

  test("is recorded without the processes that it forks", async () => {
    project.write("child.js", `${PRELUDE} await step("child");`);
    project.write(
      "parent.js",
      `${PRELUDE} (await import("node:child_process")).fork("child.js").on("exit", (code) => step("exit " + code));`,
    );
    await project.run("inspect", "parent.js", "--out", "parent.json");
    expect(launchesIn("parent.json")).toMatchObject([{ label: "exit 0" }]);
  });
});

describe("info", () => {
  test("lists each accelerator with its limits, and marks the default", async () => {
    const { code, stdout } = await project.start(["info"], { AMPFLOW_ACCELERATOR: "cpu" }).ended;
    expect(code).toBe(0);
    expect(stdout).toMatch(/^cpu \(default\): .*\n( {2}.*\n)* {2}largest array +\d/m);
    expect(stdout).toMatch(/^reference: /m);
    expect(stdout).not.toMatch(/undefined|NaN|Infinity/);
  });

  test.runIf(process.platform === "linux")("says why one is missing", async () => {
    const { code, stdout } = await project.start(["info"], {
      VK_ICD_FILENAMES: project.path("none"),
      LD_LIBRARY_PATH: "",
    }).ended;
    expect(code).toBe(0);
    expect(stdout).toMatch(/^webgpu: unavailable\n {2}.*adapter/m);
  });
});
