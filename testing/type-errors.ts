// Type-checks fixtures with the repository's own compiler and settings.

import { join } from "node:path";
import ts from "typescript";
import { repository } from "./processes.ts";

const system = { ...ts.sys, onUnRecoverableConfigFileDiagnostic() {} };
const { options } = ts.getParsedCommandLineOfConfigFile(join(repository, "tsconfig.json"), {}, system)!;

// Parsing the library takes most of the time, so the programs share its files.
const parsed = new Map<string, ts.SourceFile | undefined>();

/** The errors in these files, and not in the library. A file in `texts` need not exist. */
export function typeErrorsIn(
  files: readonly string[],
  overrides: ts.CompilerOptions = {},
  texts: Readonly<Record<string, string>> = {},
): string[] {
  const host = ts.createCompilerHost(options);
  const { getSourceFile } = host;
  host.readFile = (name) => texts[join(name)] ?? ts.sys.readFile(name);
  host.getSourceFile = (name, ...rest) => {
    if (join(name) in texts || !parsed.has(name)) parsed.set(name, getSourceFile(name, ...rest));
    return parsed.get(name);
  };
  const program = ts.createProgram(files, { ...options, ...overrides }, host);
  return files
    .map((file) => program.getSourceFile(file))
    .flatMap((source) => [...program.getSyntacticDiagnostics(source), ...program.getSemanticDiagnostics(source)])
    .map((diagnostic) => ts.formatDiagnostic(diagnostic, host));
}
