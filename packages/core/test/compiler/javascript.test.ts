import { describe, expect, it } from "vitest";
import { accelerators } from "#testing/accelerators";
import { corpus } from "./corpus/index.ts";
import { differences, inJavaScript, onAccelerator } from "./run.ts";

describe.each(accelerators)("a kernel means what it means in JavaScript, on %s", (name) => {
  it.each(Object.entries(corpus))("%s", async (_, kernel) => {
    expect(differences(await onAccelerator(name, kernel), inJavaScript(kernel))).toEqual([]);
  });
});
