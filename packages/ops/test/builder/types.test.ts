import { join } from "node:path";
import { expect, test } from "vitest";
import { typeErrorsIn } from "#testing/type-errors";

test("types flow through a chain with no annotations", () => {
  expect(typeErrorsIn([join(import.meta.dirname, "typed-chains.ts")])).toEqual([]);
});
