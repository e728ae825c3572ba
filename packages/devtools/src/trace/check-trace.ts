import { InvalidArgumentError } from "@ampflow/core";
import { describeValue } from "@ampflow/core/internal";
import { type BaseIssue, safeParse } from "valibot";
import { TRACE_FORMAT, TRACE_VERSION, type Trace } from "./format.ts";
import { traceSchema } from "./schema.ts";

type Fields = Readonly<Record<string, unknown>>;

/** `migrations[n - 1]` rewrites a trace of version `n` as version `n + 1`. Each new version adds one. */
const migrations: readonly ((older: Fields) => Fields)[] = [];

const TABLES_WITH_IDS = ["accelerators", "views", "sources", "kernels", "programs", "commands", "batches"] as const;

/** Returns the value as a trace of the current version, or throws an error that says why it is not one. */
export function checkTrace(value: unknown): Trace {
  const fields = checkFormat(value);
  const current = migrations.slice(checkVersion(fields) - 1).reduce((older, migrate) => migrate(older), fields);
  const result = safeParse(traceSchema(), current, { abortEarly: true });
  if (!result.success) throw new InvalidArgumentError(`The trace is damaged: ${describeIssue(result.issues[0])}.`);
  checkIds(result.output);
  return result.output;
}

function checkFormat(value: unknown): Fields {
  const fields = (value ?? {}) as Fields;
  if (fields.format === TRACE_FORMAT) return fields;
  if (value instanceof Promise) throw new InvalidArgumentError("Expected a trace, but got a Promise. Await it first.");
  const found = fields.traceEvents ? "a file of Chrome trace events, which Perfetto opens" : describeValue(value);
  throw new InvalidArgumentError(
    `This is not an ampflow trace: expected an object with "format": "${TRACE_FORMAT}", but found ${found}. ` +
      "Make one with record() or ampflow inspect.",
  );
}

function checkVersion({ version }: Fields): number {
  if (typeof version !== "number" || !Number.isInteger(version) || version < 1) {
    throw new InvalidArgumentError(
      `The trace is damaged: version should be a whole number, 1 or more, but is ${describeValue(version)}.`,
    );
  }
  if (version > TRACE_VERSION) {
    throw new InvalidArgumentError(
      `The trace has version ${version}, which is newer than this ampflow reads (up to ${TRACE_VERSION}). ` +
        "Upgrade ampflow to open it.",
    );
  }
  return version;
}

function describeIssue({ path, input, expected, type, message }: BaseIssue<unknown>): string {
  const place = (path ?? [])
    .map(({ key }) => (typeof key === "number" ? `[${key}]` : `.${key}`))
    .join("")
    .slice(1);
  if (input === undefined) return `${place} is missing`;
  const wanted = type === "custom" ? message : `${expected?.startsWith("(") ? "one of" : "of type"} ${expected}`;
  return `${place} should be ${wanted}, but is ${describeValue(input)}`;
}

function checkIds(trace: Trace): void {
  for (const table of TABLES_WITH_IDS) {
    const seen = new Set<number>();
    for (const { id } of trace[table]) {
      if (seen.has(id)) throw new InvalidArgumentError(`The trace is damaged: two ${table} have the id ${id}.`);
      seen.add(id);
    }
  }
}
