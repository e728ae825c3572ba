// Where a variable or a field keeps its value. While every assignment is certain to run, the cell
// just remembers the latest value, and costs nothing. Once one depends on the run, the cell becomes
// mutable variables, in the widest shape that is ever assigned to it.

import type { ScalarType } from "../../elements/element-type.ts";
import type { Variable } from "../../ir/nodes.ts";
import type { Notes } from "../lowering/findings.ts";
import type { Moment } from "../lowering/flow.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { withPreciseShadow } from "../numbers/integers.ts";
import { isTiny, type Range, range } from "../numbers/range.ts";
import { AMBIGUOUS, Compound, compoundsIn, type Field, type Form, indexed, type Lineage } from "./compound.ts";
import { gather, scatter, slotsOf } from "./scalars.ts";
import { join, lasting, type Shape, shapeOf, signatureOf } from "./shape.ts";
import type { Value } from "./value.ts";

/** No thread steps one variable by one more often than this, so a counter that starts small needs no shadow. */
const MOST_STEPS = 2 ** 30;

/** A compound that was read out of the variables. */
interface Reading extends Lineage {
  readonly moment: Moment;
  readonly value: Value;
}

export class Cell implements Field {
  readonly name: string;
  readonly notes: Notes;
  known: Value | undefined;
  /** The value most recently assigned. */
  latest: Value;
  /** Stands in for the cell inside a counted loop, which `onWrite` gives up. */
  counter: { readonly value: Value; onWrite(): void } | undefined;
  readAt = 0;

  readonly #born: Moment;
  #variables: Variable[] = [];
  #assigned: Shape | undefined;
  /** The compounds that the variables may hold a copy of, or that are copies of them. */
  #aliases: { readonly compounds: Iterable<Compound>; readonly moment: Moment }[] = [];
  #reading: Reading | undefined;
  #writes = 0;
  #writtenAt = 0;
  #changedAt = 0;

  constructor(lowering: Lowering, notes: Notes, name: string, value: Value) {
    this.name = name;
    this.notes = notes;
    this.known = value;
    this.latest = value;
    this.#born = lowering.flow.now();
    if (notes.certainWrites === 0) this.#becomeVariable(lowering, value);
  }

  /** The shape of the variables, if there are any. */
  get shape(): Shape | undefined {
    const shape = this.#assigned;
    if (shape?.kind !== "integer") return shape;
    const { stepsDown, stepsUp } = this.notes;
    const { low, high } = shape.range;
    return { ...shape, range: range(stepsDown ? low - MOST_STEPS : low, stepsUp ? high + MOST_STEPS : high) };
  }

