// Where a variable or a field keeps its value. While every assignment is certain to run, the cell
// just remembers the latest value, and costs nothing. Once one depends on the run, it moves to variables.

import type { ScalarType } from "../../elements/element-type.ts";
import type { Notes } from "../lowering/findings.ts";
import type { Moment } from "../lowering/flow.ts";
import type { Lowering } from "../lowering/lowering.ts";
import type { Range } from "../numbers/range.ts";
import { Compound, type Field, type Form, indexed, objectIn } from "./compound.ts";
import type { Shape } from "./shape.ts";
import type { Value } from "./value.ts";
import { Variables } from "./variables.ts";

export class Cell implements Field {
  readonly name: string;
  readonly notes: Notes;
  /** Stands in for the cell inside a counted loop, which `onWrite` gives up. */
  counter: { readonly value: Value; onWrite(): void } | undefined;
  readAt = 0;

  readonly #born: Moment;
  #latest: Value;
  #assignedAt: Moment;
  #variables: Variables | undefined;
  #writes = 0;

  constructor(lowering: Lowering, notes: Notes, name: string, value: Value) {
    this.name = name;
    this.notes = notes;
    this.#born = lowering.flow.now();
    this.#latest = value;
    this.#assignedAt = this.#born;
    if (notes.certainWrites === 0) this.#moveToVariables(lowering);
  }

  get known(): Value | undefined {
    return this.#variables ? undefined : this.#latest;
  }

  get shape(): Shape | undefined {
    return this.#variables?.whole.shape;
  }

  get object(): Compound | undefined {
    return this.#variables ? this.#variables.whole.object : objectIn(this.#latest);
  }

  /** The value most recently assigned, if that assignment is certain to have run. */
  justAssigned(lowering: Lowering): Value | undefined {
    return lowering.flow.alwaysFollows(this.#assignedAt) ? this.#latest : undefined;
  }

  read(lowering: Lowering): Value {
    this.readAt = lowering.flow.now().time;
    if (this.counter) return this.counter.value;
    if (this.notes.isCounter && !this.notes.isObserved) lowering.findings.revise("structure");
    this.notes.isObserved = true;
    return this.#variables?.whole.read(lowering) ?? this.#latest;
  }

  /** `step` bounds the change, when the value is the cell's own plus something. */
  write(lowering: Lowering, value: Value, step?: Range): void {
    this.counter?.onWrite();
    if (!this.#variables && !lowering.flow.alwaysFollows(this.#born)) {
      this.notes.certainWrites = this.#writes;
      lowering.findings.revise("structure");
      this.#moveToVariables(lowering);
    }
    this.#latest = value;
    this.#assignedAt = lowering.flow.now();
    if (this.#variables) this.#variables.assign(lowering, this.#variables.whole, value, step);
    else if (++this.#writes === this.notes.certainWrites) this.#moveToVariables(lowering);
  }

  #moveToVariables(lowering: Lowering): void {
    this.#variables = new Variables(lowering, this.notes, this.name, this.#born.time, this.#latest);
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
  const compound = new Compound(form, new Map(fields), component);
  lowering.history.noteNew(compound);
  return compound;
}

export function makeList(lowering: Lowering, items: readonly Value[]): Compound {
  return makeCompound(lowering, "list", indexed(items));
}
