import { CommandError, UsageError } from "./command-error.ts";
import { info } from "./info.ts";
import { inspect } from "./inspect.ts";
import { parseInspectOptions } from "./inspect-options.ts";

const HELP = `Usage:
  ampflow inspect <script> [options] [-- arguments]   Run a program, and inspect it as it runs
  ampflow inspect <trace.json> [options]              Open a saved trace
  ampflow info                                        List the accelerators, their limits, and why any is missing
  ampflow --help | --version

Options of inspect:
  --out <file>       Write a file instead of serving. May be repeated. The ending chooses the format:
                       .html         html     the inspector and the trace in one file
                       .json         trace    the trace
                       .chrome.json  chrome   Chrome trace events, for Perfetto
                       .dot          dot      the graph, for Graphviz
  --format <name>    The format of --out, whatever its ending
  --port <number>    The port on 127.0.0.1 to serve at (default: any free one)
  --max-size <MiB>   The size at which recording stops, from 1 to 128 (default: 64)

Other arguments after the script go to the script, and so does everything after --.

Exit codes:
  0  success
  1  a file, a trace, a port or the default accelerator could not be opened or written
  2  the command line is wrong
  Once a script has run, its own exit code is passed on.`;

/** Runs the `ampflow` command, and resolves with its exit code. */
export async function main(args: readonly string[], version: string): Promise<number> {
  try {
    return await dispatch(args, version);
  } catch (error) {
    if (!(error instanceof CommandError)) throw error;
    console.error(`ampflow: ${error.message.replace(/\p{Cc}/gu, " ")}`);
    return error.exitCode;
  }
}

async function dispatch(args: readonly string[], version: string): Promise<number> {
  const [command, ...rest] = args;
  const own = args.includes("--") ? args.slice(0, args.indexOf("--")) : args;
  if (command === "help" || own.includes("--help") || own.slice(0, 2).includes("-h")) return print(HELP);
  if (command === "--version") return print(version);
  if (command === "inspect") return inspect(parseInspectOptions(rest));
  if (command === "info" && rest.length === 0) return info();
  if (command === "info") throw new UsageError(`info takes no arguments, but got ${rest[0]}.`);
  throw new UsageError(
    command ? `Unknown command ${command}; there are inspect and info.` : "Give a command: inspect or info.",
  );
}

function print(text: string): number {
  console.log(text);
  return 0;
}