  read(lowering: Lowering): Value {
    const moment = lowering.flow.now();
    this.readAt = moment.time;
    if (this.counter) return this.counter.value;
    if (this.notes.isCounter && !this.notes.isObserved) lowering.findings.revise("structure");
    this.notes.isObserved = true;
    if (this.known) return this.known;
    if (this.#reading?.moment.region === moment.region) return this.#reading.value;

    const members: Compound[] = [];
    const scalars = this.#variables.map((variable) => lowering.let(variable));
    const value = gather(lowering, this.shape!, scalars, collectInto(lowering, members));
    if (members.length === 0) return value;
    const aliases = () => this.#aliases.flatMap(({ compounds }) => [...compounds]);
    this.#reading = { moment, value, members, aliases, holder: this };
    for (const member of members) member.lineage = this.#reading;
    this.#aliases.push({ compounds: members, moment });
    return value;
  }

  /** `step` bounds the change, when the value is the cell's own plus something. */
  write(lowering: Lowering, value: Value, step?: Range): void {
    this.counter?.onWrite();
    this.latest = value;
    if (this.known && lowering.flow.alwaysFollows(this.#born)) {
      this.known = value;
      if (++this.#writes === this.notes.certainWrites) this.#becomeVariable(lowering, value);
      return;
    }
    if (this.known) {
      this.notes.certainWrites = this.#writes;
      lowering.findings.revise("structure");
      this.#becomeVariable(lowering, this.known);
    }
    if (step && step.low >= -1 && step.high <= 1 && this.#assigned!.kind === "integer") this.#step(lowering, step);
    else this.#admit(lowering, value);
    // Rounding errors would gather in a shadow that goes round a loop.
    const isCarried = value.kind === "integer" && lowering.flow.loopsBetween(this.#born.time);
    this.#store(lowering, isCarried && !(step && isTiny(step)) ? withPreciseShadow(lowering, value) : value);
    this.#aliases = this.#aliases.filter(({ moment }) => !lowering.flow.alwaysFollows(moment));
    this.#adopt(lowering, value);
  }

  /** Stores a compound that was read from here and then changed. */
  writeBack(lowering: Lowering, lineage: Lineage): void {
    const reading = lineage as Reading;

    if (this.#writtenAt > reading.moment.time || lowering.flow.loopsBetween(reading.moment.time)) {
      lowering.fail(AMBIGUOUS);
    }
    this.#admit(lowering, reading.value);
    this.#store(lowering, reading.value);
    this.#changedAt = lowering.flow.now().time;
    this.#reading = reading;
  }

  #becomeVariable(lowering: Lowering, value: Value): void {
    const { held } = this.notes;
    this.#assigned = held?.era === lowering.findings.era ? held.shape : undefined;
    this.#admit(lowering, value, "first");
    const scalars = scatter(lowering, value, this.shape!);
    const slots = slotsOf(lowering, this.shape!);
    this.#variables = slots.map(({ suffix }, k) => lowering.block.var(this.name + suffix, scalars[k]!));
    this.known = undefined;
    this.#adopt(lowering, value);
  }

  /** Widens the shape to hold `value`. */
  #admit(lowering: Lowering, value: Value, which: "first" | "later" = "later"): void {
    const { findings, flow } = lowering;
    const before = this.#assigned;
    const held = before && this.notes.held;
    const isSettling = held !== undefined && held.pass < findings.pass;
    const wanted = shapeOf(lowering, value);
    const after = before ? join(lowering, before, wanted, isSettling) : wanted;
    if (flow.loopsBetween(this.#born.time) && signatureOf(lasting(wanted)) !== signatureOf(wanted)) {
      lowering.fail(
        `\`${this.name}\` cannot carry a derived view or an inner function from one turn of a loop to the next. ` +
          "Keep an index in the variable instead, and derive the view from that.",
      );
    }
    this.#assigned = after;
    const shape = lasting(after);
    if (before && signatureOf(shape) === signatureOf(lasting(before))) return;
    this.notes.held = { shape, pass: held?.pass ?? findings.pass, era: findings.era };
    if (which === "later") this.#outgrow(lowering);
  }

  #step(lowering: Lowering, { low, high }: Range): void {
    const { notes } = this;
    if ((low >= 0 || notes.stepsDown) && (high <= 0 || notes.stepsUp)) return;
    notes.stepsDown ||= low < 0;
    notes.stepsUp ||= high > 0;
    this.#outgrow(lowering);
  }

  // This pass's output will be thrown away, but going on in the wider shape saves passes.
  #outgrow(lowering: Lowering): void {
    lowering.findings.revise("shapes");
    const slots = slotsOf(lowering, this.shape!);
    this.#variables = slots.map(({ type }) => ({ kind: "variable", type, name: this.name, mutable: true }));
  }

  #store(lowering: Lowering, value: Value): void {
    const scalars = scatter(lowering, value, this.shape!);
    for (const [k, variable] of this.#variables.entries()) lowering.block.assign(variable, scalars[k]!);
  }

  #adopt(lowering: Lowering, value: Value): void {
    const moment = lowering.flow.now();
    const sources = new Set<Compound>();
    for (const source of compoundsIn(value)) {
      if (source.lineage?.holder !== this) sources.add(source);
    }
    this.#refuseEarlierChanges(lowering, sources);
    for (const source of sources) source.copies++;
    if (sources.size > 0) this.#aliases.push({ compounds: sources, moment });
    this.#reading = undefined;
    this.#writtenAt = moment.time;
  }

  /** A change further up in a loop comes again on the next turn, when the object has two holders. */
  #refuseEarlierChanges(lowering: Lowering, copied: ReadonlySet<Compound>): void {
    const { flow } = lowering;
    const sources = new Set(copied);
    for (const source of sources) {
      const holder = source.lineage?.holder;
      if (holder === this) continue;
      const bornAt = holder instanceof Cell ? holder.#born.time : source.bornAt;
      const changedAt = holder instanceof Cell ? holder.#changedAt : source.changedAt;
      if (flow.loopsBetween(Math.max(bornAt, this.#born.time), Math.max(changedAt, this.#changedAt))) {
        lowering.fail(AMBIGUOUS);
      }
      for (const further of source.lineage?.aliases() ?? []) sources.add(further);
    }
  }
}

export function makeCompound(
  lowering: Lowering,
  form: Form,
  entries: Iterable<[string, Value]>,
  component?: ScalarType,
): Compound {
  const notes = lowering.notes();
  const nameOf = (key: string) => (form === "vector" ? "xyzw"[Number(key)]! : form === "object" ? key : `item${key}`);
  const fields = [...entries].map(
    ([key, value]) => [key, new Cell(lowering, notes.at(key), nameOf(key), value)] as const,
  );
  lowering.spend(fields.length);
  return new Compound(form, new Map(fields), component, lowering.flow.now().time);
}

export function makeList(lowering: Lowering, items: readonly Value[]): Compound {
  return makeCompound(lowering, "list", indexed(items));
}

/** Makes compounds, and lists each in `members`. */
export function collectInto(lowering: Lowering, members: Compound[]) {
  return (form: Form, entries: [string, Value][], component: ScalarType | undefined): Compound => {
    const compound = makeCompound(lowering, form, entries, component);
    members.push(compound);
    return compound;
  };
}
