// Folds the runtime's events into the tables of a trace. Every field is copied by name, so that a change
// to an event cannot leak into the format. Each addition is charged at its size as JSON; the first that
// does not fit ends the recording, which leaves a true account of the program up to that moment.

import { type AmpEvent, InvalidArgumentError } from "@ampflow/core";
import { describeValue } from "@ampflow/core/internal";
import { TRACE_FORMAT, TRACE_VERSION, type Trace } from "../trace/format.ts";
import * as rows from "./rows.ts";

const DEFAULT_MAX_BYTES = 64 * 2 ** 20;
const LEAST_MAX_BYTES = 4096;
const MOST_MAX_BYTES = 128 * 2 ** 20;
/** Kept free for `duration` and `truncated`. */
const RESERVED_BYTES = 160;

/** Settings of a recording. */
export interface RecordOptions {
  /** Heads the inspector and the exports. */
  readonly title?: string | undefined;
  /** The most that the trace takes as JSON: 64 MiB unless given, and at most 128 MiB. */
  readonly maxBytes?: number | undefined;
}

type TableName = Exclude<keyof Trace, "format" | "version" | "title" | "duration" | "truncated">;
type Row<Name extends TableName> = Trace[Name][number];
type KeyedTableName = { [Name in TableName]: Row<Name> extends { id: number } ? Name : never }[TableName];

export class TraceBuilder {
  readonly #title: string;
  readonly #maxBytes: number;
  readonly #origin: number;
  readonly #tables: { readonly [Name in TableName]: Map<number, Row<Name>> } = {
    accelerators: new Map(),
    views: new Map(),
    sources: new Map(),
    kernels: new Map(),
    programs: new Map(),
    commands: new Map(),
    fusions: new Map(),
    compiles: new Map(),
    transfers: new Map(),
    batches: new Map(),
    residency: new Map(),
    memory: new Map(),
  };
  #bytes = 0;
  #now = 0;
  #truncated: Trace["truncated"];

  /** `origin` is when the recording began, on the events' clock. */
  constructor(origin: number, options: RecordOptions) {
    const { title = "ampflow trace", maxBytes = DEFAULT_MAX_BYTES } = options;
    if (!Number.isInteger(maxBytes) || maxBytes < LEAST_MAX_BYTES || maxBytes > MOST_MAX_BYTES) {
      throw new InvalidArgumentError(
        `maxBytes must be a whole number from ${LEAST_MAX_BYTES} to ${MOST_MAX_BYTES}, but is ${describeValue(maxBytes)}.`,
      );
    }
    if (typeof title !== "string" || title.length > 500) {
      throw new InvalidArgumentError(
        `title must be a string of at most 500 characters, but is ${describeValue(title)}.`,
      );
    }
    this.#title = title;
    this.#maxBytes = maxBytes;
    this.#origin = origin;
    this.#bytes = jsonBytes(this.snapshot()) + RESERVED_BYTES;
  }

  get isFull(): boolean {
    return this.#truncated !== undefined;
  }

  add(event: AmpEvent): void {
    if (!this.#truncated) {
      this.#now = this.#clock(event.time);
      if (!this.#fold(event)) this.#truncated = { time: this.#now, maxBytes: this.#maxBytes, droppedCommands: 0 };
    }
    if (this.#truncated && event.type === "record") {
      this.#truncated = { ...this.#truncated, droppedCommands: this.#truncated.droppedCommands + 1 };
    }
  }

  /** The trace so far. Later events leave it as it is. */
  snapshot(): Trace {
    const tables = Object.entries(this.#tables).map(([name, table]) => [name, [...table.values()]]);
    return {
      format: TRACE_FORMAT,
      version: TRACE_VERSION,
      title: this.#title,
      duration: this.#now,
      ...(this.#truncated && { truncated: this.#truncated }),
      ...(Object.fromEntries(tables) as Pick<Trace, TableName>),
    };
  }

  readonly #clock = (time: number): number => rows.toMicrosecond(time - this.#origin);

  /** False if the event did not fit. */
  #fold(event: AmpEvent): boolean {
    const time = this.#now;
    switch (event.type) {
      case "view":
        return this.#put("accelerators", rows.accelerator(event)) && this.#put("views", rows.view(event));
      case "source":
        return this.#put("sources", rows.source(event));
      case "kernel":
        return this.#put("kernels", rows.kernel(event));
      case "program":
        return this.#put("programs", rows.program(event));
      case "record":
        return this.#put("commands", rows.command(event, time));
      case "submit":
        return this.#put("batches", rows.batch(event, time));
      case "fuse":
        return this.#put("fusions", rows.fusion(event));
      case "compile":
        return this.#put("compiles", rows.compile(event, time));
      case "transfer":
        return this.#put("transfers", rows.transfer(event, time));
      case "memory":
        return this.#put("memory", rows.memory(event, time));
      case "residency":
        return this.#put("residency", rows.residency(event, this.#tables.commands.size));
      case "release":
        if (event.how === "discarded") return true;
        return this.#amend("sources", event.source, () => ({ released: { time, how: event.how } }));
      case "prune":
        return this.#amend("commands", event.command, () => ({ pruned: rows.reason(event.reason) }));
      case "fail":
        return this.#amend("commands", event.command, () => ({ failed: rows.reason(event.reason) }));
      case "refuseFusion":
        return this.#amend("commands", event.command, ({ notFused = [] }) => ({
          notFused: [...notFused, { earlier: event.earlier, reason: rows.reason(event.reason) }],
        }));
      case "complete":
        return this.#amend("batches", event.batch, ({ steps }) => ({
          end: time,
          steps: rows.timedSteps(steps, event, this.#clock),
        }));
      default:
        // The inspected program may use a later ampflow, with more kinds of event.
        event satisfies never;
        return true;
    }
  }

  #amend<Name extends KeyedTableName>(name: Name, id: number, change: (row: Row<Name>) => Partial<Row<Name>>): boolean {
    const row = this.#tables[name].get(id);
    return !row || this.#put(name, { ...row, ...change(row) });
  }

  /** Appends the row, or replaces the one with its id. */
  #put<Name extends TableName>(name: Name, row: Row<Name>): boolean {
    const table: Map<number, Row<Name>> = this.#tables[name];
    const key = "id" in row ? row.id : table.size;
    const replaced = table.get(key);
    this.#bytes += jsonBytes(row) - (replaced ? jsonBytes(replaced) : -",".length);
    if (this.#bytes > this.#maxBytes) return false;
    table.set(key, row);
    return true;
  }
}

function jsonBytes(value: object): number {
  const json = JSON.stringify(value);
  return /[^ -~]/.test(json) ? new TextEncoder().encode(json).length : json.length;
}
