// Lists, objects and vectors. Each is a set of cells with an identity, so that, as in JavaScript, two
// names for one object see each other's changes.
//
// Identity is lost where the object is chosen at run time: the chosen one's fields are copied into
// variables. The copy and its sources are then the same object to JavaScript but not here, so a
// change to one is allowed only if none of the others is read afterwards.

import type { ScalarType } from "../../elements/element-type.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { count } from "../syntax/diagnostic.ts";
import type { ElementCopy } from "./element-copy.ts";
import type { Value } from "./value.ts";

/** An `extent` is a list with a few more members. */
export type Form = "list" | "extent" | "object" | "vector";

/** What a compound needs of a cell. */
export interface Field {
  /** The value, if reading it emits nothing. */
  readonly known: Value | undefined;
  read(lowering: Lowering): Value;
  write(lowering: Lowering, value: Value): void;
}

/** How a compound that was read out of variables is related to others. */
export interface Lineage {
  /** The other compounds that it may be. */
  aliases(): Iterable<Compound>;
  /** The cell that it was read from, which a change has to be written back to. */
  readonly holder?: { writeBack(lowering: Lowering, lineage: Lineage): void };
  /** It and the compounds inside it. */
  readonly members: Compound[];
}

export const AMBIGUOUS =
  "This object is changed while another variable may hold it too, which depends on how the kernel runs. " +
  "Assign a copy to that variable, such as { ...point }, [...list] or amp.vec3(v).";

export class Compound {
  readonly kind = "compound";
  readonly form: Form;
  /** Lists and vectors have the keys "0", "1" and so on. */
  readonly fields: Map<string, Field>;
  /** Of a vector. */
  readonly component: ScalarType | undefined;
  /** Why it cannot be changed, if it cannot. It then never changes here either, and may outlive a pass. */
  frozen: string | undefined;
  /** If it is a copy of an element. */
  copy: ElementCopy | undefined;
  lineage: Lineage | undefined;
  /** How many times it was copied into variables. */
  copies = 0;
  readonly bornAt: number;
  readAt = 0;
  changedAt = 0;
  #isStale = false;

  constructor(form: Form, fields: Map<string, Field>, component: ScalarType | undefined, bornAt: number) {
    this.form = form;
    this.fields = fields;
    this.component = component;
    this.bornAt = bornAt;
  }

  static frozen(form: Form, entries: Iterable<[string, Value]>, reason: string, component?: ScalarType): Compound {
    const constant = (value: Value): Field => ({
      known: value,
      read: () => value,
      write: (lowering) => lowering.fail(reason),
    });
    const fields = new Map([...entries].map(([key, value]) => [key, constant(value)]));
    return Object.assign(new Compound(form, fields, component, 0), { frozen: reason });
  }

  get size(): number {
    return this.fields.size;
  }

  get(lowering: Lowering, key: string): Value | undefined {
    lowering.spend(1);
    if (this.#isStale) lowering.fail(AMBIGUOUS);
    if (!this.frozen) this.readAt = lowering.flow.now().time;
    this.copy?.noteRead(lowering);
    return this.fields.get(key)?.read(lowering);
  }

  items(lowering: Lowering): Value[] {
    return [...this.fields.keys()].map((key) => this.get(lowering, key)!);
  }

  set(lowering: Lowering, key: string, value: Value): void {
    if (this.frozen) lowering.fail(this.frozen);
    const field = this.fields.get(key);
    if (!field) {
      lowering.fail(`A kernel cannot add \`${key}\` to ${this.describe()}. Give it a value where it is created.`);
    }
    this.#claim(lowering);
    field.write(lowering, value);
    this.changedAt = lowering.flow.now().time;
    this.copy?.noteChange(lowering);
    this.lineage?.holder?.writeBack(lowering, this.lineage);
  }

  describe(): string {
    if (this.form === "vector") return `a vector of ${this.size} components`;
    if (this.form !== "object") return `a list of ${count(this.size, "item")}`;
    return this.size === 0 ? "an empty object" : `an object { ${[...this.fields.keys()].join(", ")} }`;
  }

  /** Makes sure that nothing else that may be this object is read after it changes. */
  #claim(lowering: Lowering): void {
    if (this.#isStale || this.copies > 0) lowering.fail(AMBIGUOUS);
    const own = this.lineage;
    const aliases = new Set(own?.aliases());
    const isSibling = (alias: Compound) => own?.holder !== undefined && alias.lineage?.holder === own.holder;
    // One copy of each of these is the way by which it may have become this object.
    const sources = new Set([...aliases].filter((alias) => !isSibling(alias)));
    for (const source of sources) {
      for (const further of isSibling(source) ? [] : (source.lineage?.aliases() ?? [])) sources.add(further);
    }
    for (const alias of new Set([...aliases, ...sources])) {
      if (own?.members.includes(alias)) continue;
      const isHeldElsewhere = alias.copies > Number(sources.has(alias)) || (alias.lineage?.holder && !isSibling(alias));
      if (isHeldElsewhere || lowering.flow.loopsBetween(alias.bornAt, alias.readAt)) lowering.fail(AMBIGUOUS);
      alias.#isStale = true;
    }
  }
}

export function indexed<T>(items: readonly T[]): [string, T][] {
  return items.map((item, position) => [String(position), item]);
}

/** A compound and every compound inside it. */
export function compoundsIn(value: Value | undefined, found = new Set<Compound>()): Set<Compound> {
  if (value?.kind === "choice") return compoundsIn(value.whenFalse, compoundsIn(value.whenTrue, found));
  if (value?.kind !== "compound" || value.frozen || found.has(value)) return found;
  found.add(value);
  for (const field of value.fields.values()) compoundsIn(field.known, found);
  return found;
}
