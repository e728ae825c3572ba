// Users have saved traces like this one. If a change breaks these tests, add a migration; never touch the file.

import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { advise, readTrace, toChromeTrace, toDot } from "ampflow/devtools";
import { expect, test } from "vitest";

const file = readFileSync(new URL("../fixtures/version-1.json", import.meta.url));
const saved = JSON.parse(file);

test("the fixture is as it was recorded", () => {
  const hash = createHash("sha256").update(JSON.stringify(saved)).digest("hex");
  expect(hash).toBe("565677644f449fb5ea71d30613478bdfe52dc2e4a3977523c5c85ea3a2789597");
});

test("it opens with every field", () => {
  expect(readTrace(file)).toStrictEqual(saved);
  const truncated = { time: saved.duration, maxBytes: 4096, droppedCommands: 9 };
  expect(readTrace(JSON.stringify({ ...saved, truncated })).truncated).toEqual(truncated);
});

test("it gives the same advice and exports", () => {
  const trace = readTrace(file);
  expect(advise(trace).map(({ code, bytes }) => [code, bytes])).toEqual([
    ["strided-access", undefined],
    ["repeated-upload", 256],
    ["kept-temporary", 256],
  ]);
  expect(toDot(trace).match(/^ +c\d+ \[label/gm)).toHaveLength(saved.commands.length);
  const dispatches = JSON.parse(toChromeTrace(trace)).traceEvents.filter(({ cat }) => cat === "dispatch");
  expect(dispatches.map(({ name }) => name).sort()).toEqual(["add", "double + negate", "halve", "overrun", "tiled"]);
});
