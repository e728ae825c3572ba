import { join } from "node:path";
import { expect, test } from "vitest";
import { typeErrorsIn } from "#testing/type-errors";

function errorsIn(fixtures: string[], overrides: object): string[] {
  const files = ["data", ...fixtures].map((name) => join(import.meta.dirname, `fixtures/${name}.ts`));
  return typeErrorsIn(files, { types: [], ...overrides });
}

test("right kernels need no annotation, and wrong ones are type errors", () => {
  expect(errorsIn(["indexing", "methods", "everyday"], { noUncheckedIndexedAccess: false })).toEqual([]);
});

test("with noUncheckedIndexedAccess, get and set need no assertion", () => {
  expect(errorsIn(["methods"], { noUncheckedIndexedAccess: true })).toEqual([]);
});
