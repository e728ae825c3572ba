import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

const pathOf = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

const config = ts.getParsedCommandLineOfConfigFile(
  pathOf("../../../../tsconfig.json"),
  { types: [] },
  {
    ...ts.sys,
    onUnRecoverableConfigFileDiagnostic() {},
  },
);

// Parsing the library takes most of the time, so the programs share its files.
const host = { ...ts.createCompilerHost(config.options), jsDocParsingMode: ts.JSDocParsingMode.ParseNone };
const parsed = new Map<string, ts.SourceFile>();
const { getSourceFile } = host;
host.getSourceFile = (name, ...rest) => {
  if (!parsed.has(name)) parsed.set(name, getSourceFile(name, ...rest));
  return parsed.get(name);
};

/** The errors in these fixtures, and not in the library, whose own type check is separate. */
function errorsIn(fixtures: string[], overrides: ts.CompilerOptions): string[] {
  const files = ["data", ...fixtures].map((name) => pathOf(`fixtures/${name}.ts`));
  const program = ts.createProgram(files, { ...config.options, ...overrides }, host);
  const diagnostics = files
    .map((file) => program.getSourceFile(file))
    .flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)]);
  return diagnostics.map(({ file, start, messageText }) => {
    const line = file && file.getLineAndCharacterOfPosition(start).line + 1;
    return `${file?.fileName}:${line}: ${ts.flattenDiagnosticMessageText(messageText, "\n")}`;
  });
}

test("right kernels need no annotation, and wrong ones are type errors", () => {
  expect(errorsIn(["indexing", "methods", "everyday"], { noUncheckedIndexedAccess: false })).toEqual([]);
});

test("with noUncheckedIndexedAccess, get and set need no assertion", () => {
  expect(errorsIn(["methods"], { noUncheckedIndexedAccess: true })).toEqual([]);
});
