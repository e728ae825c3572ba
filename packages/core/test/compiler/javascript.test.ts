import { describe, expect, it } from "vitest";
import { accelerators } from "#testing/accelerators";
import { corpus } from "./corpus/index.ts";
import { differences, fromText, inJavaScript, onAccelerator } from "./run.ts";

describe.each(accelerators)("a kernel means what it means in JavaScript, on %s", (name) => {
  it.each(Object.entries(corpus))("%s", async (_, kernel) => {
    expect(differences(await onAccelerator(name, kernel), inJavaScript(kernel))).toEqual([]);
  });

  // Not in the corpus, because terser changes what it means.
  it("a default's closure keeps the parameter that a var hides", async () => {
    const kernel = fromText(`([i], { out }) => {
      function add(p, first = () => p) {
        var p = p + 5;
        return first() * 100 + p;
      }
      out[i] = add(i);
    }`);
    expect(differences(await onAccelerator(name, kernel), inJavaScript(kernel))).toEqual([]);
  });
});
