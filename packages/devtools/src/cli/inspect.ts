import { accessSync, constants, readFileSync, statSync } from "node:fs";
import { basename } from "node:path";
import { TraceBuilder } from "../recording/trace-builder.ts";
import type { Trace } from "../trace/format.ts";
import { checkFileSize, readTrace } from "../trace/read-trace.ts";
import { failureTo } from "./command-error.ts";
import type { InspectOptions } from "./inspect-options.ts";
import { checkWritable, type Output, writeOutput } from "./outputs.ts";
import { isScript, runProgram } from "./run-program.ts";
import { type Server, type Subject, serve } from "./server.ts";
import { summaryOf } from "./summary.ts";

/** Resolves with the exit code. Everything it says goes to standard error: standard output is the program's. */
export async function inspect(options: InspectOptions): Promise<number> {
  const { input, outputs } = options;
  try {
    accessSync(input, constants.R_OK);
  } catch (error) {
    throw failureTo(`open ${input}`, error);
  }
  for (const output of outputs) checkWritable(output, input);
  return isScript(input) ? inspectScript(options) : inspectTrace(options);
}

async function inspectTrace({ input, outputs, port }: InspectOptions): Promise<number> {
  const trace = openTrace(input);
  report(trace, outputs);
  if (outputs.length > 0) return 0;
  const interrupted = onInterrupt();
  const server = await announce({ revision: 0, state: () => ({ trace, isFinal: true }) }, port);
  await interrupted;
  server.close();
  return 0;
}

async function inspectScript({ input, scriptArguments, outputs, port, maxBytes }: InspectOptions): Promise<number> {
  const builder = new TraceBuilder(0, { title: basename(input), maxBytes });
  let status = "running";
  const subject = { revision: 0, state: () => ({ trace: builder.snapshot(), status, isFinal: status !== "running" }) };
  const server = outputs.length === 0 ? await announce(subject, port) : undefined;
  try {
    const program = runProgram(input, scriptArguments, (event) => {
      // A full trace only counts what it drops, which is not worth sending it all again.
      if (!builder.isFull) subject.revision++;
      builder.add(event);
    });
    const interrupted = onInterrupt(program.interrupt);
    const { exitCode, description } = await program.ended;
    status = description;
    subject.revision++;
    console.error(`${input} ${description}.`);
    report(builder.snapshot(), outputs);
    if (server) await interrupted;
    return exitCode;
  } finally {
    server?.close();
  }
}

function openTrace(path: string): Trace {
  try {
    checkFileSize(statSync(path).size);
    return readTrace(readFileSync(path));
  } catch (error) {
    throw failureTo(`open ${path}`, error);
  }
}

function report(trace: Trace, outputs: readonly Output[]): void {
  console.error(summaryOf(trace));
  for (const output of outputs) {
    writeOutput(output, trace);
    console.error(`Wrote ${output.path}`);
  }
}

async function announce(subject: Subject, port: number): Promise<Server> {
  const server = await serve(subject, port);
  console.error(`The inspector is at ${server.url} (Ctrl+C ends it)`);
  return server;
}

/** Resolves at the first request to stop, and reports every one. */
function onInterrupt(listener?: (signal: NodeJS.Signals) => void): Promise<void> {
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"] as const) {
      process.on(signal, () => {
        listener?.(signal);
        resolve();
      });
    }
  });
}
