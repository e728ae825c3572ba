import { join } from "node:path";
import { expect, test } from "vitest";
import { typeErrorsIn } from "#testing/type-errors";

test("general view types take any view, and mismatches are type errors", () => {
  expect(typeErrorsIn([join(import.meta.dirname, "fixtures/view-types.ts")])).toEqual([]);
});
