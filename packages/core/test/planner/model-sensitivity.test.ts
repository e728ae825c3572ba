// The random programs are worth running only if they fail when the runtime is wrong. Each test breaks one rule.

import fc from "fast-check";
import { afterEach, expect, test, vi } from "vitest";
import { Hazards } from "../../src/graph/hazards.ts";
import { belongToSameThreads } from "../../src/passes/fusion/territory.ts";
import { Directory } from "../../src/planner/directory.ts";
import { Arrival } from "../../src/planner/host-memory.ts";
import { agreesWithModel, queuesOn } from "./model.ts";

vi.mock("../../src/passes/fusion/territory.ts", { spy: true });

afterEach(() => {
  vi.restoreAllMocks();
  vi.mocked(belongToSameThreads).mockReset();
});

async function firstFailure() {
  const property = agreesWithModel(await queuesOn("reference"));
  const { failed, errorInstance } = await fc.check(property, { seed: 1, numRuns: 120, endOnFailure: true });
  return failed ? errorInstance.message : "no failure";
}

const WRONG_VALUES = /every shared copy has the newest value|Expected values/;

test("a write that leaves other copies valid is noticed", async () => {
  vi.spyOn(Directory.prototype, "write").mockImplementation(Directory.prototype.share);
  expect(await firstFailure()).toMatch(WRONG_VALUES);
});

test("a late download that lands on newer bytes is noticed", async () => {
  vi.spyOn(Arrival.prototype, "cancel").mockImplementation(() => {});
  expect(await firstFailure()).toMatch(WRONG_VALUES);
});

test("a graph without edges is noticed", async () => {
  const { add } = Hazards.prototype;
  vi.spyOn(Hazards.prototype, "add").mockImplementation(function (command, access) {
    add.call(this, command, access, []);
  });
  expect(await firstFailure()).toMatch(WRONG_VALUES);
});

test("a fusion rule that lets one thread read what another writes is noticed", async () => {
  vi.mocked(belongToSameThreads).mockReturnValue(true);
  expect(await firstFailure()).toMatch(new RegExp(`${WRONG_VALUES.source}|race`));
});
