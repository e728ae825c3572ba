import { execFile } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { afterAll } from "vitest";

export const repository = fileURLToPath(new URL("..", import.meta.url));

export interface Outcome {
  /** `null` when the process had to be killed. */
  readonly code: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export interface RunOptions {
  readonly cwd?: string;
  readonly env?: Record<string, string>;
  readonly timeout?: number;
}

/** Runs a program as a user's shell would: without the variables that npm gave the test run. */
export function run(program: string, args: readonly string[], options: RunOptions = {}): Promise<Outcome> {
  const { cwd = repository, timeout = 100_000 } = options;
  const inherited = Object.entries(process.env).filter(([name]) => !/^(npm_[a-z]|INIT_CWD|VITEST|NODE_ENV)/.test(name));
  const env = { ...Object.fromEntries(inherited), NO_COLOR: "1", ...options.env };
  const shell = process.platform === "win32" && /^np[mx]$/.test(program);
  return new Promise((resolve) => {
    const child = execFile(program, args, { cwd, env, timeout, shell, maxBuffer: 2 ** 26 }, (_, stdout, stderr) =>
      resolve({ code: child.exitCode, stdout, stderr }),
    );
  });
}

/** What a program prints. Throws, with all of its output, unless it succeeds. */
export async function outputOf(program: string, args: readonly string[], options?: RunOptions): Promise<string> {
  const { code, stdout, stderr } = await run(program, args, options);
  if (code !== 0) throw new Error(`${program} ${args.join(" ")} ended with ${code}:\n${stdout}${stderr}`);
  return stdout;
}

/** A folder outside the repository that lasts as long as the test file. */
export function temporaryFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "ampflow-"));
  afterAll(() => rmSync(folder, { recursive: true, force: true }), 120_000);
  return folder;
}

/** Node's arguments for running a TypeScript program against the built package. */
export function withTsx(script: string, ...args: string[]): string[] {
  const tsx = join(repository, "node_modules/tsx/dist/cli.mjs");
  return [tsx, "--tsconfig", join(repository, "examples/tsconfig.json"), script, ...args];
}
