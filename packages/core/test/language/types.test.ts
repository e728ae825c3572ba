import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

const pathOf = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

/** The errors in these fixtures, and not in the library, whose own type check is separate. */
function errorsIn(fixtures: string[], overrides: ts.CompilerOptions): string[] {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { options } = ts.getParsedCommandLineOfConfigFile(pathOf("../../../../tsconfig.json"), overrides, host);
  const files = ["data", ...fixtures].map((name) => pathOf(`fixtures/${name}.ts`));
  const program = ts.createProgram(files, options);
  const diagnostics = files.flatMap((file) => ts.getPreEmitDiagnostics(program, program.getSourceFile(file)));
  return diagnostics.map(({ file, start, messageText }) => {
    const line = file && file.getLineAndCharacterOfPosition(start).line + 1;
    return `${file?.fileName}:${line}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  });
}

test("right kernels need no annotation, and wrong ones are type errors", () => {
  expect(errorsIn(["indexing", "methods"], { noUncheckedIndexedAccess: false })).toEqual([]);
});

test("with noUncheckedIndexedAccess, get and set need no assertion", () => {
  expect(errorsIn(["methods"], { noUncheckedIndexedAccess: true })).toEqual([]);
});
