// Lists, objects and vectors. Each is a set of fields with an identity, so that, as in JavaScript, two
// names for one object see each other's changes.
//
// Identity is lost where the object is chosen at run time: the chosen one's fields are copied into
// variables. Reads and changes go into the history, so that a kernel that could tell is refused.

import type { ScalarType } from "../../elements/element-type.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { count } from "../syntax/diagnostic.ts";
import type { ElementCopy } from "./element-copy.ts";
import type { Shape } from "./shape.ts";
import type { Value } from "./value.ts";

/** An `extent` is a list with a few more members. */
export type Form = "list" | "extent" | "object" | "vector";

/** Where a compound keeps one of its values. */
export interface Field {
  /** The value, if reading it emits nothing. */
  readonly known: Value | undefined;
  /** Otherwise, the shape of the variables that hold it. */
  readonly shape?: Shape | undefined;
  /** The compound that it holds, if it can hold one. */
  readonly object: Compound | undefined;
  read(lowering: Lowering): Value;
  write(lowering: Lowering, value: Value): void;
}

export class Compound {
  readonly kind = "compound";
  readonly form: Form;
  /** Lists and vectors have the keys "0", "1" and so on. */
  readonly fields: ReadonlyMap<string, Field>;
  /** Of a vector. */
  readonly component: ScalarType | undefined;
  /** Of a vector of floats: whether JavaScript may have a vector of integers here. */
  isWidened = false;
  /** Why it cannot be changed, if it cannot. It then never changes here either, and may outlive a pass. */
  frozen: string | undefined;
  /** If it is a copy of an element. */
  copy: ElementCopy | undefined;

  constructor(form: Form, fields: ReadonlyMap<string, Field>, component: ScalarType | undefined) {
    this.form = form;
    this.fields = fields;
    this.component = component;
  }

  static frozen(form: Form, entries: Iterable<[string, Value]>, reason: string, component?: ScalarType): Compound {
    const constant = (value: Value): Field => ({
      known: value,
      object: objectIn(value),
      read: () => value,
      write: (lowering) => lowering.fail(reason),
    });
    const fields = new Map([...entries].map(([key, value]) => [key, constant(value)]));
    return Object.assign(new Compound(form, fields, component), { frozen: reason });
  }

  /** The compound that owns the fields. */
  get home(): Compound {
    return this;
  }

  get size(): number {
    return this.fields.size;
  }

  get(lowering: Lowering, key: string): Value | undefined {
    if (!this.frozen) lowering.history.noteRead(this, key);
    return this.getToCopy(lowering, key);
  }

  /** A field on its way into a copy of the whole, which inherits any staleness. */
  getToCopy(lowering: Lowering, key: string): Value | undefined {
    lowering.spend(1);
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
    field.write(lowering, value);
    lowering.history.noteChange(this, key, lowering.trace());
    this.copy?.noteChange(lowering);
  }

  describe(): string {
    if (this.form === "vector") return `a vector of ${this.size} components`;
    if (this.form !== "object") return `a list of ${count(this.size, "item")}`;
    return this.size === 0 ? "an empty object" : `an object { ${[...this.fields.keys()].join(", ")} }`;
  }
}

export function indexed<T>(items: readonly T[]): [string, T][] {
  return items.map((item, position) => [String(position), item]);
}

/** The compound that a value is, unless it is absent. */
export function objectIn(value: Value): Compound | undefined {
  if (value.kind === "choice") return objectIn(value.whenTrue);
  return value.kind === "compound" ? value : undefined;
}

/** A compound and every compound inside it. */
export function compoundsIn(object: Compound | undefined, found = new Set<Compound>()): Set<Compound> {
  if (!object || found.has(object)) return found;
  found.add(object);
  for (const field of object.fields.values()) compoundsIn(field.object, found);
  return found;
}
