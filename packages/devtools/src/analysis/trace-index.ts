import type {
  Trace,
  TraceAccelerator,
  TraceBatch,
  TraceCommand,
  TraceFusion,
  TraceKernel,
  TraceLocation,
  TraceProgram,
  TraceResidency,
  TraceSource,
  TraceStep,
  TraceView,
} from "../trace/format.ts";

/** Looks the rows of a trace up by id, and by the command that they concern. */
export class TraceIndex {
  readonly trace: Trace;
  readonly accelerators: ReadonlyMap<number, TraceAccelerator>;
  readonly views: ReadonlyMap<number, TraceView>;
  readonly sources: ReadonlyMap<number, TraceSource>;
  readonly kernels: ReadonlyMap<number, TraceKernel>;
  readonly programs: ReadonlyMap<number, TraceProgram>;
  readonly #positions = new Map<number, number>();
  readonly #fusions = new Map<number, TraceFusion>();
  readonly #batches = new Map<number, TraceBatch>();
  readonly #steps = new Map<number, TraceStep>();
  readonly #residency: ReadonlyMap<number, readonly TraceResidency[]>;
  readonly #sourceNames: ReadonlyMap<number, string>;
  readonly #acceleratorNames: ReadonlyMap<number, string>;

  constructor(trace: Trace) {
    this.trace = trace;
    this.accelerators = byId(trace.accelerators);
    this.views = byId(trace.views);
    this.sources = byId(trace.sources);
    this.kernels = byId(trace.kernels);
    this.programs = byId(trace.programs);
    this.#residency = groupBy(trace.residency, ({ source }) => source);
    this.#sourceNames = distinctNames(trace.sources, ({ label, kind }) => label ?? kind);
    this.#acceleratorNames = distinctNames(trace.accelerators, ({ name }) => name);
    for (const [position, { id }] of trace.commands.entries()) this.#positions.set(id, position);
    for (const fusion of trace.fusions) for (const id of fusion.commands) this.#fusions.set(id, fusion);
    for (const batch of trace.batches) {
      for (const id of batch.commands) this.#batches.set(id, batch);
      for (const step of batch.steps) for (const id of step.commands) this.#steps.set(id, step);
    }
  }

  command(id: number): TraceCommand | undefined {
    return this.trace.commands[this.#positions.get(id) ?? -1];
  }

  /** Those of the commands that are in the trace. */
  commands(ids: readonly number[]): TraceCommand[] {
    return ids.map((id) => this.command(id)).filter((command) => command !== undefined);
  }

  positionOf(command: TraceCommand): number {
    return this.#positions.get(command.id)!;
  }

  fusionOf(command: TraceCommand): TraceFusion | undefined {
    return this.#fusions.get(command.id);
  }

  batchOf(command: TraceCommand): TraceBatch | undefined {
    return this.#batches.get(command.id);
  }

  stepOf(command: TraceCommand): TraceStep | undefined {
    return this.#steps.get(command.id);
  }

  programOf(command: TraceCommand): TraceProgram | undefined {
    return this.programs.get(this.stepOf(command)?.program ?? -1);
  }

  acceleratorOf({ view }: { readonly view: number }): number {
    return this.views.get(view)?.accelerator ?? -1;
  }

  /** Where a source is valid once the command has run, or at the end. Undefined before its first mention. */
  residencyAfter(source: number, command: TraceCommand | undefined): TraceResidency | undefined {
    const changes = this.#residency.get(source) ?? [];
    if (!command) return changes.at(-1);
    // The host may change a source before the next command, so only the first change can be this command's.
    const count = this.positionOf(command) + 1;
    const changed = command.transfer ? [...command.reads, ...command.writes] : command.writes;
    const own = changed.some((region) => region.source === source) && changes.find((row) => row.commandCount === count);
    return own || changes.findLast(({ commandCount }) => commandCount < count);
  }

  sourceName(id: number): string {
    return this.#sourceNames.get(id) ?? `source ${id}`;
  }

  locationName(location: TraceLocation): string {
    return location === "host" ? "host" : (this.#acceleratorNames.get(location) ?? "another accelerator");
  }

  viewName(id: number): string {
    const accelerator = this.acceleratorOf({ view: id });
    const siblings = this.trace.views.filter((view) => view.accelerator === accelerator);
    const name = this.locationName(accelerator);
    return siblings.length > 1 ? `${name}, view ${siblings.findIndex((view) => view.id === id) + 1}` : name;
  }
}

export function groupBy<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

export function sumOf<Item>(items: readonly Item[], amountOf: (item: Item) => number): number {
  return items.reduce((total, item) => total + amountOf(item), 0);
}

function byId<Row extends { readonly id: number }>(rows: readonly Row[]): Map<number, Row> {
  return new Map(rows.map((row) => [row.id, row]));
}

/** Tells namesakes apart as `x`, `x#2`. */
function distinctNames<Row extends { readonly id: number }>(
  rows: readonly Row[],
  nameOf: (row: Row) => string,
): Map<number, string> {
  const names = new Map<number, string>();
  for (const [name, namesakes] of groupBy(rows, nameOf)) {
    for (const [earlier, { id }] of namesakes.entries()) names.set(id, earlier === 0 ? name : `${name}#${earlier + 1}`);
  }
  return names;
}
