import { parseArgs } from "node:util";
import { UsageError } from "./command-error.ts";
import { type Output, outputTo } from "./outputs.ts";
import { isScript } from "./run-program.ts";

const OPTIONS = {
  out: { type: "string" },
  format: { type: "string" },
  port: { type: "string" },
  "max-size": { type: "string" },
} as const;

type OptionName = keyof typeof OPTIONS;

export interface InspectOptions {
  /** A script or a saved trace. */
  readonly input: string;
  readonly scriptArguments: readonly string[];
  readonly outputs: readonly Output[];
  readonly port: number;
  readonly maxBytes: number | undefined;
}

export function parseInspectOptions(args: readonly string[]): InspectOptions {
  const { values, rest } = separate(args);
  const [input, ...scriptArguments] = rest;
  if (input === undefined) throw new UsageError("inspect needs a script or a saved trace.");
  const stray = input.startsWith("-") ? input : !isScript(input) && scriptArguments[0];
  if (stray) throw new UsageError(`Unknown ${stray.startsWith("-") ? "option" : "argument"} ${stray}.`);

  const format = values.format.at(-1);
  const [port, maxSize] = [values.port.at(-1), values["max-size"].at(-1)];
  if (format !== undefined && values.out.length !== 1) throw new UsageError("--format goes with exactly one --out.");
  if (port !== undefined && values.out.length > 0)
    throw new UsageError("With --out nothing is served, so --port has no use.");
  if (maxSize !== undefined && !isScript(input)) throw new UsageError("--max-size applies only to a script.");
  return {
    input,
    scriptArguments,
    outputs: values.out.map((path) => outputTo(path, format)),
    port: port === undefined ? 0 : wholeNumber("--port", port, 0, 65535),
    maxBytes: maxSize === undefined ? undefined : wholeNumber("--max-size", maxSize, 1, 128) * 2 ** 20,
  };
}

/** Takes our own options out from anywhere before `--`, and leaves the rest as they were typed. */
function separate(args: readonly string[]): { values: Record<OptionName, string[]>; rest: string[] } {
  const { tokens } = parseArgs({ args: [...args], options: OPTIONS, strict: false, tokens: true });
  const values: Record<OptionName, string[]> = { out: [], format: [], port: [], "max-size": [] };
  const taken = new Set<number>();
  for (const token of tokens) {
    if (token.kind === "option-terminator") taken.add(token.index);
    if (token.kind !== "option" || !Object.hasOwn(OPTIONS, token.name)) continue;
    if (!token.value || token.value.startsWith("--")) throw new UsageError(`${token.rawName} needs a value.`);
    values[token.name as OptionName].push(token.value);
    taken.add(token.index).add(token.inlineValue ? token.index : token.index + 1);
  }
  return { values, rest: args.filter((_, position) => !taken.has(position)) };
}

function wholeNumber(option: string, text: string, least: number, most: number): number {
  if (/^\d+$/.test(text) && Number(text) >= least && Number(text) <= most) return Number(text);
  throw new UsageError(`${option} takes a whole number from ${least} to ${most}, not "${text}".`);
}
