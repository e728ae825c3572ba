// A value that lives in a cell's variables: the whole of it, or a field at any depth.
//
// Reading an object from one gives a handle, through which the variables themselves are read and changed.
// That is right until another object is assigned over them. If the handle is still in use by then, as in
// a swap, the next pass reads a copy instead.

import type { Variable } from "../../ir/nodes.ts";
import type { Notes } from "../lowering/findings.ts";
import type { Lowering } from "../lowering/lowering.ts";
import { Compound, type Field, objectIn } from "./compound.ts";
import { absenceIn, choice, gather, slotsOf, withTraits } from "./scalars.ts";
import { type CompoundShape, compoundShapeIn, type Shape } from "./shape.ts";
import type { Value } from "./value.ts";
import type { Variables } from "./variables.ts";

export class Part implements Field {
  readonly known = undefined;
  /** The keys that lead to it from the whole. */
  readonly path: readonly string[];
  shape: Shape;
  variables: readonly Variable[] = [];
  /** Stands for whichever object it holds. */
  object: Compound | undefined;

  readonly #owner: Variables;
  readonly #notes: Notes;
  readonly #fields = new Map<string, Part>();
  /** The handles on the object that it holds now. */
  #handles: Handle[] = [];

  constructor(owner: Variables, notes: Notes, path: readonly string[], shape: Shape) {
    this.#owner = owner;
    this.#notes = notes;
    this.path = path;
    this.shape = shape;
  }

  /** Takes a shape and its variables, and shares them out among the fields. */
  layOut(lowering: Lowering, shape: Shape, variables: readonly Variable[]): void {
    this.shape = shape;
    this.variables = variables;
    const compound = compoundShapeIn(shape);
    if (!compound) return;
    this.object ??= withTraits(lowering, new Compound(compound.form, this.#fields, compound.component), compound);
    let start = shape.kind === "optional" ? 1 : 0;
    for (const [key, inner] of compound.fields) {
      const field = this.#fields.get(key) ?? new Part(this.#owner, this.#notes.at(key), [...this.path, key], inner);
      const end = start + slotsOf(lowering, inner).length;
      field.layOut(lowering, inner, variables.slice(start, end));
      this.#fields.set(key, field);
      start = end;
    }
  }

  read(lowering: Lowering): Value {
    const { shape, object } = this;
    if (!object) return this.#gather(lowering);
    const notes = this.#notes.at(lowering.path).at(lowering.frame.node);
    if (notes.isCopied) {
      const copy = this.#gather(lowering);
      lowering.history.noteCopy(objectIn(copy)!, object);
      return copy;
    }
    const handle = new Handle(object, compoundShapeIn(shape)!, notes, lowering.flow.now().time);
    this.#handles.push(handle);
    if (shape.kind !== "optional") return handle;
    const absent = absenceIn(shape, () => lowering.let(this.variables.at(-1)!));
    return choice(lowering.let(this.variables[0]!), handle, absent);
  }

  write(lowering: Lowering, value: Value): void {
    this.#owner.assign(lowering, this, value);
  }

  /** Follows storing `value` in the variables. */
  noteAssigned(lowering: Lowering, value: Value): void {
    if (!this.object) return;
    lowering.history.noteCopy(this.object, objectIn(value));
    this.#expireHandles(lowering);
  }

  #gather(lowering: Lowering): Value {
    const scalars = this.variables.map((variable) => lowering.let(variable));
    return gather(lowering, this.shape, scalars);
  }

  #expireHandles(lowering: Lowering): void {
    for (const handle of this.#handles) handle.expire(lowering);
    this.#handles = [];
    for (const field of this.#fields.values()) field.#expireHandles(lowering);
  }
}

class Handle extends Compound {
  readonly #home: Compound;
  /** Of the read that made it. */
  readonly #notes: Notes;
  readonly #bornAt: number;
  #usedAt = 0;
  #hasExpired = false;

  constructor(home: Compound, shape: CompoundShape, notes: Notes, bornAt: number) {
    super(shape.form, home.fields, shape.component);
    this.isWidened = shape.isWidened;
    this.copy = home.copy;
    this.#home = home;
    this.#notes = notes;
    this.#bornAt = bornAt;
  }

  override get home(): Compound {
    return this.#home;
  }

  override getToCopy(lowering: Lowering, key: string): Value | undefined {
    this.#use(lowering);
    return super.getToCopy(lowering, key);
  }

  override set(lowering: Lowering, key: string, value: Value): void {
    this.#use(lowering);
    super.set(lowering, key, value);
  }

  expire(lowering: Lowering): void {
    this.#hasExpired = true;
    // A use further up in a loop comes again on the next turn.
    if (lowering.flow.loopsBetween(this.#bornAt, this.#usedAt)) this.#giveUp(lowering);
  }

  #use(lowering: Lowering): void {
    this.#usedAt = lowering.flow.now().time;
    if (this.#hasExpired) this.#giveUp(lowering);
  }

  #giveUp(lowering: Lowering): void {
    this.#notes.isCopied = true;
    lowering.findings.revise("structure");
  }
}
