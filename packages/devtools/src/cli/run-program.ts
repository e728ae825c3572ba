import { spawn } from "node:child_process";
import { createRequire } from "node:module";
import { constants } from "node:os";
import { resolve } from "node:path";
import { createInterface } from "node:readline";
import type { Readable } from "node:stream";
import { pathToFileURL } from "node:url";
import type { AmpEvent } from "@ampflow/core";
import { assetUrl } from "../assets.ts";
import { CommandError } from "./command-error.ts";

const EVENTS_FD = 3;

export interface Outcome {
  /** As a shell would report it. */
  readonly exitCode: number;
  readonly description: string;
}

export interface Program {
  /** Settles after the last event. */
  readonly ended: Promise<Outcome>;
  /** Passes on a signal that this process received. A second one kills the program. */
  interrupt(signal: NodeJS.Signals): void;
}

export function isScript(path: string): boolean {
  return /\.([cm]?[jt]s|[jt]sx)$/i.test(path);
}

/** Runs a script in a process of its own, on this terminal, and reports every event of its accelerators. */
export function runProgram(script: string, args: readonly string[], onEvent: (event: AmpEvent) => void): Program {
  const preloads = [assetUrl("preload.js"), ...loaderFor(script)].flatMap(({ href }) => ["--import", href]);
  const child = spawn(process.execPath, [...preloads, resolve(script), ...args], {
    stdio: ["inherit", "inherit", "inherit", "pipe"],
    env: { ...process.env, AMPFLOW_INSPECT_FD: String(EVENTS_FD) },
  });
  createInterface({ input: child.stdio[EVENTS_FD] as Readable }).on("line", (line) => {
    const event = parseEvent(line);
    if (event) onEvent(event);
  });

  let interruptions = 0;
  return {
    ended: new Promise((settle, reject) => {
      child.on("error", reject);
      child.on("close", (code, signal) => settle(outcomeOf(code, signal)));
    }),
    interrupt(signal) {
      if (interruptions++ > 0) child.kill("SIGKILL");
      // A terminal sends Ctrl+C to the program itself.
      else if (signal !== "SIGINT" || !process.stdin.isTTY) child.kill(signal);
    },
  };
}

/** A program that is killed in the middle of a write leaves half a line. */
function parseEvent(line: string): AmpEvent | undefined {
  try {
    return JSON.parse(line);
  } catch {
    return undefined;
  }
}

function outcomeOf(code: number | null, signal: NodeJS.Signals | null): Outcome {
  if (signal) return { exitCode: 128 + constants.signals[signal], description: `stopped by ${signal}` };
  return { exitCode: code ?? 1, description: code === 0 ? "finished" : `exited with code ${code}` };
}

/** TypeScript goes through the project's own tsx, or else through Node, if it can strip types. */
function loaderFor(script: string): URL[] {
  if (/\.[cm]?js$/i.test(script)) return [];
  try {
    return [pathToFileURL(createRequire(resolve(script)).resolve("tsx"))];
  } catch {
    if ("typescript" in process.features && process.features.typescript) return [];
    throw new CommandError(
      `This Node cannot run ${script} by itself. Install tsx in its project, or compile it first.`,
    );
  }
}
