import { readFileSync } from "node:fs";
import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { repository } from "#testing/processes";

/** The errors in one file, which may exist only as `text`. */
function errorsIn(path, overrides, text = readFileSync(path, "utf8")) {
  const system = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { options } = ts.getParsedCommandLineOfConfigFile(join(repository, "tsconfig.json"), overrides, system);
  const host = ts.createCompilerHost(options);
  host.readFile = (name) => (join(name) === path ? text : ts.sys.readFile(name));
  const program = ts.createProgram([path], options, host);
  return program
    .getSemanticDiagnostics(program.getSourceFile(path))
    .map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"));
}

test("texture kernels need no annotation, and misuse is a type error", () => {
  const fixture = join(import.meta.dirname, "fixtures/typed-kernels.ts");
  expect(errorsIn(fixture, { noUncheckedIndexedAccess: false })).toEqual([]);
});

test("the interop declarations need no WebGPU types", () => {
  const { outputText } = ts.transpileDeclaration(readFileSync(join(repository, "src/interop.ts"), "utf8"), {});
  expect(outputText).not.toMatch(/@ampflow\/gpu|reference types/);
  expect(errorsIn(join(repository, "src/interop.d.ts"), { types: [], skipLibCheck: false }, outputText)).toEqual([]);
});
