import { accessSync, constants, statSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { toChromeTrace } from "../exports/chrome-trace.ts";
import { toDot } from "../exports/dot.ts";
import type { Trace } from "../trace/format.ts";
import { failureTo, UsageError } from "./command-error.ts";
import { inspectorPage } from "./page.ts";

interface Format {
  readonly name: string;
  readonly ending: RegExp;
  readonly render: (trace: Trace) => string;
}

/** The first whose ending fits is taken. */
const FORMATS: readonly Format[] = [
  { name: "html", ending: /\.html?$/i, render: inspectorPage },
  { name: "chrome", ending: /\.(chrome|perfetto)\.json$/i, render: toChromeTrace },
  { name: "trace", ending: /\.json$/i, render: (trace) => JSON.stringify(trace) },
  { name: "dot", ending: /\.(dot|gv)$/i, render: toDot },
];

export interface Output {
  readonly path: string;
  readonly format: Format;
}

export function outputTo(path: string, formatName: string | undefined): Output {
  const format = FORMATS.find(({ name, ending }) => (formatName ? name === formatName : ending.test(path)));
  if (format) return { path, format };
  const names = FORMATS.map(({ name }) => name).join(", ");
  if (formatName) throw new UsageError(`--format takes one of ${names}, not "${formatName}".`);
  throw new UsageError(
    `The ending of ${path} names no format. Add --format (${names}), or put -- before the script's own --out.`,
  );
}

/** Called before the program runs, so that a long run is not lost to a mistyped path. */
export function checkWritable({ path }: Output, input: string): void {
  try {
    const [existing, source] = [statSync(path, { throwIfNoEntry: false }), statSync(input)];
    if (existing?.isDirectory()) throw new Error("it is a folder.");
    if (existing?.ino === source.ino && existing.dev === source.dev) throw new Error("it is the file being inspected.");
    accessSync(existing ? path : dirname(path), constants.W_OK);
  } catch (error) {
    throw failureTo(`write ${path}`, error);
  }
}

export function writeOutput({ path, format }: Output, trace: Trace): void {
  const text = format.render(trace);
  try {
    writeFileSync(path, text);
  } catch (error) {
    throw failureTo(`write ${path}`, error);
  }
}
