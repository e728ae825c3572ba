import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { repository } from "#testing/processes";

test("general view types take any view, and mismatches are type errors", () => {
  const fixture = join(import.meta.dirname, "fixtures/view-types.ts");
  const { options } = ts.getParsedCommandLineOfConfigFile(join(repository, "tsconfig.json"), {}, ts.sys);
  const program = ts.createProgram([fixture], options);
  const errors = program.getSemanticDiagnostics(program.getSourceFile(fixture));
  expect(errors.map(({ messageText }) => ts.flattenDiagnosticMessageText(messageText, "\n"))).toEqual([]);
});
