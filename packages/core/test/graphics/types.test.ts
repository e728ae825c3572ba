import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { repository } from "#testing/processes";
import { typeErrorsIn } from "#testing/type-errors";

test("texture kernels need no annotation, and misuse is a type error", () => {
  const fixture = join(import.meta.dirname, "fixtures/typed-kernels.ts");
  expect(typeErrorsIn([fixture], { noUncheckedIndexedAccess: false })).toEqual([]);
});

test("the interop declarations need no WebGPU types", () => {
  const { outputText } = ts.transpileDeclaration(readFileSync(join(repository, "src/interop.ts"), "utf8"), {});
  expect(outputText).not.toMatch(/@ampflow\/gpu|reference types/);
  const path = join(repository, "src/interop.d.ts");
  expect(typeErrorsIn([path], { types: [], skipLibCheck: false }, { [path]: outputText })).toEqual([]);
});
