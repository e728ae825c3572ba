import { fileURLToPath } from "node:url";
import ts from "typescript";
import { expect, test } from "vitest";

const pathOf = (relative: string) => fileURLToPath(new URL(relative, import.meta.url));

test("types flow through a chain with no annotations", () => {
  const host = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
  const { options, fileNames } = ts.getParsedCommandLineOfConfigFile(pathOf("tsconfig.json"), {}, host);
  const program = ts.createProgram(fileNames, options);
  const errors = program.getSemanticDiagnostics(program.getSourceFile(pathOf("typed-chains.ts")));
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost(options))).toBe("");
});
